import { join } from "node:path";
import { expect, test } from "vitest";
import { parseCommitRules } from "../../src/engine/commits/commit-rules.js";
import { formatSubject } from "../../src/engine/commits/commit-subject.js";
import { TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";

const TITLES = [
  "Add sign-in with OAuth",
  "fix: Crash on start.",
  "OAuth for everyone",
  "API",
  "SHOUT IT ALL",
  "Über alles...",
  "2FA Login",
  "Feat(UI): Dark Mode",
  '"Quoted" Start',
  `Handle ${"very ".repeat(40)}long titles`,
];

test("where there is a commitlint config, the real commitlint passes every commit", { timeout: 120_000 }, async () => {
  const preset = join(TOP, "node_modules/@commitlint/config-conventional/lib/index.js");
  const project = createProject({
    ".commitlintrc.json": JSON.stringify({ extends: [preset] }),
    "specs/adopted.md": "It is there.\n",
    ...Object.fromEntries(TITLES.map((title, index) => [`specs/s${index}.md`, `# ${title}\n\nDo it.\n`])),
  });
  const start = project.git("rev-parse", "main");
  const closing = `echo $ID > $ID.txt; echo "${"It is done. ".repeat(20)} https://example.com/${"x".repeat(120)}"`;
  expect((await project.arial(["plan", "--mark-done", "--only", "adopted", "--sign-off"])).code).toBe(0);
  expect((await project.run(closing, ["--sign-off"])).code).toBe(0);
  expect((await project.arial(["drop", "s9", "--sign-off"])).code).toBe(0);

  const lint = (...args) =>
    project.spawn(process.execPath, [join(TOP, "node_modules/@commitlint/cli/cli.js"), ...args], { cwd: project.root })
      .exited;
  expect(await lint("--from", start, "--strict")).toMatchObject({ code: 0, stdout: "" });
  const log = (format) => project.git("log", `--format=${format}`, `${start}..`).split("\n").filter(Boolean);
  expect(log("%s")).toEqual(
    expect.arrayContaining(["feat: add sign-in with OAuth", "fix: crash on start", "revert: drop s9"]),
  );
  expect(log("%(trailers:key=Signed-off-by,valueonly)")).toEqual(log("%cn <%ce>"));
  project.commit({}, "feat: Not in lower case");
  expect((await lint("--last")).code).toBe(1);
});

test.each([
  ["feat", "Add sign-in.", undefined, "feat: Add sign-in."],
  ["feat", "fix: crash on start", undefined, "fix: crash on start"],
  ["docs", "fix(api)!: crash", undefined, "docs(api)!: crash"],
  ["feat", "Note: no type", undefined, "feat: Note: no type"],
  [
    "feat",
    "Add a thing that takes long to say",
    "'header-max-length': [2, 'always', 30]",
    "feat: add a thing that takes…",
  ],
  ["feat", "Add it", "type-enum:\n  - 2\n  - always\n  - [feature, bug]", "feature: add it"],
  ["fix", "Add it", "type-enum:\n  - 2\n  - always\n  - - bug # not fix\n    - task\nother: fix", "bug: add it"],
  ["feat", "Add it", "'type-enum': [2, 'always', [ /* all */ 'new', // feat\n 'bug']]", "new: add it"],
  ["feat", "Add it", "'type-enum': [2, 'always', types]", "feat: add it"],
  ["feat", "Add it", "'type-enum': [2, 'always', [...usual, 'wip']]", "feat: add it"],
  [
    "feat",
    "Add it",
    "'header-max-length': [0, 'always', 0], 'type-enum': [Level.Disabled, 'always', ['x']]",
    "feat: add it",
  ],
  ["feat", "Add it", "'header-max-length': [0], 'body-max-line-length': [2, 'always', 9]", "feat: add it"],
  ["feat", "Add it all", '"subject-max-length":[Level.Error,"always",7]', "feat: add it…"],
])("type %s and title %j, with config %j", (type, title, config, subject) => {
  expect(formatSubject({ type, title }, config && parseCommitRules(config))).toBe(subject);
});
