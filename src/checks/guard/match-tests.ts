import { groupBy } from "../../common/lists.js";
import type { TextChange } from "../../git/content/texts.js";
import { type Passage, readTests, type TestCase, type TestFile } from "./read-tests.js";
import { staysFound } from "./test-files.js";

// Which test of the work each test of the target has become. It may have a new name, a new file, or both.

export type ReadChange = TextChange & { readonly was: TestFile; readonly now: TestFile };
export type Placed<T = TestCase> = { readonly test: T; readonly file: ReadChange };

export const readChange = (change: TextChange): ReadChange => ({
  ...change,
  was: readTests(change.path, change.before ?? ""),
  now: readTests(change.path, change.after ?? ""),
});

/** How much of a test must be left for it to be the same, in its own file and in another. */
const [ALIKE_HERE, ALIKE_ELSEWHERE] = [0.7, 0.8];
const MOST_COMPARED = 30;
const SCAFFOLD =
  /^(?:[tT]est|it|async|await|[tT]|def|self|func|fn|void|testing|do|end|if|to)$|^to[A-Z]|assert|expect|[eE]qual/;

/** The share of `words` that `other` has. Those of the test's `name` may go. */
function likeness(words: Iterable<string>, other: Passage, name = ""): number {
  const own = [...words].filter((word) => other.words.has(word) || !name.includes(word));
  return own.filter((word) => other.words.has(word)).length / (own.length || 1);
}

/** Short tests are alike in their scaffolding alone. So that does not count where the names have nothing in common. */
function likenessOfTests({ name, words }: TestCase, test: TestCase): number {
  const parts = name.replace(/^test/i, "").match(/\p{Lu}?\p{Ll}+|[\p{L}\p{N}]+/gu) ?? [];
  const isAkin = parts.some((part) => test.name.includes(part));
  return likeness(isAkin ? words : [...words].filter((word) => !SCAFFOLD.test(word)), test, name);
}

/** Gives each of `olds` the one of `free` that `fits` best, if any does. Only a few that share its rarest keys are tried. */
function pair<T extends Passage>(
  olds: readonly Placed<T>[],
  free: Set<Placed<T>>,
  successors: Map<T, Placed<T>>,
  keysOf: (placed: Placed<T>) => string[],
  fits: (old: T, test: T, isHere: boolean) => number,
): void {
  const keyed = [...free].reverse().flatMap((placed) => keysOf(placed).map((key) => ({ key, placed })));
  const index = groupBy(keyed, ({ key }) => key);
  for (const old of olds.filter(({ test }) => !successors.has(test))) {
    const [home = [], ...others] = keysOf(old).map((key) => index.get(key) ?? []);
    const rarest = others.filter(({ length }) => length > 0).sort((a, b) => a.length - b.length);
    let [best, bestFit]: [Placed<T> | undefined, number] = [undefined, 0];
    for (const list of [home, ...rarest.slice(0, 3)]) {
      for (let last = list.at(-1); last && !free.has(last.placed); last = list.at(-1)) list.pop();
      for (const { placed } of list.slice(-MOST_COMPARED).reverse()) {
        const isHere = placed.file === old.file;
        const fit = free.has(placed) ? fits(old.test, placed.test, isHere) : 0;
        if (fit > bestFit && (isHere || staysFound(old.file.path, placed.file.path))) [best, bestFit] = [placed, fit];
      }
    }
    if (best && free.delete(best)) successors.set(old.test, best);
  }
}

/** The `gained` tests have names that are new to their files. `scripts` has what each deleted file with no named test has become. */
export function matchTests(files: readonly ReadChange[]) {
  const olds = files.flatMap((file) => file.was.tests.map((test) => ({ test, file })));
  const free = new Set(files.flatMap((file) => file.now.tests.map((test) => ({ test, file }))));
  const [successors, scripts] = [new Map<TestCase, Placed>(), new Map<Passage, Placed<Passage>>()];
  const nameHere = ({ file, test }: Placed): string[] => [`${file.path}\n${test.name}`];
  const byWords = ({ file, test }: Placed<Passage>): string[] => [`/${file.path}`, ...test.words];
  // Among tests of one name, the most alike go together.
  const byName = (old: TestCase, test: TestCase): number =>
    1 + Number(test.skips === old.skips) + likeness(old.words, test);
  pair(olds, free, successors, nameHere, (old, test) => Number(byName(old, test) === 3));
  pair(olds, free, successors, nameHere, byName);
  const gained = [...free].map(({ test }) => test);
  pair(olds, free, successors, ({ test }) => [test.name], byName);
  for (const least of [1, ALIKE_HERE]) {
    pair(olds, free, successors, byWords, (old, test, isHere) => {
      const share = likenessOfTests(old, test);
      return share >= Math.max(least, isHere ? 0 : ALIKE_ELSEWHERE) ? share : 0;
    });
  }
  const gone = files.flatMap((file) => (file.after === undefined ? { file, test: file.was.preamble } : []));
  const fresh = files.flatMap((file) => (file.before === undefined ? { file, test: file.now.preamble } : []));
  pair(gone, new Set(fresh), scripts, byWords, (old, now) => Number(likeness(old.words, now) >= ALIKE_ELSEWHERE));
  return { successors, gained, scripts };
}
