// The fixtures are made from each release's own source. Add one with each release, and never edit them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TOP } from "../support/paths.js";

const FOLDER = join(TOP, "test/fixtures/released");
const read = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** The one break that was released: docs/upgrading.md has it. */
const KNOWN = { "4e860d9.report.schema.json": [".skipped[] was string, and can be object"] };

const choicesOf = (schema) =>
  (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema.type].flat().map((type) => ({ ...schema, type }));

/** What a script that was written for `old` could trip over in `now`. New fields and new codes are no such thing. */
function breaks(old, now, path = "") {
  return choicesOf(now).flatMap((choice) => {
    const alike = choicesOf(old).filter(({ type }) => type === choice.type);
    if (alike.length === 0) return `${path} was ${choicesOf(old).map(({ type }) => type)}, and can be ${choice.type}`;
    return alike.map((before) => breaksWithin(before, choice, path)).sort((a, b) => a.length - b.length)[0];
  });
}

function breaksWithin(old, now, path) {
  if (old.items) return breaks(old.items, now.items, `${path}[]`);
  const values = (schema) => schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
  const lost = values(old).filter((value) => !values(now).includes(value));
  const fields = Object.entries(old.properties ?? {}).flatMap(([key, field]) => {
    const isKept = now.properties?.[key] && (!old.required?.includes(key) || now.required?.includes(key));
    return isKept ? breaks(field, now.properties[key], `${path}.${key}`) : `${path}.${key} can be missing`;
  });
  return [...lost.map((value) => `${path} is never ${value}`), ...fields];
}

test.each(readdirSync(FOLDER))("today's report has the types of %s", (name) => {
  expect(breaks(read(FOLDER, name), read(TOP, "report.schema.json"))).toEqual(KNOWN[name] ?? []);
});

test("a field that goes, may be null, or loses a value is noticed", () => {
  const [old, now] = [0, 1].map(() => read(TOP, "report.schema.json"));
  const { properties } = now.properties.workstreams.items;
  delete properties.title;
  properties.id = { anyOf: [{ type: "string" }, { type: "null" }] };
  properties.status.enum.shift();
  expect(breaks(old, now)).toEqual([
    ".workstreams[].id was string, and can be null",
    ".workstreams[].title can be missing",
    ".workstreams[].status is never pending",
  ]);
});
