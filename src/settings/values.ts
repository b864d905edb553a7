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

/** Text of one line or several, which may be given as a YAML list. */
const linesAs = (expected: string, linesOf = (items: string[]): string[] => items) =>
  z
    .union([z.string(), z.array(z.string())], expected)
    .transform((value) => (typeof value === "string" ? value : linesOf(value).join("\n")))
    .transform((value) => value.replaceAll("\u00a0", " ").trim());

export const paths = linesAs("a path, or a list of paths").refine(Boolean, "a path, or a list of paths");

/** Each command of a list must succeed, and a shell goes on after `! a` or `a && b` fails, even with `set -e`. */
const eachChecked = (items: string[]): string[] =>
  items.map((item, index) => (index < items.length - 1 && /^!|&&/.test(item) ? `${item}\ntest $? = 0` : item));

const A_COMMAND = "a command or a list of commands, in single quotes if it has a backslash";

/** Between double quotes, YAML turns the `\b` of a regular expression into a control character. */
export const command = linesAs(A_COMMAND, eachChecked).refine(
  (value) => value !== "" && !/(?![\t\n\r])\p{Cc}/u.test(value),
  A_COMMAND,
);

const UNIT = /(?<=\d)\s*(?:(h)(?:ours?|rs?)?|(m)(?:in(?:ute)?s?)?|(s)(?:ec(?:ond)?s?)?)(?![a-z])(?:,| and)?/gi;

export const duration = textAs("a duration with its unit, such as 90s, 30m or 1h30m, or 0 for no limit", (value) =>
  parseDuration(value.replace(UNIT, "$1$2$3")),
);

export const wholeNumber = (least: number, most: number) =>
  textAs(
    `a whole number from ${least} to ${most}`,
    (value) => (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most ? Number(value) : undefined),
    { type: "integer", minimum: least, maximum: most },
  );

/** `none` lets a flag or an input lift the config file's budget. */
export const dollars = textAs("an amount of dollars above 0, such as 5 or 0.50, or none", (value) => {
  const amount = /^\$? ?(\d+(?:\.\d*)?|\.\d+)(?: ?(?:\$|usd))?$/i.exec(value)?.[1];
  return /^none$/i.test(value) ? null : Number(amount) > 0 ? Number(amount) : undefined;
}).transform((amount) => amount ?? undefined);

const TRUTH = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);
export const truth = textAs("true or false", (value) => TRUTH.get(value.toLowerCase()), {
  enum: [true, false, ...TRUTH.keys()],
});

/** One of `words`, or another name for one. Where `on` and `off` are among them, `true` and `false` do too. */
export function oneOf<const T extends string>(words: readonly T[], aliases: Readonly<Record<string, T>> = {}) {
  function read(typed: string): T | undefined {
    const value = typed.toLowerCase().replace(/[ _]/g, "-");
    const asSwitch = TRUTH.has(value) && (TRUTH.get(value) ? "on" : "off");
    return words.find((word) => word === value || word === aliases[value] || word === asSwitch);
  }
  const switches = words.some((word) => word === "on") ? [true, false] : [];
  return textAs(`one of ${words.join(", ")}`, read, { enum: [...words, ...Object.keys(aliases), ...switches] });
}

/** A YAML list, or lines and commas. A comma within braces belongs to a glob. */
export const list = z.union([z.array(z.string()), z.string()], "a list").transform((value) => {
  const items = typeof value === "string" ? value.split(/\n|,(?![^{]*\})/) : value;
  // An input of the Action cannot be a list, so people write one as lines that begin with a dash.
  return items.map((item) => item.trim().replace(/^- +/, "")).filter(Boolean);
});

/** A list of what has no space in it, so that spaces part it too. */
export const names = list.transform((items) => items.flatMap((item) => item.split(/[\s;]+/)).filter(Boolean));

/** Unlike a shell, this keeps a backslash that has nothing to escape, as in `\d+` or `C:\work`. */
// Short input: a setting.
const QUOTING = /\\([ "'\\])|"((?:[^"\\]|\\.)*)"|'([^']*)'/g;

/** A YAML list of arguments, or text that is split into words as a shell would, without expanding anything. */
export const words = z.union([z.array(z.string()), z.string()], "a list of arguments").transform((value) => {
  if (typeof value !== "string") return value;
  const typed = value.replace(/\\\n/g, " ").match(new RegExp(`(?:${QUOTING.source}|\\S)+`, "g")) ?? [];
  return typed.map((word) =>
    word.replace(QUOTING, (_, escaped?: string, double?: string, single?: string) =>
      String(escaped ?? single ?? double?.replace(/\\(["\\])/g, "$1")),
    ),
  );
});

const AGENT_NAMES = ["claude", "codex", "gemini", "opencode", "acp", "command"] as const;
export type AgentName = (typeof AGENT_NAMES)[number];
export const agentName = oneOf(AGENT_NAMES, {
  "claude-code": "claude",
  "codex-cli": "codex",
  "gemini-cli": "gemini",
  "open-code": "opencode",
});

/** A model goes into an agent's arguments, and a spec may choose it: it must not read as a flag. */
export const modelName = textAs("a model's name", (value) => (/^\w[\w.:/@[\]-]*$/.test(value) ? value : undefined));

/** Drops the keys that have no value: an empty input, or `key:` alone in YAML, means unset. */
export function withoutBlanks(values: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const isBlank = (value: unknown): boolean => typeof value === "string" && /^(~|null)?$/.test(value.trim());
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value != null && !isBlank(value)));
}
