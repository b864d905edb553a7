import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { NoOperationTraceWriter, parseWorkflow } from "@actions/workflow-parser";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { detect } from "../../src/cli/init/detect.js";
import { workflowFor } from "../../src/cli/init/workflow.js";
import { restyle } from "../../src/cli/init/yaml-style.js";
import { configSchema } from "../../src/settings/config.js";
import { TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";
import { writeFiles } from "../support/sandpit.js";
import { toolPath } from "../support/toolchains.js";
import { METADATA } from "../support/workflow.js";
import { PROJECTS } from "./projects.js";

const FILE = ".github/workflows/arial.yml";
const read = (path) => readFileSync(join(TOP, path), "utf8");
const filesIn = (folder) => readdirSync(join(TOP, folder)).map((name) => [name, read(`${folder}/${name}`)]);

async function findings(project, name, ...args) {
  const { code, stdout, stderr } = await project.spawn(toolPath(name), args, { cwd: project.root }).exited;
  return code === 0 ? "" : stdout + stderr;
}
const actionlint = (project) => findings(project, "actionlint", "-shellcheck=", "-pyflakes=");
const zizmor = (project) =>
  findings(
    project,
    "zizmor",
    "--offline",
    "--quiet",
    "--strict-collection",
    "--config",
    join(TOP, ".github/zizmor.yml"),
    ".github/workflows",
  );

test("every workflow that is shipped, shown or generated passes GitHub's parser, actionlint and zizmor", async () => {
  const project = createProject();
  const generated = Object.entries({ ...PROJECTS, unknown: {} }).flatMap(([name, files], index) => {
    writeFiles(join(project.top, name), files);
    const { steps } = detect(join(project.top, name), Object.keys(files));
    const settings = configSchema.parse(
      [{}, { agent: "codex", branch: "bot's" }, { sandbox: "off", issues: "true" }][index % 3],
    );
    return [undefined, 8].map((runners) => {
      const text = workflowFor({ settings, base: "main", specs: ["specs"], toolchain: steps, ci: ["CI"], runners });
      return [`${index}-${runners}.yml`, restyle(text, { indent: 2, singleQuote: false })];
    });
  });
  const pages = ["README.md", ...readdirSync(join(TOP, "docs")).map((name) => `docs/${name}`)].filter((path) =>
    path.endsWith(".md"),
  );
  const shown = pages
    .flatMap((page) => [...read(page).matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => text))
    .filter((text) => /^on:/m.test(text) && /^jobs:/m.test(text))
    .map((text, index) => [`shown-${index}.yml`, text]);
  const all = [...generated, ...shown, ...filesIn("examples/workflows"), ...filesIn(".github/workflows")];

  for (const [name, content] of all) {
    expect(parseWorkflow({ name, content }, new NoOperationTraceWriter()).context.errors.getErrors(), name).toEqual([]);
    const steps = Object.values(parse(content).jobs).flatMap((job) => job.steps ?? []);
    const inputs = steps.flatMap((step) => (step.uses === "arial/action@v1" ? Object.keys(step.with) : []));
    expect(Object.keys(METADATA.inputs)).toEqual(expect.arrayContaining(inputs));
    expect(Object.keys(METADATA.outputs)).toEqual(
      expect.arrayContaining(content.match(/(?<=steps\.arial\.outputs\.)[\w-]+/g) ?? []),
    );
    project.write({ [`.github/workflows/${name}`]: content });
  }
  for (const job of generated.flatMap(([, content]) => Object.values(parse(content).jobs))) {
    const isPrepared = job.steps.some(({ run }) => run?.includes("bubblewrap"));
    expect(job["timeout-minutes"]).toBeGreaterThan(isPrepared ? 330 : 0);
    expect(job.steps.at(-1).with.sandbox).toBe(isPrepared ? "on" : undefined);
    expect(job.steps.filter((step) => step["continue-on-error"])).toEqual([]);
    const { mode, ...inputs } = job.steps.at(-1).with;
    expect(Object.values(job.permissions).includes("write"), mode).toBe(mode === "publish");
    if (mode === "publish") expect([job.steps.length, Object.keys(inputs)]).toEqual([2, ["specs"]]);
    else if (mode !== "work") expect(inputs["hand-over"]).toBe(true);
  }
  expect(await Promise.all([actionlint(project), zizmor(project)])).toEqual(["", ""]);
});

test("actionlint and zizmor do find mistakes", async () => {
  const spoilt = read("examples/workflows/arial.yml")
    .replace("concurrency:", "$&\n  queue: max")
    .replace("sudo apt-get", "echo ${{ github.event.comment.body }}");
  const project = createProject({ [FILE]: spoilt });
  expect(await actionlint(project)).toContain('unexpected key "queue"');
  expect(await zizmor(project)).toContain("template-injection");
});

test("init --workflow writes the examples, and never overwrites", async () => {
  const project = createProject();
  const first = await project.arial(["init", "--workflow"]);
  expect(first.stdout).toMatch(/add the secret ANTHROPIC_API_KEY, and turn on "Allow GitHub Actions to create/);
  expect((await project.arial(["init", "--runners", "8"])).stdout).toContain(`Kept ${FILE}`);
  expect(project.read(FILE)).toBe(read("examples/workflows/arial.yml"));

  project.write({ [FILE]: null });
  const refused = await project.arial(["init", "--runners", "257"]);
  expect([refused.code, refused.stderr, project.exists(FILE)]).toEqual([
    2,
    expect.stringContaining("from 1 to 256"),
    false,
  ]);
  await project.arial(["init", "--runners", "8"]);
  expect(project.read(FILE)).toBe(read("examples/workflows/many-runners.yml"));
});

test("the workflow fits the repository's branch, config and CI", async () => {
  const project = createProject({
    ".arial/config.yml": "specs: my plans/*.md\nagent-command: ./agent\nsandbox: off\npull-requests: one\n",
    ".github/workflows/a.yml": "name: C++ tests\non: [pull_request]\n",
    ".github/workflows/b.yaml": "on: push\n",
    ".github/workflows/deploy.yml": "name: Deploy\non:\n  push:\n    branches: [main]\n",
    ".github/workflows/release.yml": "name: Release\non:\n  push:\n    tags: [v*]\n",
    ".github/workflows/own.yml": "name: Bot\non: push\njobs: { a: { steps: [{ uses: arial/action@v1 }] } }\n",
    ".github/workflows/broken.yml": "on: [",
  });
  project.git("branch", "--move", "1.0");
  await project.arial(["init", "--workflow"]);
  const { on } = parse(project.read(FILE));
  expect(on.push).toEqual({ branches: ["1.0"], paths: ["my plans/**"] });
  expect(on.workflow_run.workflows).toEqual(["C\\+\\+ tests", ".github/workflows/b.yaml"]);
  expect(project.read(FILE)).not.toMatch(/budget|secrets|sudo/);
});

test.each([
  ["prettier", "--check", {}],
  ["prettier", "--check", { ".prettierrc": '{ "singleQuote": true, "tabWidth": 4, "proseWrap": "never" }' }],
  [
    "prettier",
    "--check",
    { ".editorconfig": "[*]\nindent_size = 2\n[*.{yml,yaml}]\nindent_size = 4\n[*.py]\nindent_size = 8\n" },
  ],
  ["biome", "format", { "biome.json": "{}" }],
  [
    "biome",
    "format",
    { "biome.json": '{ "formatter": { "indentWidth": 4 }, "yaml": { "formatter": { "quoteStyle": "single" } } }' },
  ],
])("what init writes passes %s %s with %j", async (formatter, check, config) => {
  const project = createProject({ ...PROJECTS.folders, "lib/pom.xml": "", ...config });
  await project.arial(["init", "--runners", "2"]);
  expect(await findings(project, formatter, check, ".arial/config.yml", FILE, "specs/_example.md")).toBe("");
});
