import { type Attention, notExamined } from "../../common/attention.js";
import { listOf, plural } from "../../common/text.js";
import { startTimeLimit } from "../../common/time-limit.js";
import { readObjects } from "../../git/content/objects.js";
import { isTooLong, readTexts, type TextChange } from "../../git/content/texts.js";
import { type Change, diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import type { Settings } from "../../settings/load.js";
import { checkProgramsIn, followScripts, isShellCheck } from "./check-scripts.js";
import { compareConfig, compareScript, isCheckConfig } from "./compare-check.js";
import { changedLines, compareTests, type Weakening } from "./compare-tests.js";
import { splitInlineTests } from "./inline-tests.js";
import { type ReadChange, readChange } from "./match-tests.js";
import { testMatcher } from "./test-files.js";

/** What some work does to the target's tests, and to the command that runs them. */
export interface Inspection {
  /** The test files that it changes. */
  readonly files: readonly ReadChange[];
  readonly weakenings: readonly Weakening[];
  /** The names of its new tests. */
  readonly added: readonly string[];
  readonly attention: readonly Attention[];
}

const USUAL_CHECKS = ["npm test", "make test"];

/** Looks at the change from `base` to `commit`. It runs nothing. Work `forCi` is checked by workflows too. */
export async function inspectTests(
  git: Git,
  settings: Pick<Settings, "tests" | "verify">,
  { base, commit }: { readonly base: string; readonly commit: string },
  forCi: boolean,
  signal: AbortSignal,
): Promise<Inspection> {
  const inTime = startTimeLimit(signal);
  const unread: string[] = [];
  async function examine<T>(texts: readonly TextChange[], step: (text: TextChange) => T): Promise<T[]> {
    const results: T[] = [];
    for (const text of texts) {
      const result = isTooLong(text) ? undefined : await inTime(() => step(text));
      if (result?.ok) results.push(result.value);
      else if (text.before !== undefined) unread.push(text.path);
    }
    return results;
  }

  const isTest = testMatcher(settings.tests);
  const changes = await diffTrees(git, base, commit);
  const commands = [...(settings.verify ? [settings.verify] : []), ...(forCi ? USUAL_CHECKS : [])];
  const check = await findCheck(git, base, commands, changes, isTest);
  const ofCheck = await examine(check.texts, (text) => [
    ...(isTest(text.path) ? [] : check.scripts).flatMap((it) => (it.path === text.path ? compareScript(it, text) : [])),
    ...compareConfig(text, forCi),
  ]);

  const hasInline = (path: string): boolean => settings.tests.length === 0 && path.endsWith(".rs") && !isTest(path);
  const inline = (text?: string): string | undefined => (text && splitInlineTests(text)[1]) || undefined;
  const relevant = changes.filter(({ path }) => isTest(path) || hasInline(path) || check.programs.has(path));
  const read = await examine(await readTexts(git, relevant), ({ path, before, after }) =>
    readChange(hasInline(path) ? { path, before: inline(before), after: inline(after) } : { path, before, after }),
  );
  const compared = await inTime(() => compareTests(read));
  const { weakenings, added } = compared.ok ? compared.value : { weakenings: [], added: [] };
  const files = read.filter(({ path }) => isTest(path) || hasInline(path));
  const programs = read.filter(({ path, before }) => before !== undefined && !isTest(path) && !hasInline(path));
  const said = [...weakenings.filter(({ heir }) => heir === undefined), ...ofCheck.flat()].map(({ text }) => text);
  const sentence = listOf([...new Set([...said, ...programs.map(({ path }) => `changes ${path}`)])], 5);
  const missed = unread.concat(compared.ok ? [] : read.map(({ path }) => path));
  return {
    files,
    added,
    weakenings: [...weakenings, ...ofCheck.flat().filter(({ weakens }) => weakens)],
    attention: [
      ...(sentence ? [{ code: "check-changed", message: `It ${sentence}.` } as const] : []),
      ...changedExpectations(files),
      ...(missed.length > 0 ? [notExamined(missed, "weaker tests")] : []),
    ],
  };
}

/** The changed files that may say what `commands` run, and the scripts and programs that those do run on `base`. */
async function findCheck(
  git: Git,
  base: string,
  commands: readonly string[],
  changes: readonly Change[],
  isTest: (path: string) => boolean,
) {
  const mayBeRun = (path: string): boolean =>
    isShellCheck(path) ||
    /(^|\/)((GNU)?[mM]akefile|justfile)$/.test(path) ||
    (!isTest(path) && checkProgramsIn(path)[0] !== undefined);
  const suspects = changes.filter(({ path, before }) => isCheckConfig(path) || (before && mayBeRun(path)));
  const texts = await readTexts(git, commands.length > 0 ? suspects : []);
  const manifests = texts.map(({ path }) => path).filter((path) => path.endsWith("/package.json"));
  const run = await followScripts(texts.length > 0 ? commands : [], ["package.json", ...manifests], async (path) =>
    (await readObjects(git, [`${base}:${path}`]).catch(() => []))[0]?.toString(),
  );
  return { texts, scripts: run.scripts, programs: new Set(run.commands.flatMap(checkProgramsIn)) };
}

function changedExpectations(files: readonly TextChange[]): Attention[] {
  const fresh = new Set(files.flatMap(({ before, after }) => (!before && after) || []));
  const parts = files.flatMap((file) => {
    if (file.after === undefined && file.before && fresh.has(file.before)) return `the place of ${file.path}`;
    const lines = changedLines(file).length;
    return lines > 0 ? `${plural(lines, "line")} of ${file.path}` : [];
  });
  return parts.length > 0 ? [{ code: "tests-changed", message: `Changes ${listOf(parts, 5)}.` }] : [];
}
