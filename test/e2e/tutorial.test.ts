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

function answer({ turn, prompt }) {
  if (turn > 0) return text("I added it, with a test.");
  const files = ANSWERS[/<spec path="specs\/(\w+)\.md"/.exec(prompt)[1]];
  return Object.entries(files).map(([file_path, content]) => tool("Write", { file_path, content }));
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
      expect(code, body + stdout).toBe(0);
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
  expect([hub.pulls.length, hub.git("show", "main:farewell.js")]).toEqual([1, expect.stringContaining("Goodbye")]);
});
