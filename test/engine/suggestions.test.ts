import { expect, test } from "vitest";
import { readSuggestions } from "../../src/engine/suggest/suggestions.js";

const specs = Object.entries({ a: [], b: ["a"], c: ["b"], d: [] }).map(([id, needs]) => ({ id, needs }));
const needs = (spec, other) => ({ kind: "needs", spec, other, advice: "Because." });
const read = (...suggestions) => readSuggestions(`Sure {ok}: ${JSON.stringify({ suggestions })} Bye.`, specs);

test("a needs is dropped if it names no spec, holds already or would make a cycle", () => {
  const items = [needs("a", "x"), needs("a", "a"), needs("c", "a"), needs("a", "c"), needs("d", "c"), needs("a", "d")];
  expect(read(...items, { kind: "praise" }, 7).value).toEqual({ suggestions: [needs("d", "c")], dropped: 7 });
});

test("an empty list is an answer; a list with nothing sound, or no list, is none", () => {
  expect(read().value).toEqual({ suggestions: [], dropped: 0 });
  expect(read(needs("x", "y")).ok).toBe(false);
  for (const answer of ["", "{}", '{"suggestions": [', '{"suggestions": 1}'])
    expect(readSuggestions(answer, specs).ok).toBe(false);
});
