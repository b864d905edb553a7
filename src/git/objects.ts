import { createHash, randomUUID } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { endsWith, type Git, GitError } from "./git.js";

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

export async function readObject(git: Git, id: string): Promise<Buffer> {
  // The reply is `<id> <type> <size>`, the content, and a newline; or `<id> missing`.
  const sizeIn = (reply: Buffer): number => Number(reply.toString("latin1", 0, reply.indexOf("\n")).split(" ")[2]);
  const isWhole = (reply: Buffer): boolean =>
    reply.includes("\n") && !(reply.length < reply.indexOf("\n") + sizeIn(reply) + 2);
  const reply = await git.ask(["cat-file", "--batch"], `${id}\n`, isWhole);
  if (Number.isNaN(sizeIn(reply))) throw new GitError(["cat-file"], reply.toString());
  return reply.subarray(reply.indexOf("\n") + 1, -1);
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
    `${role} ${(await git.once(["var", `GIT_${role.toUpperCase()}_IDENT`])).replace(/\d+(?= \S+$)/, now)}`;
  const head = [
    `tree ${await treeIdOf(git, tree)}`,
    ...parents.map((parent) => `parent ${parent}`),
    await who("author"),
    await who("committer"),
  ];
  return writeObject(git, "commit", `${head.join("\n")}\n\n${message}\n`);
}
