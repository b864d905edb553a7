// Types the tutorial's commands, and holds what they print against it. The model, GitHub and `gh` are stand-ins.
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { startGitHub } from "../support/github.js";
import { CLI, TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";
import { readOrEmpty, writeFiles } from "../support/sandpit.js";
import { useTools } from "../support/toolchains.js";

const testOf = (imports, actual, expected) =>
  `import assert from "node:assert";\n${imports}\n\nassert.equal(${actual}, ${JSON.stringify(expected)});\n`;
const phrase = (name, word) => ({
  [`${name}.js`]: `export const ${name} = (name) => \`${word}, \${name}!\`;\n`,
  [`${name}.test.js`]: testOf(`import { ${name} } from "./${name}.js";`, `${name}("Ada")`, `${word}, Ada!`),
});
const ANSWERS = {
  greet: phrase("greet", "Hello"),
  farewell: phrase("farewell", "Goodbye"),
  command: {
    "cli.js": 'import { greet } from "./greet.js";\n\nconsole.log(greet(process.argv[2]));\n',
    "cli.test.js": testOf(
      'import { execSync } from "node:child_process";',
      'execSync("node cli.js Ada")',
      "Hello, Ada!\n",
    ),
  },
};

const inGerman = (word) => ({
  "greet.js": `const WORDS = { en: "Hello", de: "Hallo" };\nexport const greet = (name, language = "en") => \`\${${word}}, \${name}!\`;\n`,
  "german.test.js": testOf('import { greet } from "./greet.js";', 'greet("Ada", "de")', "Hallo, Ada!"),
});
const QUESTION =
  "NEEDS-INPUT: How should a caller choose the language?\n1. A second argument: greet(name, language).\n2. The variable LANG.";

/** The model acts on nothing but its prompt. */
function answer({ body, prompt }) {
  const id = /<spec path="specs\/(\w+)\.md"/.exec(prompt)[1];
  if (id === "languages" && !prompt.includes("German only")) return text(QUESTION);
  const last = body.messages.findLast(({ role }) => role === "user").content;
  if (Array.isArray(last) && last.some(({ type }) => type === "tool_result"))
    return text(
      ANSWERS[id]
        ? "I added it, with a test."
        : 'Commit: feat: Greet in German\n\ngreet takes a language: "en", or "de".',
    );
  const files =
    ANSWERS[id] ??
    inGerman(prompt.includes("Fall back to English") ? "WORDS[language] ?? WORDS.en" : "WORDS[language]");
  const command = Object.entries(files).map(([path, content]) => `cat > ${path} <<'END'\n${content}END`);
  return tool("Bash", { command: command.join("\n") });
}

function useGitHub({ bin, home, env }, hub) {
  const token = hub.issueToken();
  const gh = `#!/bin/sh
case "$1 $2" in
  "auth token") echo ${token} ;;
  "repo create") git remote add origin ${hub.cloneUrl} && git push --quiet --set-upstream origin main ;;
  "pr merge") git -C ${hub.bare} update-ref refs/heads/main "$3" ;;
  *) exit 1 ;;
esac`;
  writeFileSync(join(bin, "gh"), gh, { mode: 0o755 });
  const helper = `"!printf 'username=x-access-token\\\\npassword=${token}\\\\n' #"`;
  writeFiles(home, {
    ".gitconfig": `[user]\nname = Test\nemail = test@example.com\n[credential]\nhelper = ${helper}\n`,
  });
  env.GITHUB_API_URL = hub.url;
}

/** The lines of a text, less what differs from run to run: hashes, numbers, units of time, padding and the host. */
const linesOf = (text) =>
  text
    .replace(/\S+\/pull\//g, "/pull/")
    .replace(/\b[\da-f]{7}\b|\d[\d.]*(m?s\b|m\d+s\b)?/g, "#")
    .split("\n")
    .map((line) => line.trim().replace(/ +/g, " "))
    .filter((line) => line && line !== "…");

test("the tutorial's commands work, and print what it shows", { timeout: 240_000 }, async () => {
  const project = createProject(null);
  const hub = await startGitHub(project);
  symlinkSync(CLI, join(project.bin, "arial"));
  useTools(project, "npm");
  useGitHub(project, hub);
  project.useClaude(await startAnthropic(answer));

  const blocks = [...readFileSync(join(TOP, "docs/tutorial.md"), "utf8").matchAll(/^```(\w+)\n(.*?)^```$/gms)];
  const where = join(project.top, "where");
  let printed;
  for (const [, kind, body] of blocks) {
    if (kind === "sh") {
      const cwd = readOrEmpty(where).trim() || project.top;
      const { code, stdout } = await project.spawn("sh", ["-ec", `exec 2>&1\n${body}pwd > ${where}`], { cwd }).exited;
      const waits = /^1 waiting for you/m.test(stdout);
      expect(code, body + stdout).toBe(waits ? (stdout.includes("asks:") ? 1 : 3) : 0);
      printed = stdout;
    } else {
      expect
        .soft(
          linesOf(body).filter((line) => !linesOf(printed).includes(line)),
          printed,
        )
        .toEqual([]);
    }
  }
  expect(hub.git("show", "main:greet.js")).toContain("?? WORDS.en");
  expect([hub.pulls.length, hub.git("show", "main:farewell.js")]).toEqual([1, expect.stringContaining("Goodbye")]);
});
