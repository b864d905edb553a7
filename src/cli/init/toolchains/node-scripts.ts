import picomatch from "picomatch";
import { rewrites, watches } from "./command-kinds.js";

export type Scripts = Readonly<Record<string, string>>;

export interface ChosenScript {
  readonly name: string;
  /** It watches for changes, unless `CI` is set or it is given `args`. */
  readonly needsCi: boolean;
  readonly args?: string;
}

/** In the order in which they run. Of each row, the first that can be used. */
const CHECKS = [
  ["lint", "lint:ci", "lint:check"],
  ["build"],
  ["typecheck", "type-check", "check-types", "check:types"],
  ["test", "test:ci", "test:run", "test:once", "test:unit", "tests", "check"],
];

const WATCHES_OUTSIDE_CI =
  /(^|[\s/])vitest(?![\w.-])(?![^&|;]*\s(--)?run\b)|\b(react-scripts|craco|react-app-rewired) test\b/;
// Short input: one command.
const ANGULAR = /\bng test\b(?![^&|;]*--(watch[= ]false|no-watch))[^&|;]*$/;
const CALL = /\b(?:npm|pnpm|yarn|bun|run-[sp]|npm-run-all2?|concurrently|node --run)\b([^&|;]*)/g;

/** A script, its hooks, and the scripts that they run in turn. */
function reachedFrom(scripts: Scripts, name: string, seen = new Set<string>()): Set<string> {
  if (seen.has(name) || !Object.hasOwn(scripts, name)) return seen;
  seen.add(name);
  const words = [...(scripts[name] ?? "").matchAll(CALL)].flatMap(([, rest = ""]) =>
    rest.split(/[\s"']+(?:p?npm:|yarn:)?/),
  );
  const called = words
    .filter(Boolean)
    .flatMap((word) => Object.keys(scripts).filter((key) => picomatch.isMatch(key, word)));
  for (const next of [`pre${name}`, `post${name}`, ...called]) reachedFrom(scripts, next, seen);
  return seen;
}

const textsOf = (scripts: Scripts, name: string): string[] =>
  [...reachedFrom(scripts, name)].map((reached) => scripts[reached] ?? "");

/** Why a script cannot be part of `verify`, if it cannot. */
export function flawOf(scripts: Scripts, name: string): string | undefined {
  const own = (scripts[name] ?? "").replace(/"[^"]*"|'[^']*'/g, "").split(/&&|\|\||;/);
  if (own.every((part) => /^((echo|exit|true|false)\b.*|:)?$/.test(part.trim()))) return "is a placeholder";
  const texts = textsOf(scripts, name);
  if (texts.some(watches)) return "watches for changes";
  if (name.startsWith("lint") && texts.some(rewrites)) return "rewrites files";
  return undefined;
}

/** The scripts that `verify` is to run, and why others were passed over. */
export function chooseScripts(scripts: Scripts): { chosen: ChosenScript[]; hasTests: boolean; notes: string[] } {
  const notes: string[] = [];
  const picks = CHECKS.map((names) => {
    const usable: ChosenScript[] = [];
    for (const name of names.filter((name) => name in scripts)) {
      const flaw = flawOf(scripts, name);
      if (flaw && usable.length === 0) notes.push(`The script "${name}" ${flaw}, so it is not used.`);
      if (flaw) continue;
      const needsCi = textsOf(scripts, name).some((text) => WATCHES_OUTSIDE_CI.test(text));
      usable.push({ name, needsCi, ...(ANGULAR.test(scripts[name] ?? "") && { args: "--watch=false" }) });
    }
    return (
      usable.find(({ name, needsCi }) => !needsCi && /^test:(ci|run|once)$/.test(name) && usable[0]?.needsCi) ??
      usable[0]
    );
  });
  const all = picks.flatMap((pick) => pick ?? []);
  const isRunBy = (name: string, other: string): boolean => other !== name && reachedFrom(scripts, other).has(name);
  const chosen = all.filter(
    ({ name }) => !all.some((other) => isRunBy(name, other.name) && !isRunBy(other.name, name)),
  );
  return { chosen, hasTests: picks.at(-1) !== undefined, notes };
}

/** Scripts that do more than check, need more than `setup` gives, or only run the tests in another way. */
const NO_CHECK =
  /(?<![a-z])(deploy|publish|release|upload|report|start|serve|dev|install|setup|prepare|clean|e2e|bench\w*|cov\w*)(?![a-z])|^test:(ci|run|once)$/;
const NEEDS_MORE = /\b(playwright|cypress|docker|curl|gh|git push|publish|deploy)\b/;

/** Whether `verify`, which runs `chosen`, should also run a script that CI runs. Nothing if it cannot. */
export function isFurtherCheck(scripts: Scripts, chosen: readonly ChosenScript[], name: string): boolean | undefined {
  if (chosen.some((script) => reachedFrom(scripts, script.name).has(name))) return false;
  const isUnfit = (text: string): boolean => rewrites(text) || NEEDS_MORE.test(text) || WATCHES_OUTSIDE_CI.test(text);
  return NO_CHECK.test(name) || flawOf(scripts, name) || textsOf(scripts, name).some(isUnfit) ? undefined : true;
}
