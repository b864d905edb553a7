import { safeName } from "../common/text.js";
import { findId, writeObject } from "../git/content/objects.js";
import type { TreeEdit } from "../git/content/trees.js";
import type { Git } from "../git/git.js";

// The files that Arial commits about a spec must pass the project's format checks, whatever those ask for. No layout
// of JSON suits them all. So the name ends in a way that no formatter knows, and no line is indented.

interface SpecRecord {
  readonly id: string;
  readonly spec: string;
  readonly hash: string;
  readonly tests?: readonly object[];
  readonly reason?: string;
}

const EDITORCONFIG = ".editorconfig";

export const recordFile = (folder: string, { id, spec }: Omit<SpecRecord, "hash">): string =>
  `${folder}/${safeName(id, spec)}.receipt`;

/** The first release named them `.json`. */
export const isRecordFile = (path: string): boolean => /\.(receipt|json)$/.test(path);

/** Every file that `recordEdits` may write. */
export const recordPaths = (folder: string, record: Omit<SpecRecord, "hash">): string[] => [
  recordFile(folder, record),
  `${folder}/${EDITORCONFIG}`,
];

/** Each field has a line, and so has each test. */
export function recordText({ tests = [], ...record }: SpecRecord): string {
  const fields = JSON.stringify({ version: 1, ...record }, null, 1).replace(/^ ("\w+":) /gm, "$1");
  const list = tests.map((test) => JSON.stringify(test)).join(",\n");
  return list ? `${fields.slice(0, -2)},\n"tests":[\n${list}\n]\n}\n` : `${fields}\n`;
}

/** The changes to a tree that put `record` in `folder`. EditorConfig applies to any name, so it is told to stop there. */
export async function recordEdits(git: Git, folder: string, record: SpecRecord): Promise<TreeEdit[]> {
  const write = async (path: string, text: string): Promise<TreeEdit> => ({
    path,
    entry: { mode: "100644", id: await writeObject(git, "blob", text) },
  });
  const own = await write(recordFile(folder, record), recordText(record));
  const hasRules = await findId(git, `HEAD:${EDITORCONFIG}`);
  return hasRules ? [own, await write(`${folder}/${EDITORCONFIG}`, "root = true\n")] : [own];
}
