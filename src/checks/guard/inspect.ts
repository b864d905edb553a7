import type { Attention } from "../../common/attention.js";
import { listOf, plural } from "../../common/text.js";
import { readObjects } from "../../git/content/objects.js";
import { type Change, diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import type { Settings } from "../../settings/load.js";
import { checkProgramsIn, followScripts, isShellCheck } from "./check-scripts.js";
import { type CheckChange, compareConfig, compareScript, isCheckConfig } from "./compare-check.js";
import { changedLines, compareTests, type Weakening } from "./compare-tests.js";
import { splitInlineTests } from "./inline-tests.js";
import type { TextChange } from "./match-tests.js";
import { testMatcher } from "./test-files.js";

/** What some work does to the target's tests, and to the command that runs them. */
export interface Inspection {
  readonly weakenings: readonly Weakening[];
  /** The names of its new tests. */
  readonly added: readonly string[];
  readonly attention: readonly Attention[];
}

/** A larger file is data, and only its first part is looked at. */
const MOST_BYTES = 2_000_000;
const MOST_FILES_NAMED = 5;
const USUAL_CHECKS = ["npm test", "make test"];

export async function readTexts(git: Git, changes: readonly Change[]): Promise<TextChange[]> {
  const entries = changes.flatMap(({ before, after }) => [before, after]);
  const ids = [...new Set(entries.flatMap((entry) => (entry && entry.mode !== "160000" ? entry.id : [])))];
  const blobs = await readObjects(git, ids);
  const texts = new Map(ids.map((id, index) => [id, blobs[index]?.toString("utf8", 0, MOST_BYTES)]));
  return changes.map(({ path, before, after }) => ({
    path,
    before: before && texts.get(before.id),
    after: after && texts.get(after.id),
  }));
}

/** Looks at the change from `base` to `commit`. It runs nothing. Work `forCi` is checked by workflows too. */
export async function inspectTests(
  git: Git,
  settings: Pick<Settings, "tests" | "verify">,
  { base, commit }: { readonly base: string; readonly commit: string },
  forCi = false,
): Promise<Inspection> {
  const isTest = testMatcher(settings.tests);
  const changes = await diffTrees(git, base, commit);
  const commands = [...(settings.verify ? [settings.verify] : []), ...(forCi ? USUAL_CHECKS : [])];
  const check = await inspectCheck(git, base, commands, changes, isTest, forCi);

  const hasInline = (path: string): boolean => settings.tests.length === 0 && path.endsWith(".rs") && !isTest(path);
  const relevant = changes.filter(({ path }) => isTest(path) || hasInline(path) || check.programs.includes(path));
  const texts = await readTexts(git, relevant);
  const inline = (text?: string): string | undefined => (text && splitInlineTests(text)[1]) || undefined;
  const files = texts.map((file) =>
    hasInline(file.path) ? { path: file.path, before: inline(file.before), after: inline(file.after) } : file,
  );
  const { weakenings, added } = compareTests(files);
  const removals = weakenings.filter(({ heir }) => heir === undefined);
  const programs = files.filter(({ path, before }) => before !== undefined && !isTest(path) && !hasInline(path));
  const said = [...removals, ...check.changes, ...programs.map(({ path }) => ({ text: `changes ${path}` }))];
  const sentence = listOf([...new Set(said.map(({ text }) => text))], MOST_FILES_NAMED);
  return {
    added,
    weakenings: [...weakenings, ...check.changes.filter(({ weakens }) => weakens)],
    attention: [
      ...(sentence ? [{ code: "check-changed", message: `It ${sentence}.` } as const] : []),
      ...changedExpectations(files.filter((file) => !programs.includes(file))),
    ],
  };
}

async function inspectCheck(
  git: Git,
  base: string,
  commands: readonly string[],
  changes: readonly Change[],
  isTest: (path: string) => boolean,
  forCi: boolean,
): Promise<{ changes: CheckChange[]; programs: string[] }> {
  const mayBeRun = ({ path, before }: Change): boolean =>
    before !== undefined &&
    (isShellCheck(path) ||
      /(^|\/)((GNU)?[mM]akefile|justfile)$/.test(path) ||
      (!isTest(path) && checkProgramsIn(path).length > 0));
  const suspects = changes.filter((change) => isCheckConfig(change.path) || mayBeRun(change));
  if (commands.length === 0 || suspects.length === 0) return { changes: [], programs: [] };

  const texts = await readTexts(git, suspects);
  const manifests = new Set([
    "package.json",
    ...texts.map(({ path }) => path).filter((path) => path.endsWith("/package.json")),
  ]);
  const read = new Map<string, string | undefined>(texts.map(({ path, before }) => [path, before]));
  const run = await followScripts(commands, [...manifests], async (path) => {
    if (!read.has(path)) read.set(path, (await readObjects(git, [`${base}:${path}`]).catch(() => []))[0]?.toString());
    return read.get(path);
  });
  return {
    changes: texts.flatMap((text) => [
      ...run.scripts.filter(({ path }) => path === text.path && !isTest(path)).flatMap((it) => compareScript(it, text)),
      ...compareConfig(text, forCi),
    ]),
    programs: run.commands.flatMap(checkProgramsIn),
  };
}

function changedExpectations(files: readonly TextChange[]): Attention[] {
  const parts = files.flatMap((file) => {
    const moved = file.after === undefined && files.find((other) => !other.before && other.after === file.before);
    if (file.before !== undefined && moved) return `the place of ${file.path}`;
    const lines = changedLines(file);
    return lines > 0 ? `${plural(lines, "line")} of ${file.path}` : [];
  });
  return parts.length > 0 ? [{ code: "tests-changed", message: `Changes ${listOf(parts, MOST_FILES_NAMED)}.` }] : [];
}
