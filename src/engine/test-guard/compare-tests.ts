import { clip, oneLine } from "../../common/text.js";
import { readTests, type TestCase, type TestFile } from "./read-tests.js";
import { isSupport, staysFound } from "./test-files.js";

/** A file's text on the target and with the work. A side that lacks the file has none. */
export interface TextChange {
  readonly path: string;
  readonly before?: string;
  readonly after?: string;
}

/** One way in which work leaves the target less checked than it was. */
export interface Weakening {
  readonly path: string;
  /** Such as `skips the test "adds" of test/sum.test.js`. */
  readonly text: string;
  /** What tells it from another with the same text. */
  readonly detail?: string;
  /** A test that is much like the removed one, and may be the same by a new name. */
  readonly heir?: string;
}

interface Compared extends TextChange {
  readonly was: TestFile;
  readonly now: TestFile;
  readonly pairs: readonly (readonly [TestCase, TestCase | undefined])[];
  /** The tests that are new here, less those that turn out to have come from elsewhere. */
  readonly gained: TestCase[];
}

function take<T>(items: T[], isWanted: (item: T) => boolean): T | undefined {
  const index = items.findIndex(isWanted);
  return index < 0 ? undefined : items.splice(index, 1)[0];
}

function compare(change: TextChange): Compared {
  const [was, now] = [readTests(change.path, change.before ?? ""), readTests(change.path, change.after ?? "")];
  const gained = [...now.tests];
  // Among tests of one name, those that are as they were go first.
  const same = was.tests.map((old) => take(gained, ({ name, skips }) => name === old.name && skips === old.skips));
  const pairs = was.tests.map((old, at) => [old, same[at] ?? take(gained, ({ name }) => name === old.name)] as const);
  return { ...change, was, now, pairs, gained };
}

/** A test may be renamed along with what it expects, as long as it is mostly the same test. */
function isRenamed(old: TestCase, other: TestCase): boolean {
  const own = [...old.words].filter((word) => !old.name.includes(word) || other.words.has(word));
  return own.filter((word) => other.words.has(word)).length >= own.length * 0.7;
}

/**
 * What `changes`, which are all to test files, remove, skip or empty, and the names of the tests that they add and
 * that run. To move a test is none of that.
 */
export function compareTests(changes: readonly TextChange[]): { weakenings: Weakening[]; added: string[] } {
  const files = changes.map(compare);
  const added = files.flatMap(({ gained }) => gained.flatMap(({ name, skips }) => (skips === 0 ? name : [])));
  const mayBeHomes = files.filter(({ gained, before }) => gained.length > 0 || before === undefined);
  const weakenings = files.flatMap((file) => {
    if (file.before === undefined) return [];
    const hasLeft = file.pairs.some(([, now]) => !now) || file.after === undefined;
    const homes = hasLeft ? mayBeHomes.filter((other) => other === file || staysFound(file.path, other.path)) : [];
    const faults = [
      ...ofFile(file, homes).map((text) => ({ text })),
      ...file.pairs.flatMap(([old, now]) => ofTest(file, homes, old, now)),
    ];
    const fewer = faults.length > 0 || hasLeft || isSupport(file.path) ? 0 : file.was.assertions - file.now.assertions;
    faults.push(...Array.from({ length: fewer }, () => ({ text: `drops an assertion from ${file.path}` })));
    // The same words twice, for tests of one name, are two weakenings.
    const seen = new Map<string, number>();
    return faults.map((fault) => {
      seen.set(fault.text, (seen.get(fault.text) ?? 0) + 1);
      return { ...fault, path: file.path, detail: String(seen.get(fault.text)) };
    });
  });
  return { weakenings, added };
}

function ofTest(
  { path, was, gained }: Compared,
  homes: readonly Compared[],
  old: TestCase,
  same?: TestCase,
): Pick<Weakening, "text" | "heir">[] {
  const isNamesake = ({ name }: TestCase): boolean => name === old.name;
  const home = same ? undefined : homes.find((other) => other.gained.some(isNamesake));
  const now = same ?? (home ? take(home.gained, isNamesake) : take(gained, (other) => isRenamed(old, other)));
  const which = `the test "${clip(oneLine(old.name), 80)}" of ${path}`;
  if (!now) return [{ text: `removes ${which}` }];
  const isHomeOff = home && home.now.skips > Math.max(home.was.skips, was.skips);
  if (now.skips > old.skips || isHomeOff) return [{ text: `skips ${which}` }];
  if (old.assertions > 0 && now.assertions === 0) return [{ text: `leaves no assertion in ${which}` }];
  return isNamesake(now) ? [] : [{ text: `removes ${which}`, heir: now.name }];
}

function ofFile({ path, before, after, was, now }: Compared, homes: readonly Compared[]): string[] {
  if (was.tests.length === 0) {
    // A script that just runs and may fail is a test as a whole.
    if (isSupport(path) || !was.hasCode) return [];
    const isMoved = homes.some((other) => other.before === undefined && other.after === before);
    if (after === undefined) return isMoved ? [] : [`deletes ${path}`];
    if (!now.hasCode || (was.assertions > 0 && now.assertions === 0)) return [`leaves no check in ${path}`];
  }
  return Array.from({ length: now.skips - was.skips }, () => `switches off tests in ${path}`);
}

const NO_EXPECTATION = /^(?:import|from|use|require|package)\b|= *require\(|^(?:\/\/|# |\/?\*)|^[\s{}()[\];,]*$/;

/** How many of the lines of `before` are gone or changed. Imports, comments and layout expect nothing. */
export function changedLines({ before = "", after = "" }: TextChange): number {
  const linesOf = (text: string): string[] => text.split("\n").map((line) => line.trim().replace(/,$/, ""));
  const left = new Map<string, number>();
  for (const line of linesOf(after)) left.set(line, (left.get(line) ?? 0) + 1);
  return linesOf(before).filter((line) => {
    left.set(line, (left.get(line) ?? 0) - 1);
    return (left.get(line) ?? 0) < 0 && !NO_EXPECTATION.test(line);
  }).length;
}
