import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { fail, ok, type Result } from "../../common/result.js";
import { clip, oneLine } from "../../common/text.js";
import type { Spec, SpecSet } from "../../specs/spec.js";

// What an agent is asked about the specs, and which of its answers can be believed.

const MOST_SPEC_CHARS = 400_000;
const LEAST_CHARS_A_SPEC = 2000;
/** More would not fit in a model's context. */
export const MOST_SPECS = MOST_SPEC_CHARS / LEAST_CHARS_A_SPEC;

const sentence = z
  .string()
  .trim()
  .min(1)
  .overwrite((text) => clip(oneLine(text), 1000));
const about = { spec: z.string(), advice: sentence };

export const suggestionSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("vague"), ...about }),
  z.object({ kind: z.literal("broad"), ...about, split: z.array(sentence).default([]) }),
  z.object({ kind: z.literal("overlap"), ...about, other: z.string(), files: z.array(sentence).default([]) }),
  z.object({ kind: z.literal("needs"), ...about, other: z.string() }),
]);
export type Suggestion = Readonly<z.infer<typeof suggestionSchema>>;

const FORM = `Answer with one JSON object and nothing else. "spec" and "other" are ids. If all is well, the list is empty.
{"suggestions": [
  {"kind": "vague", "spec": "id", "advice": "what an agent would have to guess, and what to add"},
  {"kind": "broad", "spec": "id", "advice": "why it is too much for one commit", "split": ["a smaller spec", "another"]},
  {"kind": "overlap", "spec": "id", "other": "id", "files": ["path"], "advice": "what both would change, and how to avoid that"},
  {"kind": "needs", "spec": "id", "other": "id", "advice": "why spec can only be done after other"}
]}`;

export function suggestPrompt({ context }: SpecSet, specs: readonly Spec[]): string {
  const room = Math.floor(MOST_SPEC_CHARS / specs.length);
  const sections = [
    "Review the specs below against the repository that you are in. Read as much of it as you need. Change nothing, and implement nothing. Nobody will answer a question.",
    "Each spec will be given to a coding agent of its own, which cannot ask anything either. The agents work at the same time, except that a spec waits for those that it needs. Point out only what is likely to make that go wrong.",
    context && `Context that all specs share:\n<context>\n${context}\n</context>`,
    ...specs.map(
      ({ id, needs, text }) =>
        `<spec id=${JSON.stringify(id)} needs=${JSON.stringify(needs)}>\n${clip(text, room)}\n</spec>`,
    ),
    FORM,
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}

export interface Suggestions {
  readonly suggestions: readonly Suggestion[];
  /** How many more were malformed, or did not fit the specs. */
  readonly dropped: number;
}

export function readSuggestions(answer: string, specs: readonly Spec[]): Result<Suggestions> {
  // Models like to wrap JSON in a fence, or in a sentence.
  const rest = answer.slice(Math.max(answer.search(/\{\s*"suggestions"/), 0));
  const shape = z.object({ suggestions: z.array(z.unknown()) });
  const items = [...rest.matchAll(/\]\s*\}/g), ...rest.matchAll(/\}(?=[^}]*$)/g)]
    .map((end) => parseJson(rest.slice(0, end.index + end[0].length), shape)?.suggestions)
    .find(Boolean);
  if (!items) return fail(`it is not the JSON that was asked for (${JSON.stringify(clip(oneLine(answer), 200))})`);

  const needs = new Map(specs.map((spec) => [spec.id, [...spec.needs]]));
  function waitsFor(id: string, other: string): boolean {
    const reached = new Set([id]);
    for (const next of reached) for (const need of needs.get(next) ?? []) reached.add(need);
    return reached.has(other);
  }
  function holds(item: Suggestion): boolean {
    if (!("other" in item)) return needs.has(item.spec);
    // Specs that are in order already do not collide, and another `needs` would be idle or make a cycle.
    const { spec, other } = item;
    if (!needs.has(spec) || !needs.has(other) || waitsFor(spec, other) || waitsFor(other, spec)) return false;
    if (item.kind === "needs") needs.get(spec)?.push(other);
    return true;
  }

  const wellFormed = items.flatMap((item) => suggestionSchema.safeParse(item).data ?? []);
  // Each `needs` is judged as if those before it were taken. That must not hide an overlap.
  const suggestions = wellFormed
    .toSorted((a, b) => Number(a.kind === "needs") - Number(b.kind === "needs"))
    .filter(holds);
  if (suggestions.length === 0 && items.length > 0) return fail("none of it fits the specs");
  return ok({ suggestions, dropped: items.length - suggestions.length });
}
