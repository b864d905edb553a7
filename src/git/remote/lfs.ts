import { createHash } from "node:crypto";
import { cpSync, createReadStream, lstatSync } from "node:fs";
import { join, resolve } from "node:path";
import { listIfThere } from "../../common/files.js";
import type { Secret } from "../../process/secrets.js";
import type { Repository } from "../repository.js";

// For a file in Git LFS a commit holds only a pointer. The content must go wherever the commit goes, and git's own
// way to see to that is a hook, which Arial does not run.

export interface LfsFile {
  readonly path: string;
  /** The SHA-256 of its content. */
  readonly oid: string;
  /** Where the content is, unless this machine lacks it. */
  readonly content: string | undefined;
}

const POINTER =
  /^\w+ blob \d+ (.*)\nversion https:\/\/git-lfs\.github\.com\/spec\/v1\n(?:ext-.*\n)*oid sha256:([0-9a-f]{64})\n/gm;

/** The files in Git LFS that the commits of `range` add or change. */
export async function listLfsFiles(repo: Repository, range: readonly string[]): Promise<LfsFile[]> {
  const small = await repo.git(["rev-list", "--objects", "--filter=blob:limit=1024", ...range, "--"]);
  if (!small) return [];
  const format = "--batch=%(objectname) %(objecttype) %(objectsize) %(rest)";
  const pointers = [...(await repo.git(["cat-file", format], { input: `${small}\n` })).matchAll(POINTER)];
  if (pointers.length === 0) return [];
  const placeOf = await openStore(repo);
  return pointers.map(([, path = "", oid = ""]) => ({
    path,
    oid,
    content: isFile(placeOf(oid)) ? placeOf(oid) : undefined,
  }));
}

/** The first of `files` whose content holds a secret, which a look at the commits cannot show. */
export async function findSecretIn(
  files: readonly LfsFile[],
  secrets: readonly Secret[],
): Promise<LfsFile | undefined> {
  const overlap = Math.max(1, ...secrets.map(({ value }) => Buffer.byteLength(value)));
  for (const file of files) {
    let window = Buffer.alloc(0);
    for await (const chunk of file.content ? createReadStream(file.content) : []) {
      window = Buffer.concat([window.subarray(-overlap), chunk]);
      if (secrets.some(({ value }) => window.includes(value))) return file;
    }
  }
  return undefined;
}

export function exportLfsFiles(files: readonly LfsFile[], folder: string): void {
  for (const { oid, content } of files) if (content) cpSync(content, join(folder, oid));
}

/** Takes in what `exportLfsFiles` wrote. Each content is filed under its own hash, whatever its name says. */
export async function importLfsFiles(repo: Repository, folder: string): Promise<void> {
  const files = listIfThere(folder).map((name) => join(folder, name));
  if (files.length === 0) return;
  const placeOf = await openStore(repo);
  for (const file of files.filter(isFile)) {
    const hash = createHash("sha256");
    for await (const chunk of createReadStream(file)) hash.update(chunk);
    cpSync(file, placeOf(hash.digest("hex")));
  }
}

const isFile = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false })?.isFile() === true;

async function openStore({ git, commonDir }: Repository): Promise<(oid: string) => string> {
  const store = resolve(commonDir, await git.once(["config", "--default=lfs", "--get", "lfs.storage"]));
  return (oid) => join(store, "objects", oid.slice(0, 2), oid.slice(2, 4), oid);
}
