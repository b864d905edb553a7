import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { settingsOf } from "../../src/cli/setting-flags.js";
import { everyLineCounts } from "../../src/process/script-lines.js";
import { loadSettings } from "../../src/settings/load.js";
import { readYamlAsTyped } from "../../src/settings/yaml-as-typed.js";
import { createSandpit, writeFiles } from "../support/sandpit.js";

function load(files, given = {}) {
  const { top } = createSandpit();
  writeFiles(top, typeof files === "string" ? { ".arial/config.yml": files, "My Docs/a": "" } : files);
  return loadSettings(top, { given, nameOf: (key) => `--${key}` });
}

test.each([
  'grep -q "a #b" file && npm test',
  "echo 'step: one' && npm test",
  "! grep -r TODO src",
  "[ -f dist/index.js ]",
  "[ -f a ] && npm test",
  "[[ -n $CI ]]",
  "{ npm run lint; npm test; }",
  '"./my script" --all',
  "&>/dev/null npm test",
  "*/check.sh",
  "echo done:",
  "`npm bin`/tsc",
])("the command %s is read whole", (command) => {
  for (const config of [
    `verify: ${command}`,
    `verify: ${command} # why`,
    `verify:\n  - ${command}`,
    `verify:\n  ${command}`,
  ])
    expect(load(config).value?.verify, config).toBe(command);
});

test.each([
  ["verify: [npm run lint, npm test]", { verify: "npm run lint\nnpm test" }],
  ["verify:\n- a\n- b", { verify: "a\nb" }],
  ["verify: |\n  a: b # c\n  - d", { verify: "a: b # c\n- d" }],
  ["verify: >-\n  npm ci &&\n  npm test\n  --silent", { verify: "npm ci && npm test --silent" }],
  ["verify: >\n  pytest\n  tests/unit\n  tests/test_a.py", { verify: "pytest tests/unit tests/test_a.py" }],
  ["verify: >\n  env CI=1\n  go test\n  ./...", { verify: "env CI=1 go test ./..." }],
  ["verify: >\n  uv run\n  ruff check\n  src/ *.py", { verify: "uv run ruff check src/ *.py" }],
  ["setup: &both npm ci\nverify: *both", { setup: "npm ci", verify: "npm ci" }],
  ["verify:npm\u00a0test\nsetup:\t“npm ci”", { verify: "npm test", setup: "npm ci" }],
  ["```yaml\nparallel: 2\n```\n", { parallel: 2 }],
  ["agent: Claude Code\njudge-agent: claude-code", { agent: "claude", "judge-agent": "claude" }],
  [
    "timeout: 30 min\ndeadline: 1 hour 30 minutes\nstall-timeout: 90 sec",
    { timeout: 1_800_000, deadline: 5_400_000, "stall-timeout": 90_000 },
  ],
  ["sandbox: true\nsign-commits: no\nbudget-usd: 5 USD", { sandbox: "on", "sign-commits": "off", "budget-usd": 5 }],
  ["protect: a/ b/", { protect: ["a/", "b/"] }],
  ["protect: *.lock", { protect: ["*.lock"] }],
  ["protect: [*.lock, **/*.{a,b}]", { protect: ["*.lock", "**/*.{a,b}"] }],
  ["protect:\n\t- *.lock\n\t- src\\gen\\**", { protect: ["*.lock", "src/gen/**"] }],
  ["protect: My Docs/**", { protect: ["My Docs/**"] }],
  ["protect: infra secrets", { protect: ["infra secrets", "infra", "secrets"] }],
  ["pass-env: A B", { "pass-env": ["A", "B"] }],
  ["specs: [a, b]", { specs: "a\nb", findsSpecs: false }],
])("%j", (config, meant) => expect(load(config).value).toMatchObject(meant));

test.each([
  ["verify: npm run lint\n  npm test", /"verify: \|"/],
  ["verify: >\n  npm run lint\n  npm test", /"verify: \|"/],
  ["verify: >\n  make lint CI=1\n  make test", /"verify: \|"/],
  ["verify: >\n  npm run lint\n  tests/smoke.sh", /"verify: \|"/],
  ["verify:\n  npm run lint\n  npm test", /"verify: \|"/],
  ["setup: >\n  npm ci # first &&\n  && npm run build", /"setup: \|"/],
  ["verify: >\n  pytest \\\n  -q", /"verify: \|"/],
  ["verify:\n  - run: npm test", /must be a command or a list of commands/],
  [String.raw`verify: "grep '\bTODO' src"`, /single quotes/],
  ["timeout: 30", /with its unit, such as 90s, 30m/],
  ["timeout: 30 ms", /with its unit/],
  [{ ".arial.yml": "verify: x" }, /does not read \.arial\.yml\. Move it to \.arial\/config\.yml/],
  [{ ".Arial/config.yml": "verify: x" }, /does not read \.Arial\/config\.yml/],
  [{ "arial.yaml": "verify: x" }, /does not read arial\.yaml/],
  [{ ".arial/config.yml.txt": "verify: x" }, /does not read \.arial\/config\.yml\.txt/],
  [{ ".arial/config.yml": "", ".arial/config.yaml": "verify: x" }, /Both .* exist/],
])("%j is refused", (config, message) => expect(load(config).error).toMatch(message));

test.each([
  ["test -f missing && true", 1],
  ["! true", 1],
  ["! false && true", 0],
])("a list that begins with %s ends with %i", (first, code) => {
  const script = everyLineCounts(load(`verify:\n  - ${first}\n  - true`).value.verify);
  expect(spawnSync("/bin/sh", ["-c", script], { env: { PATH: "/usr/bin:/bin" } }).status).toBe(code);
});

test("the config may be named .yaml", () => expect(load({ ".arial/config.yaml": "verify: x" }).value.verify).toBe("x"));

test.each([
  [String.raw`--match \d+ C:\work\x`, ["--match", String.raw`\d+`, String.raw`C:\work\x`]],
  [String.raw`--say "a \"b\" \n" 'c\\d'`, ["--say", String.raw`a "b" \n`, String.raw`c\\d`]],
  [String.raw`a\ b it\'s ""`, ["a b", "it's", ""]],
])("the arguments %s", (typed, meant) => expect(load("", { "agent-args": typed }).value["agent-args"]).toEqual(meant));

test("each --specs is read from where Arial was started", () => {
  const { top } = createSandpit();
  writeFiles(top, { "app/a/x.md": "", "b/y.md": "" });
  expect(settingsOf({ specs: "a\nb" }, `${top}/app`, top).specs).toBe("app/a\nb");
});

test.each([
  ["title: Fix: login", "Fix: login"],
  ["title: Fix #12 # a comment", "Fix #12"],
  ["title: [WIP] Login", "[WIP] Login"],
  ['title: "Log in" fails', '"Log in" fails'],
  ["title: `cart` is lost", "`cart` is lost"],
  ["title: !important is ignored", "!important is ignored"],
  ["title: Fix: a long\n  title", "Fix: a long title"],
  ["verify: >\n  Open the page\n  and look\ntitle: No command", "No command"],
  ["owners: [{name: a},\n  {name: b}]\ntitle: 'It''s'", "It's"],
])("front matter %j", (yaml, title) => expect(readYamlAsTyped(yaml).value.title).toBe(title));
