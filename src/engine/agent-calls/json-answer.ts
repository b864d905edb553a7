import * as z from "zod";
import type { JsonSchema } from "../../agents/adapter.js";
import { parseJson } from "../../common/files.js";
import { fail, ok, type Result } from "../../common/result.js";
import { clip, oneLine } from "../../common/text.js";

/** The schema as the CLIs take it. OpenAI's strict mode wants every key required, and no others allowed. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const { $schema: _, ...json } = z.toJSONSchema(schema, {
    io: "input",
    unrepresentable: "any",
    override({ jsonSchema: node }) {
      delete node.default;
      if (!node.properties) return;
      node.required = Object.keys(node.properties);
      node.additionalProperties = false;
    },
  });
  return json;
}

/** The last JSON object of that shape in a message. Models like to wrap it in a fence, or in a sentence. One that
 * also stands in the `prompt` is a quotation, such as of a fixture in a diff, and no answer. */
export function readJsonAnswer<T>(message: string, schema: z.ZodType<T>, prompt = ""): Result<T> {
  const quoted = new Set(
    [prompt, prompt.replace(/^[+-]/gm, "")].flatMap(objectsIn).map((object) => JSON.stringify(object)),
  );
  const own = objectsIn(message).filter((object) => !quoted.has(JSON.stringify(object)));
  // A draft does not stand in for a later answer that is malformed or cut short.
  const keys = Object.keys(own.findLast((object) => schema.safeParse(object).success) ?? {});
  const last = own.findLast((object) => keys.length === 0 || keys.some((key) => key in object));
  const result = last && schema.safeParse(last);
  if (result?.success) return ok(result.data);
  const issue = result?.error.issues[0];
  if (issue) return fail(`${issue.path.join(".") || "the object"} is wrong (${issue.message})`);
  return fail(`it holds no JSON object of its own (${JSON.stringify(clip(oneLine(message), 200))})`);
}

const BROKEN_CHARS = 60;

/** The outermost objects. A brace in the prose around them opens none. A broken one is its first key, with its start as text. */
function objectsIn(text: string): object[] {
  const objects: object[] = [];
  let reached = 0;
  const ends = endsOfObjects(text);
  for (const { index, 1: key = "" } of text.matchAll(/\{\s*"(\w*)/g)) {
    if (index < reached) continue;
    const end = ends.get(index) ?? index;
    const object = parseJson(text.slice(index, end), z.looseObject({}));
    objects.push(object ?? { [key]: text.slice(index, index + BROKEN_CHARS) });
    if (object) reached = end;
  }
  return objects;
}

/** Where each brace is closed. One pass finds all, so broken objects in a long log cost nothing. */
function endsOfObjects(text: string): Map<number, number> {
  const ends = new Map<number, number>();
  const open: number[] = [];
  let isQuoted = false;
  for (const { 0: token, index } of text.matchAll(/\\.|\{\s*"|["{}\n]/g)) {
    // No string holds a line's end, nor a brace before a bare quotation mark and a key. So a broken one ends there.
    if (token === "\n") isQuoted = false;
    else if (token === '"') isQuoted = !isQuoted;
    else if (token.length > 1 && token.startsWith("{")) {
      const isStart: boolean =
        !isQuoted || /^\w+"\s{0,9}:/.test(text.slice(index + token.length, index + token.length + 80));
      if (isStart) open.push(index);
      isQuoted = isStart;
    } else if (isQuoted) continue;
    else if (token === "{") open.push(index);
    else if (token === "}") ends.set(open.pop() ?? -1, index + 1);
  }
  return ends;
}
