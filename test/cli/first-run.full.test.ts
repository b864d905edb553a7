// From a small real project to landed work, with the real tools and Claude Code, and nothing set by hand.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { CLI, TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";
import { useTools } from "../support/toolchains.js";
import { packageJson } from "./projects.js";

const nodeTest = (name, check) =>
  `import assert from "node:assert";\nimport { ${name} } from "../${name}.js";\n\nassert(${check});\n`;
const NODE = {
  files: {
    ".gitignore": "node_modules\n",
    "package.json": packageJson(
      { lint: "prettier --check .arial specs", test: "node --test" },
      { type: "module", dependencies: { two: "file:vendor/two" } },
    ),
    "vendor/two/package.json": '{ "name": "two", "version": "1.0.0" }\n',
    "vendor/two/index.js": "module.exports = 2;\n",
    "one.js": "export const one = 1;\n",
    "test/one.test.js": nodeTest("one", "one === 1"),
  },
  work: {
    "double.js": 'import two from "two";\n\nexport const double = (n) => n * two;\n',
    "test/double.test.js": nodeTest("double", "double(2) === 4"),
  },
};

const pythonTest = (from, check) =>
  `import unittest\nfrom ${from} import *\n\nclass Test(unittest.TestCase):\n    def test_it(self):\n        assert ${check}\n`;
const goTest = (name, check) =>
  `package app\n\nimport "testing"\n\nfunc Test${name}(t *testing.T) {\n\tif !(${check}) {\n\t\tt.Fail()\n\t}\n}\n`;

const KINDS = {
  npm: { ...NODE, lock: "npm install" },
  pnpm: { ...NODE, lock: "pnpm install" },
  uv: {
    lock: "uv lock",
    files: {
      ".gitignore": "__pycache__\n",
      "pyproject.toml":
        '[project]\nname = "app"\nversion = "1"\n\n[build-system]\nrequires = ["uv_build"]\nbuild-backend = "uv_build"\n',
      "src/app/__init__.py": "one = 1\n",
      "tests/test_one.py": pythonTest("app", "one == 1"),
    },
    work: {
      "src/app/double.py": "def double(n):\n    return n * 2\n",
      "tests/test_double.py": pythonTest("app.double", "double(2) == 4"),
    },
  },
  go: {
    lock: "go mod init example.com/app",
    files: { "one.go": "package app\n\nconst One = 1\n", "one_test.go": goTest("One", "One == 1") },
    work: {
      "double.go": "package app\n\nfunc Double(n int) int { return n * 2 }\n",
      "double_test.go": goTest("Double", "Double(2) == 4"),
    },
  },
  cargo: {
    lock: "cargo generate-lockfile",
    files: {
      ".gitignore": "/target\n",
      "Cargo.toml": '[package]\nname = "app"\nversion = "1.0.0"\nedition = "2021"\n',
      "src/lib.rs": "pub const ONE: i32 = 1;\n",
    },
    work: {
      "src/lib.rs": "pub const ONE: i32 = 1;\npub fn double(n: i32) -> i32 { n * 2 }\n",
      "tests/double.rs": "#[test]\nfn doubles() { assert_eq!(app::double(2), 4); }\n",
    },
  },
};

async function sh(project, command, cwd = project.root) {
  const { code, stdout, stderr } = await project.spawn("/bin/sh", ["-c", command], { cwd }).exited;
  expect(code, `${command}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Installs Arial as a user would, from a copy that is gone before it runs. All is bundled, so nothing is downloaded. */
async function install(project, source) {
  useTools(project, "npm");
  const copy = join(project.top, "arial");
  for (const name of ["package.json", "package-lock.json", "config.schema.json", "report.schema.json", "dist"])
    cpSync(join(TOP, name), join(copy, name), { recursive: true });
  if (source === "npm pack") await sh(project, "npm pack ./arial", project.top);
  else for (const args of [["init"], ["add", "--all"], ["commit", "-m", "arial"]]) project.git("-C", copy, ...args);
  const tarball = readdirSync(project.top).find((name) => name.endsWith(".tgz"));
  await sh(
    project,
    `npm install --global --prefix global ${tarball ? `./${tarball}` : `git+file://${copy}`}`,
    project.top,
  );
  project.write({ "../arial": null });
  return join(project.top, "global/bin/arial");
}

test.each([
  ["npm", "npm pack"],
  ["pnpm", "a git URL"],
  ["uv", "dist"],
  ["go", "dist"],
  ["cargo", "dist"],
])(
  "%s, with Arial from %s: init, a spec, run",
  async (kind, source) => {
    const { files, lock, work } = KINDS[kind];
    const project = createProject(files);
    useTools(project, kind, "prettier");
    await sh(project, lock);
    project.commit();
    const script = Object.entries(work).map(
      ([path, content]) => `mkdir -p $(dirname ${path})\ncat > ${path} <<'END'\n${content}END`,
    );
    project.useClaude(
      await startAnthropic(({ turn }) => (turn === 0 ? tool("Bash", { command: script.join("\n") }) : text("Done."))),
    );
    const arial = source === "dist" ? `node ${CLI}` : await install(project, source);

    expect((await sh(project, `${arial} init`)).toLowerCase()).toContain(`found ${kind}, by`);
    project.commit({ "specs/double.md": "# Double a number\n\nAdd `double`, with a test.\n" });
    const report = JSON.parse(await sh(project, `${arial} run --json`));

    expect(report.workstreams).toMatchObject([{ id: "double", status: "done", proof: "fails-without", attention: [] }]);
    const landed = project.git("show", "--format=", "--name-only", "main", "--", ":!.arial").split("\n");
    expect(landed).toEqual(Object.keys(work).sort());
    expect(project.git("status", "--porcelain")).toBe("");
  },
  180_000,
);
