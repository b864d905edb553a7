import * as z from "zod";
import { parseDuration } from "../common/duration.js";

// Flags, inputs and YAML all deliver text. These schemas turn it into values, and say what they expected.

/** Text that `read` turns into a value, or refuses by returning nothing. Editors are told `hint`, as JSON schema. */
export function textAs<T>(expected: string, read: (text: string) => T | undefined, hint: z.GlobalMeta = {}) {
  const input = z.string(expected).register(z.globalRegistry, { type: ["string", "number", "boolean"], ...hint });
  return input.transform((text, context): T => {
    const value = read(text.trim());
    if (value !== undefined) return value;
    context.addIssue(expected);
    return z.NEVER;
  });
}

export const text = textAs("text", (value) => value || undefined);

export const duration = textAs("a duration such as 90s, 15m or 1h30m, or 0 for no limit", parseDuration);

export const wholeNumber = (least: number, most: number) =>
  textAs(
    `a whole number from ${least} to ${most}`,
    (value) => (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most ? Number(value) : undefined),
    { type: "integer", minimum: least, maximum: most },
  );

export const dollars = textAs("an amount of dollars above 0, such as 5 or 0.50", (value) => {
  const amount = /^\$?(\d+\.?\d*|\.\d+)$/.exec(value)?.[1];
  return Number(amount) > 0 ? Number(amount) : undefined;
});

const TRUTH = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);
export const truth = textAs("true or false", (value) => TRUTH.get(value.toLowerCase()), {
  enum: [true, false, ...TRUTH.keys()],
});

export const oneOf = <const T extends string>(words: readonly T[]) =>
  textAs(`one of ${words.join(", ")}`, (value) => words.find((word) => word === value.toLowerCase()), {
    enum: [...words],
  });

/** A YAML list, or lines and commas. A comma within braces belongs to a glob. */
export const list = z.union([z.array(z.string()), z.string()], "a list").transform((value) => {
  const items = typeof value === "string" ? value.split(/\n|,(?![^{]*\})/) : value;
  return items.map((item) => item.trim()).filter(Boolean);
});

/** A YAML list of arguments, or text that is split into words as a shell would, without expanding anything. */
export const words = z.union([z.array(z.string()), z.string()], "a list of arguments").transform((value) => {
  if (typeof value !== "string") return value;
  const quoted = value.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return quoted.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
});

const AGENT_NAMES = ["claude", "codex", "gemini", "opencode", "command"] as const;
export type AgentName = (typeof AGENT_NAMES)[number];
export const agentName = oneOf(AGENT_NAMES);

/** A model goes into an agent's arguments, and a spec may choose it: it must not read as a flag. */
export const modelName = textAs("a model's name", (value) => (/^\w[\w.:/@[\]-]*$/.test(value) ? value : undefined));

/** Drops the keys that have no value: an empty input, or `key:` alone in YAML, means unset. */
export function withoutBlanks(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const isBlank = (value: unknown): boolean => /^\s*(~|null)?\s*$/.test(typeof value === "string" ? value : "x");
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value != null && !isBlank(value)));
}
