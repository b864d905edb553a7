import { posix } from "node:path";
import * as z from "zod";
import { type ProvenTest, provenTestSchema } from "../common/evidence.js";
import { parseJson } from "../common/files.js";
import { fail, ok, type Result } from "../common/result.js";
import { blobIdOf, findId, readObjects, writeObject } from "../git/content/objects.js";
import { listFiles, readFiles, type TreeEdit } from "../git/content/trees.js";
import type { Git } from "../git/git.js";
import { droppedFileOf } from "./dropped.js";
import { isRenumbered } from "./identity.js";
import { isRecordFile, recordEdits, recordFile, recordText } from "./records.js";
import { placeOf, type Spec, type SpecSet } from "./spec.js";

export const RECEIPTS_FOLDER = ".arial/done";
const VERSION = 1;

const receiptSchema = z.object({
  version: z.literal(VERSION),
  id: z.string(),
  spec: z.string(),
  hash: z.string(),
  succeeds: z.string().optional(),
  /** The id of a later spec that has taken away tests of this one on purpose. */
  supersededBy: z.string().optional(),
  tests: z.array(provenTestSchema).optional(),
});

export interface Receipt extends Readonly<z.infer<typeof receiptSchema>> {
  /** Where the receipt itself is. */
  readonly file: string;
}

const receiptOf = ({ id, path, hash, succeeds }: Spec): z.infer<typeof receiptSchema> => ({
  version: VERSION,
  id,
  spec: path,
  hash,
  succeeds,
});

/** The first release hashed ticks and notes along with the rest. Its receipts are known by their name. */
export const isOfFirstRelease = ({ file }: Receipt): boolean => file.endsWith(".json");

/**
 * The receipts that `commit` holds. Taking an unreadable one for missing would pay for its spec again. Most are
 * just what one of the `likely` specs would get, and are known by their object's id without being read.
 */
export async function readReceipts(git: Git, commit: string, likely: readonly Spec[] = []): Promise<Result<Receipt[]>> {
  const files = (await listFiles(git, commit, RECEIPTS_FOLDER)).filter(({ path }) => isRecordFile(path));
  const [any] = files;
  const known = new Map(any && likely.map((spec) => [blobIdOf(recordText(receiptOf(spec)), any.id), receiptOf(spec)]));
  const receipts = files.flatMap(({ id, path }): Receipt[] => {
    const receipt = known.get(id);
    return receipt ? [{ ...receipt, file: path }] : [];
  });
  const others = files.filter(({ id }) => !known.has(id));
  for (const { path, bytes } of await readFiles(git, others)) {
    const receipt = parseJson(bytes.toString(), receiptSchema);
    if (receipt) receipts.push({ ...receipt, file: path });
    else if (parseJson(bytes.toString(), z.object({ version: z.number().gt(VERSION) }))) {
      return fail(`The receipt ${path} was written by a newer Arial. Upgrade Arial.`);
    } else {
      return fail(`The receipt ${path} is damaged. Restore it from git's history, or delete it to run its spec again.`);
    }
  }
  return ok(receipts);
}

/**
 * Each spec's receipt: its own, or one whose spec is gone and that has its text (it was renamed or renumbered) or its id
 * (it was moved and edited). A spec is up to date when that receipt has its hash.
 */
