import * as z from "zod";
import { parseJson } from "../common/files.js";
import { readObjects } from "../git/content/objects.js";
import { listFiles, readFiles, type TreeEdit, type TreeFile } from "../git/content/trees.js";
import type { Git } from "../git/git.js";
import { isRenumbered } from "./identity.js";
import { recordEdits, recordFile } from "./records.js";
import type { Spec, SpecSet } from "./spec.js";

export const DROPPED_FOLDER = ".arial/dropped";

const droppedSchema = z.object({ id: z.string(), spec: z.string(), hash: z.string(), reason: z.string().optional() });

/** A version of a spec whose work is not wanted. Its file has the shape of a receipt. */
export interface DroppedSpec extends Readonly<z.infer<typeof droppedSchema>> {
  /** What became of its pull request, where that is the reason. It then has no file. */
  readonly cause?: string;
}

export const droppedFileOf = ({ id, path }: Pick<Spec, "id" | "path">): string =>
  recordFile(DROPPED_FOLDER, { id, spec: path });

/** The changes to a tree that record a spec as dropped. */
export const droppedEdits = (git: Git, { id, spec, hash, reason }: DroppedSpec): Promise<TreeEdit[]> =>
  recordEdits(git, DROPPED_FOLDER, { id, spec, hash, reason });

/** The record that `commit` has of a drop of `spec`, in whichever version. It stays until a later try is merged. */
export async function readDropped(git: Git, commit: string, spec: Spec): Promise<DroppedSpec | undefined> {
  const [bytes] = await readObjects(git, [`${commit}:${droppedFileOf(spec)}`]);
  return parseJson(bytes?.toString(), droppedSchema);
}

/** The specs that these receipts, or files of dropped specs, stand for. */
export const parseDropped = async (git: Git, files: readonly TreeFile[]): Promise<DroppedSpec[]> =>
  (await readFiles(git, files)).flatMap(({ bytes }) => parseJson(bytes.toString(), droppedSchema) ?? []);

/**
 * Tells whether a spec waits: it is as it was when `commit` or `closed` had it dropped, perhaps renamed, and `only`
 * does not name it. Git is not asked until the first spec is.
 */
export function findDropped(
  git: Git,
  commit: string,
  { exists }: Pick<SpecSet, "exists">,
  only: readonly string[],
  closed: readonly DroppedSpec[] = [],
): (spec: Spec) => Promise<DroppedSpec | undefined> {
  const named = new Set(only.map((id) => id.normalize()));
  let byHash: Promise<Map<string, DroppedSpec[]>> | undefined;
  async function read(): Promise<Map<string, DroppedSpec[]>> {
    const found = new Map<string, DroppedSpec[]>();
    for (const one of [...(await parseDropped(git, await listFiles(git, commit, DROPPED_FOLDER))), ...closed]) {
      found.set(one.hash, [...(found.get(one.hash) ?? []), one]);
    }
    return found;
  }
  return async (own) => {
    if (named.has(own.id)) return undefined;
    byHash ??= read();
    const known = await byHash;
    if (known.size === 0) return undefined;
    const { path, hash, formerly } = own;
    // A receipt of the first release may have another hash for the same text.
    const hashes = [hash, ...(formerly?.() ?? []).map((former) => former.hash)];
    return (
      hashes.flatMap((one) => known.get(one) ?? []).find(({ spec }) => spec === path || !exists(spec)) ??
      [...known.values()].flat().find((one) => !exists(one.spec) && isRenumbered(own, one))
    );
  };
}

/** For the summary, where nobody has asked for this spec by name to be dropped. */
export const explainClosed = ({ id, path }: Spec, cause: string): string =>
  `${path} is dropped: ${cause}. To have it run again, edit it or set "only" to ${id}.`;
