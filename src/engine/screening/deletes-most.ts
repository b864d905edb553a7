import { posix } from "node:path";
import type { Attention } from "../../common/attention.js";
import { listOf } from "../../common/text.js";
import { blobIdOf, readObjects } from "../../git/content/objects.js";
import type { Change } from "../../git/content/trees.js";
import { type Git, splitNul } from "../../git/git.js";

/** Work that changes fewer, and deletes none, is not worth a listing of the project. */
const MANY_FILES = 5;
const ASKS = /\b(delete|remove|drop|retire|rid of)\b/i;
const FORBIDS = /\b(not|never|don't|keep|without|except)\b/i;

/** The words of the spec's sentences that ask for something to go. A list belongs to the sentence that leads to it. */
function namedForDeletion(specText: string): Set<string> {
  const sentences = specText.replace(/\n\s{0,8}[-*] /g, " ").split(/[.;!?]\s|\n\n/);
  const asking = sentences.filter((sentence) => ASKS.test(sentence) && !FORBIDS.test(sentence));
  const words = asking.flatMap((sentence) => sentence.match(/[\p{L}\p{N}_@./-]+/gu) ?? []);
  return new Set(words.map((word) => posix.normalize(word).replace(/[/.]$/, "")));
}

/** The files that `changes` delete, empty or have `gutted`, less those that moved, and those whose path or folder the spec gives up. */
export function deletedUnasked(changes: readonly Change[], specText: string, gutted = new Set<string>()): string[] {
  const stemOf = (path: string): string => posix.parse(path).name;
  const added = changes.filter(({ before }) => !before);
  const heirs = new Set(added.flatMap(({ path, after }) => [stemOf(path), after?.id]));
  const named = namedForDeletion(specText);
  const isNamed = (path: string): boolean => path !== "." && (named.has(path) || isNamed(posix.dirname(path)));
  // One new `index.js` is not the heir of a hundred.
  let moves = added.length;
  return changes
    .filter(
      ({ path, before, after }) =>
        before && (!after || gutted.has(path) || (after.id !== before.id && after.id === blobIdOf("", after.id))),
    )
    .filter(
      ({ path, before }) => !isNamed(path) && !((heirs.has(before?.id) || heirs.has(stemOf(path))) && moves-- > 0),
    )
    .map(({ path }) => path);
}

/** A file that keeps under a tenth of its size, as a stub does, is as good as empty. */
async function findGutted(git: Git, changes: readonly Change[]): Promise<Set<string>> {
  const edited = changes.filter(({ before, after }) => [before, after].every((it) => it?.mode.startsWith("100")));
  const ids = edited.flatMap(({ before, after }) => [before?.id ?? "", after?.id ?? ""]);
  const sizes = (await readObjects(git, ids)).map((bytes) => bytes?.length ?? 0);
  return new Set(
    edited.filter((_, at) => (sizes[2 * at + 1] ?? 0) * 10 < (sizes[2 * at] ?? 0)).map(({ path }) => path),
  );
}

/** Points out work that deletes more than half of the files of `base`, not counting those that are `isReserved`. */
export async function findMassDeletion(
  git: Git,
  base: string,
  changes: readonly Change[],
  specText: string,
  isReserved: (path: string) => boolean,
): Promise<Attention[]> {
  if (changes.length < MANY_FILES && deletedUnasked(changes, specText).length < 2) return [];
  const files = splitNul(await git(["ls-tree", "-r", "-z", "--name-only", base])).filter((path) => !isReserved(path));
  if (changes.length * 2 <= files.length) return [];
  const deleted = deletedUnasked(changes, specText, await findGutted(git, changes));
  if (deleted.length < 2 || deleted.length * 2 <= files.length) return [];
  const message = `Deletes or empties ${deleted.length} of the project's ${files.length} files, which the spec does not name: ${listOf(deleted, 5)}.`;
  return [{ code: "deletes-most", message }];
}
