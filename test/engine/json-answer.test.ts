import { expect, test } from "vitest";
import * as z from "zod";
import { jsonSchemaOf, readJsonAnswer } from "../../src/engine/agent-calls/json-answer.js";

const schema = z.object({ met: z.boolean(), notes: z.array(z.object({ text: z.string() })).default([]) });

test.each([
  ['{"met": true}', true],
  ['I read {a, b} and "c.\n```json\n{\n  "met": false\n}\n```\nThat is all }', false],
  ['First {"met": true}, but then {"met": false} and {"other": 1}', false],
  ['{"broken": {"met": true}', true],
  ['{"notes": [{"text": "a } and a \\" {"}], "met": true}', true],
])("%j answers %s", (message, met) => expect(readJsonAnswer(message, schema).value.met).toBe(met));

test.each([
  ["It is fine.", "holds no JSON object"],
  ['{"met": "yes"}', "met is wrong"],
  ['{"met": true} or rather {"met": "no"}', "met is wrong"],
  ['{"met": true} or rather {"met": false, "no', "met is wrong"],
  ['{"fixture": {"met": true}}', "met is wrong"],
  ['The diff has {"met": true, "notes": []}', "no JSON object of its own"],
])("%j is no answer", (message, flaw) => {
  expect(readJsonAnswer(message, schema, '+{\n+  "met": true,\n+  "notes": []\n+}').error).toContain(flaw);
});

test("the schema is as strict as OpenAI demands, at every depth", () => {
  const strict = (...required) => ({ additionalProperties: false, required });
  expect(jsonSchemaOf(schema)).toMatchObject({
    ...strict("met", "notes"),
    properties: { notes: { items: strict("text") } },
  });
  expect(JSON.stringify(jsonSchemaOf(schema))).not.toMatch(/default|\$schema/);
});
