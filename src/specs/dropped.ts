import * as z from "zod";
import { parseJson } from "../common/files.js";
import { safeName } from "../common/text.js";
import type { Git } from "../git/git.js";
import { writeObject } from "../git/objects.js";
import { listFiles, readFiles, type TreeEdit, type TreeFile } from "../git/trees.js";
import type { Spec } from "./spec.js";

export const DROPPED_FOLDER = ".arial/dropped";

const droppedSchema = z.object({ id: z.string(), spec: z.string(), hash: z.string() });

/** A version of a spec whose work is not wanted. Its file has the shape of a receipt. */
export type DroppedSpec = Readonly<z.infer<typeof droppedSchema>>;

export const droppedFileOf = ({ id, path }: Pick<Spec, "id" | "path">): string =>
  `${DROPPED_FOLDER}/${safeName(id, path)}.json`;

/** The change to a tree that records a spec as dropped. */
export async function droppedEdit(git: Git, { id, spec, hash }: DroppedSpec): Promise<TreeEdit> {
  const text = `${JSON.stringify({ version: 1, id, spec, hash }, null, 2)}\n`;
  const entry = { mode: "100644", id: await writeObject(git, "blob", text) };
  return { path: droppedFileOf({ id, path: spec }), entry };
}

/** The specs that these receipts, or files of dropped specs, stand for. */
export const parseDropped = async (git: Git, files: readonly TreeFile[]): Promise<DroppedSpec[]> =>
  (await readFiles(git, files)).flatMap(({ bytes }) => parseJson(bytes.toString(), droppedSchema) ?? []);

export const readDropped = async (git: Git, commit: string): Promise<DroppedSpec[]> =>
  parseDropped(git, await listFiles(git, commit, DROPPED_FOLDER));

/** Tells the specs that wait: they are as they were when dropped, perhaps renamed, and `only` does not name them. */
export function droppedAmong(
  dropped: readonly DroppedSpec[],
  exists: (path: string) => boolean,
  only: readonly string[],
): (spec: Spec) => boolean {
  const named = new Set(only.map((id) => id.normalize()));
  const paths = new Map<string, string[]>();
  for (const { hash, spec } of dropped) paths.set(hash, [...(paths.get(hash) ?? []), spec]);
  return ({ id, path, hash }) =>
    !named.has(id) && paths.get(hash)?.some((other) => other === path || !exists(other)) === true;
}
