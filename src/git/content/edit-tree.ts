import type { Git } from "../git.js";
import type { Repository } from "../repository.js";
import { readObject, treeIdOf, writeObject } from "./objects.js";
import type { TreeEdit, TreeEntry } from "./trees.js";

// A tree object is its entries in order, each `<mode> <name>\0<binary id>`. Names are bytes in any encoding, so
// they are held as Latin-1 here. Only the folders on the way to an edit are read, however large the repository.

const FOLDER = "40000";

/** The tree that `tree` becomes with `edits`. */
export async function editTree(
  { git }: Pick<Repository, "git">,
  tree: string,
  edits: readonly TreeEdit[],
): Promise<string> {
  const id = await treeIdOf(git, tree);
  if (edits.length === 0) return id;
  const asBytes = edits.map(({ path, entry }) => ({ path: Buffer.from(path).toString("latin1"), entry }));
  return (await editFolder(git, id, asBytes)) ?? writeObject(git, "tree", "");
}

/** Gives nothing for a folder that is left empty. */
async function editFolder(git: Git, id: string | undefined, edits: readonly TreeEdit[]): Promise<string | undefined> {
  const entries = id ? parseTree(await readObject(git, id), id.length / 2) : new Map<string, TreeEntry>();
  const below = new Map<string, TreeEdit[]>();
  for (const { path, entry } of edits) {
    const [name = "", ...rest] = path.split("/");
    if (rest.length > 0) {
      if (!below.has(name)) below.set(name, []);
      below.get(name)?.push({ path: rest.join("/"), entry });
    } else if (entry) entries.set(name, entry);
    else if (entries.get(name)?.mode !== FOLDER) entries.delete(name);
  }
  for (const [name, inner] of below) {
    const folder = entries.get(name)?.mode === FOLDER ? entries.get(name)?.id : undefined;
    const edited = await editFolder(git, folder, inner);
    if (edited) entries.set(name, { mode: FOLDER, id: edited });
    else if (folder) entries.delete(name);
  }
  return entries.size > 0 ? writeObject(git, "tree", formatTree(entries)) : undefined;
}

function parseTree(bytes: Buffer, idBytes: number): Map<string, TreeEntry> {
  const entries = new Map<string, TreeEntry>();
  for (let start = 0; start < bytes.length; ) {
    const [space, end] = [bytes.indexOf(0x20, start), bytes.indexOf(0, start)];
    const mode = bytes.toString("latin1", start, space).replace(/^0/, "");
    start = end + 1 + idBytes;
    entries.set(bytes.toString("latin1", space + 1, end), { mode, id: bytes.toString("hex", end + 1, start) });
  }
  return entries;
}

function formatTree(entries: ReadonlyMap<string, TreeEntry>): Buffer {
  // Git orders a folder as if its name ended in a slash.
  const keyed = [...entries].map(([name, { mode, id }]) => ({
    key: mode === FOLDER ? `${name}/` : name,
    name,
    mode,
    id,
  }));
  keyed.sort((a, b) => (a.key < b.key ? -1 : 1));
  return Buffer.concat(
    keyed.flatMap(({ name, mode, id }) => [Buffer.from(`${mode} ${name}\0`, "latin1"), Buffer.from(id, "hex")]),
  );
}
