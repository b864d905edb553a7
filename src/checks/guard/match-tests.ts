import { type Passage, readTests, type TestCase, type TestFile } from "./read-tests.js";
import { staysFound } from "./test-files.js";

// Which test of the work each test of the target has become. It may have a new name, a new file, or both.

/** A file's text on the target and with the work. A side that lacks the file has none. */
export interface TextChange {
  readonly path: string;
  readonly before?: string;
  readonly after?: string;
}

export interface ReadChange extends TextChange {
  readonly was: TestFile;
  readonly now: TestFile;
}

export interface PlacedTest {
  readonly test: TestCase;
  readonly file: ReadChange;
}

export interface Matching {
  readonly files: readonly ReadChange[];
  readonly successors: ReadonlyMap<TestCase, PlacedTest>;
  /** The tests whose names are new to their files. */
  readonly gained: readonly TestCase[];
}

/** How much of a test must be left for it to be the same, in its own file and in another. */
const [ALIKE_HERE, ALIKE_ELSEWHERE] = [0.7, 0.8];

/** The share of the words of `old` that `other` has. Those of its `name` may go. */
function likeness(old: Passage, other: Passage, name = ""): number {
  const own = [...old.words].filter((word) => !name.includes(word) || other.words.has(word));
  return own.filter((word) => other.words.has(word)).length / (own.length || 1);
}

const SCAFFOLD =
  /^(?:[tT]est|it|async|await|[tT]|def|self|func|fn|void|testing|do|end|if|to)$|^to[A-Z]|assert|expect|[eE]qual/;
const wordsOf = (name: string): string[] => name.replace(/^test/i, "").match(/\p{Lu}?\p{Ll}+|[\p{L}\p{N}]+/gu) ?? [];

/** Short tests are alike in their scaffolding alone. So that does not count where the names have nothing in common. */
function likenessOfTests(old: TestCase, test: TestCase): number {
  if (wordsOf(old.name).some((word) => test.name.includes(word))) return likeness(old, test, old.name);
  return likeness({ ...old, words: new Set([...old.words].filter((word) => !SCAFFOLD.test(word))) }, test, old.name);
}

export function matchTests(changes: readonly TextChange[]): Matching {
  const files = changes.map((change) => ({
    ...change,
    was: readTests(change.path, change.before ?? ""),
    now: readTests(change.path, change.after ?? ""),
  }));
  const free = new Map(files.map((file) => [file, new Set(file.now.tests)]));
  const successors = new Map<TestCase, PlacedTest>();

  /** Gives each test that has no successor yet the free one that `fits` best, if any does. */
  function pair(reach: "here" | "anywhere", fits: (old: TestCase, test: TestCase, isHere: boolean) => number): void {
    for (const from of files) {
      const open = from.was.tests.filter((old) => !successors.has(old));
      const others = reach === "here" || open.length === 0 ? [] : files.filter((file) => isHomeFor(from, file));
      for (const old of open) {
        let best: (PlacedTest & { fit: number }) | undefined;
        for (const file of [from, ...others]) {
          for (const test of free.get(file) ?? []) {
            const fit = fits(old, test, file === from);
            if (fit > (best?.fit ?? 0)) best = { test, file, fit };
          }
        }
        if (!best) continue;
        successors.set(old, best);
        free.get(best.file)?.delete(best.test);
      }
    }
  }

  // Among tests of one name, the most alike go together.
  const byName = (old: TestCase, test: TestCase): number =>
    test.name === old.name ? 1 + Number(test.skips === old.skips) + likeness(old, test) : 0;
  pair("here", (old, test) => (byName(old, test) === 3 ? 1 : 0));
  pair("here", byName);
  const gained = [...free.values()].flatMap((tests) => [...tests]);
  pair("anywhere", byName);
  for (const least of [1, ALIKE_HERE]) {
    pair("anywhere", (old, test, isHere) => {
      const share = likenessOfTests(old, test);
      return share >= Math.max(least, isHere ? 0 : ALIKE_ELSEWHERE) ? share : 0;
    });
  }
  return { files, successors, gained };
}

const isHomeFor = (from: ReadChange, file: ReadChange): boolean => file !== from && staysFound(from.path, file.path);

/** What a deleted script, which names no tests, has become. */
export const movedScript = (from: ReadChange, files: readonly ReadChange[]): ReadChange | undefined =>
  files.find(
    (file) =>
      file.before === undefined &&
      isHomeFor(from, file) &&
      likeness(from.was.preamble, file.now.preamble) >= ALIKE_ELSEWHERE,
  );
