import { createHash, randomUUID } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { endsWith, type Git, GitError } from "../git.js";

// Single objects, read and written through the batch modes of git.

/** Starts the name of each temporary file that Arial puts in `.git`. */
export const SCRATCH_PREFIX = "arial-scratch-";

/** The id of what `revision` names, if it names anything. */
export async function findId(git: Git, revision: string): Promise<string | undefined> {
  const reply = await git.ask(
    ["cat-file", "--batch-check=%(objectname)"],
    `${revision.replaceAll("\n", " ")}\n`,
    endsWith("\n"),
  );
  return /^[0-9a-f]+(?=\n)/.exec(reply.toString())?.[0];
}

export async function treeIdOf(git: Git, revision: string): Promise<string> {
  const id = await findId(git, `${revision}^{tree}`);
  if (!id) throw new GitError(["cat-file"], `${revision} is not in the repository`);
  return id;
}

/** The content of each object, or nothing for one that is missing. A name may be `<commit>:<path>`. */
export async function readObjects(git: Git, names: readonly string[]): Promise<(Buffer | undefined)[]> {
  if (names.length === 0) return [];
  const spans: ([start: number, end: number] | undefined)[] = [];
  let offset = 0;
  // Each reply is `<id> <type> <size>`, the content, and a newline; or `<name> missing`.
  function isWhole(reply: Buffer): boolean {
    while (spans.length < names.length) {
      const start = reply.indexOf("\n", offset) + 1;
      if (start === 0) return false;
      const size = /^[0-9a-f]+ \w+ (\d+)\n$/.exec(reply.toString("latin1", offset, start))?.[1];
      spans.push(size ? [start, start + Number(size)] : undefined);
      offset = size ? start + Number(size) + 1 : start;
    }
    return reply.length >= offset;
  }
  const reply = await git.ask(["cat-file", "--batch"], `${names.join("\n")}\n`, isWhole);
  return spans.map((span) => span && reply.subarray(...span));
}

export async function readObject(git: Git, id: string): Promise<Buffer> {
  const [content] = await readObjects(git, [id]);
  if (!content) throw new GitError(["cat-file"], `${id} is not in the repository`);
  return content;
}

/** The id that git gives `content`. `anyId` tells which hash this repository uses. */
export const blobIdOf = (content: string, anyId: string): string =>
  createHash(anyId.length === 64 ? "sha256" : "sha1")
    .update(`blob ${Buffer.byteLength(content)}\0${content}`)
    .digest("hex");

export async function writeObject(
  git: Git,
  type: "blob" | "tree" | "commit",
  content: string | Buffer,
): Promise<string> {
  const file = join(
    await git.once(["rev-parse", "--path-format=absolute", "--git-common-dir"]),
    SCRATCH_PREFIX + randomUUID(),
  );
  try {
    writeFileSync(file, content);
    const args = ["hash-object", "-w", "-t", type, "--no-filters", "--stdin-paths"];
    return (await git.ask(args, `${file}\n`, endsWith("\n"))).toString().trim();
  } finally {
    rmSync(file, { force: true });
  }
}

/** What `git commit-tree --no-gpg-sign` makes. `parents` are ids. */
export async function commitTree(git: Git, tree: string, parents: readonly string[], message: string): Promise<string> {
  const now = String(Math.floor(Date.now() / 1000));
  const who = async (role: string): Promise<string> =>
    `${role} ${(await git.once(["var", `GIT_${role.toUpperCase()}_IDENT`])).replace(/\b\d+(?= \S+$)/, now)}`;
  const head = [
    `tree ${await treeIdOf(git, tree)}`,
    ...parents.map((parent) => `parent ${parent}`),
    await who("author"),
    await who("committer"),
  ];
  return writeObject(git, "commit", `${head.join("\n")}\n\n${message}\n`);
}

const SAME_EVERYWHERE = Object.fromEntries(
  ["AUTHOR", "COMMITTER"].flatMap((role) => [
    [`GIT_${role}_DATE`, "2000-01-01T00:00:00Z"],
    [`GIT_${role}_NAME`, "Arial"],
    [`GIT_${role}_EMAIL`, "arial@localhost"],
  ]),
);

/** A commit that is never pushed, and has the same id on every machine. `files` is a tree or a commit. */
export function standInCommit(git: Git, files: string, parents: readonly string[]): Promise<string> {
  const args = ["commit-tree", "--no-gpg-sign", ...parents.flatMap((parent) => ["-p", parent]), "-m", "Stand-in"];
  return git([...args, `${files}^{tree}`], { env: SAME_EVERYWHERE });
}

export const haveSameFiles = async (git: Git, a: string, b: string): Promise<boolean> =>
  (await treeIdOf(git, a)) === (await treeIdOf(git, b));
