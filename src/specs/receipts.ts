import * as z from "zod";
import { parseJson } from "../common/files.js";
import { fail, ok, type Result } from "../common/result.js";
import { safeName } from "../common/text.js";
import type { Git } from "../git/git.js";
import { writeObject } from "../git/objects.js";
import { readFolder, type TreeEdit } from "../git/trees.js";
import type { Spec, SpecSet } from "./spec.js";

export const RECEIPTS_FOLDER = ".arial/done";
const VERSION = 1;

const receiptSchema = z.object({ version: z.literal(VERSION), id: z.string(), spec: z.string(), hash: z.string() });

export interface Receipt extends Readonly<z.infer<typeof receiptSchema>> {
  /** Where the receipt itself is. */
  readonly file: string;
}

/** The receipts that `commit` holds. Taking an unreadable one for missing would pay for its spec again. */
export async function readReceipts(git: Git, commit: string): Promise<Result<Receipt[]>> {
  const receipts: Receipt[] = [];
  for (const { path, bytes } of await readFolder(git, commit, RECEIPTS_FOLDER, (path) => path.endsWith(".json"))) {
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
  const content: z.infer<typeof receiptSchema> = { version: VERSION, id: spec.id, spec: spec.path, hash: spec.hash };
  const path = `${RECEIPTS_FOLDER}/${safeName(spec.id, spec.path)}.json`;
  const written = {
    path,
    entry: { mode: "100644", id: await writeObject(git, "blob", `${JSON.stringify(content, null, 2)}\n`) },
  };
  return earlier && earlier.file !== path ? [{ path: earlier.file }, written] : [written];
}