export function matchReceipts({ specs, exists }: SpecSet, receipts: readonly Receipt[]): Map<Spec, Receipt> {
  const paths = new Set(specs.map((spec) => spec.path));
  const isOrphan = ({ spec }: Receipt): boolean => !paths.has(spec) && !exists(spec);
  const isTask = ({ spec }: Receipt): boolean => placeOf(spec) !== spec;
  const matched = new Map<Spec, Receipt>();
  const free = new Set(receipts);

  /** A receipt is known by one key, and a spec by any of several. */
  function pair(
    keyOf: (receipt: Receipt) => string | false,
    keysOf: (spec: Spec) => readonly string[],
    isCurrent = false,
  ): void {
    const byKey = new Map<string | false, Receipt[]>();
    for (const receipt of free) {
      const key = keyOf(receipt);
      if (key) byKey.set(key, [...(byKey.get(key) ?? []), receipt]);
    }
    for (const spec of byKey.size > 0 ? specs.filter((each) => !matched.has(each)) : []) {
      const isMine = (receipt: Receipt): boolean =>
        !spec.succeeds || receipt.succeeds === spec.succeeds || (isCurrent && isOfFirstRelease(receipt));
      const found = keysOf(spec).flatMap((key) => byKey.get(key) ?? []);
      const receipt = found.find((each) => free.has(each) && isMine(each));
      if (!receipt) continue;
      free.delete(receipt);
      matched.set(spec, isCurrent && receipt.hash !== spec.hash ? { ...receipt, hash: spec.hash } : receipt);
    }
  }
  const byText = (receipt: Receipt): string => (isOrphan(receipt) ? receipt.hash : `${receipt.hash} ${receipt.spec}`);
  const former = ({ formerly }: Spec): string[] =>
    formerly?.().flatMap(({ path, hash }) => [`${hash} ${path}`, hash]) ?? [];
  pair(
    ({ spec, hash }) => `${hash} ${spec}`,
    ({ path, hash }) => [`${hash} ${path}`],
    true,
  );
  pair(byText, ({ hash }) => [hash], true);
  pair((receipt) => isOfFirstRelease(receipt) && byText(receipt), former, true);
  // Tasks of one list trade their numbers.
  pair(
    (receipt) => isTask(receipt) && `${receipt.hash} ${posix.dirname(receipt.spec)}`,
    ({ path, hash }) => [`${hash} ${posix.dirname(path)}`],
    true,
  );
  const receiptPaths = new Set(receipts.map(({ spec }) => spec));
  const orphans = [...free].filter(isOrphan);
  pair(
    (receipt) => isOrphan(receipt) && receipt.file,
    (spec) => (receiptPaths.has(spec.path) ? [] : orphans.flatMap((one) => (isRenumbered(spec, one) ? one.file : []))),
    true,
  );
  pair(
    ({ spec }) => spec,
    ({ path }) => [path],
  );
  pair(
    (receipt) => isOrphan(receipt) && receipt.id,
    ({ id }) => [id],
  );
  return matched;
}

/** Whether `earlier` has a receipt for `spec` that `later` lacks. */
export async function hasLostReceipt(git: Git, { id, path }: Spec, earlier: string, later: string): Promise<boolean> {
  const file = recordFile(RECEIPTS_FOLDER, { id, spec: path });
  return !!(await findId(git, `${earlier}:${file}`)) && !(await findId(git, `${later}:${file}`));
}

/** The changes to a tree that record `spec` as implemented, in place of its `earlier` receipt. */
export async function receiptEdits(
  git: Git,
  spec: Spec,
  earlier?: Receipt,
  tests: readonly ProvenTest[] = earlier?.tests ?? [],
): Promise<TreeEdit[]> {
  const written = await recordEdits(git, RECEIPTS_FOLDER, { ...receiptOf(spec), tests });
  const isReplaced = earlier && !written.some(({ path }) => path === earlier.file);
  return [...(isReplaced ? [{ path: earlier.file }] : []), ...written, { path: droppedFileOf(spec) }];
}

export async function readReceiptIn(git: Git, tree: string, file: string): Promise<Receipt | undefined> {
  const receipt = parseJson((await readObjects(git, [`${tree}:${file}`]))[0]?.toString(), receiptSchema);
  return receipt && { ...receipt, file };
}

/** The change to a tree that gives a receipt other tests. */
export async function amendReceipt(
  git: Git,
  { file, tests: _, ...receipt }: Receipt,
  changes: Pick<Receipt, "supersededBy" | "tests">,
): Promise<TreeEdit> {
  return {
    path: file,
    entry: { mode: "100644", id: await writeObject(git, "blob", recordText({ ...receipt, ...changes })) },
  };
}
