import { readFileSync } from "node:fs";
import { join } from "node:path";
import { NoOperationTraceWriter, parseWorkflow } from "@actions/workflow-parser";
import { parseAction } from "@actions/workflow-parser/actions/action-parser";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { inputsSchema, KEY_INPUTS } from "../../src/action/inputs.js";
import { SETTING_NAMES } from "../../src/settings/definitions.js";
import { ALL } from "../support/github.js";
import { TOP } from "../support/paths.js";
import { METADATA } from "../support/workflow.js";

const read = (path) => readFileSync(join(TOP, path), "utf8");
const errorsIn = (parser, content) =>
  parser({ name: "file.yml", content }, new NoOperationTraceWriter())
    .context.errors.getErrors()
    .map(({ message }) => message);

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
      expect(read("docs/github.md")).toContain(`\`${name}\``);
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

test("the manual's smallest workflow has the permissions that the tests' jobs run with", () => {
  const [, workflow] = /```yaml\n(.*?)```/s.exec(read("docs/github.md"));
  const granted = Object.entries(parse(workflow).permissions).map((entry) => entry.join(": "));
  expect(granted.sort()).toEqual(ALL);
});
