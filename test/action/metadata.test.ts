import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { NoOperationTraceWriter, parseWorkflow } from "@actions/workflow-parser";
import { parseAction } from "@actions/workflow-parser/actions/action-parser";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { inputsSchema, KEY_INPUTS } from "../../src/action/inputs.js";
import { SETTING_NAMES } from "../../src/settings/definitions.js";
import { ALL } from "../support/github.js";
import { TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";
import { METADATA } from "../support/workflow.js";

const read = (path) => readFileSync(join(TOP, path), "utf8");
const errorsIn = (parser, content) =>
  parser({ name: "file.yml", content }, new NoOperationTraceWriter())
    .context.errors.getErrors()
    .map(({ message }) => message);

function expectValid(workflow) {
  expect(errorsIn(parseWorkflow, workflow)).toEqual([]);
  const steps = Object.values(parse(workflow).jobs).flatMap((job) =>
    job.steps.filter(({ uses }) => uses === "arial/action@v1"),
  );
  expect(steps).not.toEqual([]);
  expect(Object.keys(METADATA.inputs)).toEqual(expect.arrayContaining(steps.flatMap((step) => Object.keys(step.with))));
  expect(Object.keys(METADATA.outputs)).toEqual(
    expect.arrayContaining(workflow.match(/(?<=steps\.arial\.outputs\.)[\w-]+/g) ?? []),
  );
}

describe("action.yml", () => {
  test("passes GitHub's parser, which does find mistakes", () => {
    expect(errorsIn(parseAction, read("action.yml"))).toEqual([]);
    expect(errorsIn(parseAction, read("action.yml").replace("  post:", "  after:"))).not.toEqual([]);
    expect(errorsIn(parseWorkflow, read("examples/workflows/arial.yml").replace("secrets.", "secret."))).not.toEqual(
      [],
    );
  });

  test("has each setting, key and input that is read, and no other; the manual has them too", () => {
    const own = [...Object.keys(inputsSchema.shape), ...Object.keys(KEY_INPUTS)];
    expect(Object.keys(METADATA.inputs).sort()).toEqual([...SETTING_NAMES, ...own].sort());
    for (const name of [...own, ...Object.keys(METADATA.outputs)])
      expect(read("docs/action.md")).toContain(`\`${name}\``);
  });

  test("gives no setting a default, which would beat the config file, and the others their schema's", () => {
    const defaults = Object.entries(METADATA.inputs).flatMap(([name, input]) =>
      "default" in input ? [[name, input.default]] : [],
    );
    expect(defaults.filter(([name]) => SETTING_NAMES.includes(name))).toEqual([]);
    expect(inputsSchema.parse(Object.fromEntries(defaults))).toEqual(
      inputsSchema.parse({ "github-token": "${{ github.token }}" }),
    );
  });
});

describe("workflows", () => {
  test.each(readdirSync(join(TOP, "examples/workflows")))("the example %s is valid", (name) => {
    const example = read(`examples/workflows/${name}`);
    expectValid(example);
    expectValid(example.replaceAll("# - run: sudo apt-get", "- run: sudo apt-get"));
    expect(example).toMatch(/"sandbox: on":\n.*bubblewrap.*apparmor_restrict_unprivileged_userns=0/);
  });

  test("the README's is valid, and has the permissions that the tests' jobs run with", () => {
    const [, workflow] = /```yaml\n(.*?)```/s.exec(read("README.md"));
    expectValid(workflow);
    const granted = Object.entries(parse(workflow).permissions).map((entry) => entry.join(": "));
    expect(granted.sort()).toEqual(ALL);
  });

  test.each(readdirSync(join(TOP, ".github/workflows")))("the project's own %s is valid", (name) => {
    expect(errorsIn(parseWorkflow, read(`.github/workflows/${name}`))).toEqual([]);
  });

  test("init --workflow writes the examples, fits them to the repository, and never overwrites", async () => {
    const project = createProject();
    const file = ".github/workflows/arial.yml";
    const first = await project.arial(["init", "--workflow"]);
    expect(first.stdout).toMatch(/add the secret ANTHROPIC_API_KEY, and turn on "Allow GitHub Actions to create/);
    expect((await project.arial(["init", "--workflow", "--runners", "8"])).stdout).toContain(`Kept ${file}`);
    expect(project.read(file)).toBe(read("examples/workflows/arial.yml"));

    project.write({ [file]: null });
    const refused = await project.arial(["init", "--workflow", "--runners", "257"]);
    expect([refused.code, refused.stderr, project.exists(file)]).toEqual([
      2,
      expect.stringContaining("from 1 to 256"),
      false,
    ]);
    await project.arial(["init", "--workflow", "--runners", "8"]);
    expect(project.read(file)).toBe(read("examples/workflows/many-runners.yml"));

    project.git("branch", "--move", "1.0");
    project.write({
      [file]: null,
      ".arial/config.yml": "specs: my plans/*.md\nagent-command: ./agent\nbranch: bot's\n",
    });
    await project.arial(["init", "--workflow"]);
    expectValid(project.read(file));
    expect(parse(project.read(file)).on.push).toEqual({ branches: ["1.0"], paths: ["my plans/**"] });
    expect(project.read(file)).not.toMatch(/budget|secrets/);
  });
});
