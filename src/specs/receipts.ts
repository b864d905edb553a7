import * as z from "zod";
import { parseJson } from "../common/files.js";
import { fail, ok, type Result } from "../common/result.js";
import { safeName } from "../common/text.js";
import type { Git } from "../git/git.js";
import { blobIdOf, writeObject } from "../git/objects.js";
import { listFiles, readFiles, type TreeEdit } from "../git/trees.js";
import { droppedFileOf } from "./dropped.js";
import type { Spec, SpecSet } from "./spec.js";

export const RECEIPTS_FOLDER = ".arial/done";
const VERSION = 1;

const receiptSchema = z.object({ version: z.literal(VERSION), id: z.string(), spec: z.string(), hash: z.string() });

export interface Receipt extends Readonly<z.infer<typeof receiptSchema>> {
  /** Where the receipt itself is. */
  readonly file: string;
}

const receiptOf = ({ id, path, hash }: Spec): z.infer<typeof receiptSchema> => ({
  version: VERSION,
  id,
  spec: path,
  hash,
});
const textOf = (spec: Spec): string => `${JSON.stringify(receiptOf(spec), null, 2)}\n`;

/**
 * The receipts that `commit` holds. Taking an unreadable one for missing would pay for its spec again. Most are
 * just what one of the `likely` specs would get, and are known by their object's id without being read.
 */
export async function readReceipts(git: Git, commit: string, likely: readonly Spec[] = []): Promise<Result<Receipt[]>> {
  const files = (await listFiles(git, commit, RECEIPTS_FOLDER)).filter(({ path }) => path.endsWith(".json"));
  const [any] = files;
  const known = new Map(any && likely.map((spec) => [blobIdOf(textOf(spec), any.id), receiptOf(spec)]));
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
 * Each spec's receipt: its own, or one whose spec is gone and that has its text (it was renamed) or its id
 * (it was moved and edited). A spec is up to date when that receipt has its hash.
 */
export function matchReceipts({ specs, exists }: SpecSet, receipts: readonly Receipt[]): Map<Spec, Receipt> {
  const paths = new Set(specs.map((spec) => spec.path));
  const own = receipts.filter((receipt) => paths.has(receipt.spec));
  const orphans = receipts.filter((receipt) => !paths.has(receipt.spec) && !exists(receipt.spec));
  const matched = new Map<Spec, Receipt>();
  const taken = new Set<Receipt>();

  function pair(candidates: readonly Receipt[], key: (of: { id: string; path: string; hash: string }) => string): void {
    const free = new Map<string, Receipt[]>();
    for (const receipt of candidates.filter((candidate) => !taken.has(candidate))) {
      const name = key({ ...receipt, path: receipt.spec });
      free.set(name, [...(free.get(name) ?? []), receipt]);
    }
    for (const spec of specs) {
      const receipt = matched.has(spec) ? undefined : free.get(key(spec))?.shift();
      if (!receipt) continue;
      matched.set(spec, receipt);
      taken.add(receipt);
    }
  }
  pair(own, ({ path, hash }) => `${hash} ${path}`);
  pair(orphans, ({ hash }) => hash);
  pair(own, ({ path }) => path);
  pair(orphans, ({ id }) => id);
  return matched;
}

/** The changes to a tree that record `spec` as implemented, in place of its `earlier` receipt. */
export async function receiptEdits(git: Git, spec: Spec, earlier?: Receipt): Promise<TreeEdit[]> {
  const path = `${RECEIPTS_FOLDER}/${safeName(spec.id, spec.path)}.json`;
  const written = { path, entry: { mode: "100644", id: await writeObject(git, "blob", textOf(spec)) } };
  const edits = [written, { path: droppedFileOf(spec) }];
  return earlier && earlier.file !== path ? [{ path: earlier.file }, ...edits] : edits;
}
