import { parseDuration } from "../common/duration.js";
import { proofSchema } from "../common/evidence.js";
import { problemSchema } from "../common/problem.js";
import { fail, ok, type Result } from "../common/result.js";
import { didYouMean, listOf } from "../common/text.js";
import { CONFIG_FILE, type Settings } from "../settings/load.js";
import { stageSchema } from "../telemetry/catalogue.js";
import { DAY_MS } from "./figures.js";
import type { WorkstreamRecord } from "./outcomes.js";

export type Filter = (outcome: WorkstreamRecord) => boolean;

const WORDS = [
  "id",
  "agent",
  "model",
  "owner",
  "status",
  "error",
  "reached",
  "experiment",
  "variant",
  "firstTry",
  "proof",
  "sentBack",
] as const;
const NUMBERS = ["costUsd", "durationMs", "tokens", "runs", "agentCalls", "conflicts"] as const;

/** The fields that have few values. Any other is a slip, which would quietly match nothing. */
const VALUES: Partial<Record<(typeof WORDS)[number], readonly string[]>> = {
  status: ["done", "failed", "paused", "pending", "dropped"],
  error: [...problemSchema.shape.code.options, "dropped", "none"],
  reached: stageSchema.options,
  variant: ["control", "treatment", "none"],
  firstTry: ["true", "false", "none"],
  proof: [...proofSchema.options, "none"],
  sentBack: ["true", "false", "none"],
};

const COMPARISONS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  "=": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** A condition, or the name of some that are `saved` in the config. */
export function parseWhere(text: string, saved: Settings["filters"] = {}): Result<Filter> {
  if (/[=<>~]/.test(text)) return parseCondition(text, "--where");
  const conditions = Object.hasOwn(saved, text) ? saved[text] : undefined;
  if (conditions) {
    return allOf(conditions.map((condition) => parseCondition(condition, `The filter "${text}" in ${CONFIG_FILE}`)));
  }
  const names = Object.keys(saved);
  const advice = names.length > 0 ? didYouMean(text, names) || ` Those saved are ${listOf(names)}.` : "";
  return fail(
    `--where "${text}" is neither a condition nor a saved filter.${advice} Put a condition in quotes, as in --where 'costUsd>1'.`,
  );
}

export function allOf(parsed: readonly Result<Filter>[]): Result<Filter> {
  const filters = parsed.flatMap((result) => (result.ok ? result.value : []));
  return parsed.find((result) => !result.ok) ?? ok((outcome) => filters.every((filter) => filter(outcome)));
}

function parseCondition(text: string, source: string): Result<Filter> {
  const refuse = (why: string) => fail(`${source} has "${text}". ${why}`);
  const [, name = "", operator = "", value] = /^(\w+)\s*(!=|<=|>=|[=<>~])\s*([^=<>\s].*)$/.exec(text.trim()) ?? [];
  if (!value) return refuse("A condition reads like model=opus or costUsd>1.");
  const named = <T extends string>(fields: readonly T[]) =>
    fields.find((field) => field.toLowerCase() === name.toLowerCase());
  const [word, number] = [named(WORDS), named(NUMBERS)];

  if (word) {
    const wanted = value.toLowerCase().replace(/^@/, word === "owner" ? "" : "@");
    const textOf = (outcome: WorkstreamRecord): string => String(outcome[word] ?? "none").toLowerCase();
    if (operator === "~") return ok((outcome) => textOf(outcome).includes(wanted));
    if (!operator.endsWith("=") || /[<>]/.test(operator)) return refuse(`Compare ${word} with =, != or ~ (contains).`);
    const values = VALUES[word];
    if (values && !values.includes(wanted)) return refuse(`The values of ${word} are ${values.join(", ")}.`);
    // A family, such as opus, stands for each model with that word in its name.
    const namesOf = (own: string): string[] => (word === "model" ? [own, ...own.split(/[^a-z]+/)] : [own]);
    return ok((outcome) => namesOf(textOf(outcome)).includes(wanted) === (operator === "="));
  }

  const fields = [...WORDS, ...NUMBERS];
  if (!number) return refuse(`There is no such field.${didYouMean(name, fields)} The fields are ${fields.join(", ")}.`);
  const compare = COMPARISONS[operator];
  const limit = (number === "durationMs" ? parseDuration(value) : undefined) ?? Number(value);
  if (!compare || !Number.isFinite(limit)) return refuse(`Compare ${number} with a number, by =, !=, <, <=, > or >=.`);
  return ok((outcome) => outcome[number] !== null && compare(outcome[number], limit));
}

/** `7d`, `2w`, `12h`, a date, or a date and time. */
export function parseSince(text: string, now: number): Result<Filter> {
  const [, count, unit] = /^(\d+)([hdw])$/.exec(text) ?? [];
  const day = text.slice(0, 10);
  // Dates roll over: to `Date`, the 30th of February is in March.
  const isDate = /^\d{4}-\d\d-\d\d(T.+)?$/.test(text) && new Date(day).toJSON()?.startsWith(day);
  const since = isDate
    ? Date.parse(text)
    : now - Number(count) * DAY_MS * (unit === "h" ? 1 / 24 : unit === "w" ? 7 : 1);
  if (Number.isNaN(since)) return fail(`--since is "${text}". It must be like 12h, 7d, 4w or 2026-01-31.`);
  return ok(({ at }) => at >= since);
}
