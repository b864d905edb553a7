import { randomUUID } from "node:crypto";
import { fail, ok, type Result } from "../../common/result.js";
import type { FileUpload, Forge, MadeCommit } from "../../forge/forge.js";
import { haveSameFiles, readObject, treeIdOf } from "../../git/content/objects.js";
import { diffTrees } from "../../git/content/trees.js";
import { type Commit, listCommits } from "../../git/history/commits.js";
import { explainPush, NEXT_RUN, type Refusal, refusalOf } from "../../git/remote/remote-refusals.js";
import type { Remade } from "../../git/remote/remote-target.js";
import type { Link } from "../link.js";

export const UNSIGNED =
  "GitHub does not sign commits for this token. It does for the job's and for an app's, but not for a personal one. Use such a token, or have git sign with a key of yours (commit.gpgsign).";

const cannotSign = ({ name }: Forge): Result<never> =>
  fail(`${name} does not sign commits for Arial. Have git sign with a key of yours (commit.gpgsign).`);

/** Has GitHub make a commit that nothing points to, and gives that: it shows whether, and as whom, GitHub signs. */
export async function trySigning({ repo, forge }: Link, pushed: string): Promise<Result<MadeCommit>> {
  const tree = await treeIdOf(repo.git, pushed);
  return (
    forge.signing?.createCommit({ message: "Check that GitHub signs for this token", tree, parents: [pushed] }) ??
    cannotSign(forge)
  );
}

/** It is no branch, so no branch's rules apply to it and no workflow starts. */
const scratchRef = (): string => `refs/arial/${randomUUID()}`;

export interface Signing {
  readonly branch: string;
  readonly to: string;
  /** Commits that stay as they are, with their history. */
  readonly kept: readonly string[];
  /** Who GitHub names as the author. */
  readonly signer?: MadeCommit["author"];
}

/** Has GitHub make each new commit again, from the id of its tree, so that modes, links and merges carry over. */
export async function signCommits(link: Link, signing: Signing): Promise<Result<Remade, Refusal>> {
  const { repo, remote } = link;
  const { branch, to, kept } = signing;
  const scratch = scratchRef();
  const sent = await remote.pushRef(scratch, to);
  if (!sent.ok && explainPush(branch, sent.error).byContent) return fail(refusalOf(branch, sent.error));
  const commits = await listCommits(repo.git, to, "--not", ...kept, "--");
  const remade = await remake(link, commits, signing, !sent.ok).finally(() => sent.ok && remote.pushRef(scratch, ""));
  return remade.ok
    ? remade
    : fail({ problem: { code: "git", message: `${remade.error} ${NEXT_RUN}` }, byContent: false });
}

async function remake(
  link: Link,
  commits: readonly Commit[],
  { signer }: Signing,
  uploads: boolean,
): Promise<Result<Remade>> {
  const { repo, forge } = link;
  const self = (await repo.git.once(["var", "GIT_COMMITTER_IDENT"])).replace(/ \d+ \S+$/, "");
  const remade = new Map<string, string>();
  for (const commit of commits) {
    const tree = uploads ? await upload(link, commit) : ok(await treeIdOf(repo.git, commit.id));
    if (!tree.ok) return tree;
    const parents = commit.parents.map((parent) => remade.get(parent) ?? parent);
    const message = messageFor(commit, self, signer ? `${signer.name} <${signer.email}>` : self);
    const made = (await forge.signing?.createCommit({ message, tree: tree.value, parents })) ?? cannotSign(forge);
    if (!made.ok) return made;
    if (!made.value.isSigned) return fail(UNSIGNED);
    remade.set(commit.id, made.value.id);
  }
  const obtained = await obtainMade(link, [...remade.values()].at(-1));
  if (!obtained.ok) return obtained;
  for (const [own, signed] of remade) {
    if (await haveSameFiles(repo.git, own, signed)) continue;
    return fail(
      `The commit that GitHub made, ${signed}, does not have the files that were verified. It is not pushed.`,
    );
  }
  return ok(remade);
}

/** With git's older protocol, a server hands out only what a ref points to. */
async function obtainMade({ remote, forge }: Link, commit?: string): Promise<Result<unknown>> {
  if (!commit || (await remote.obtain([commit])).ok) return ok();
  const scratch = scratchRef();
  const named = (await forge.signing?.createRef(scratch, commit)) ?? cannotSign(forge);
  return named.ok ? remote.obtain([commit]).finally(() => remote.pushRef(scratch, "")) : named;
}

/** GitHub signs only as the token's owner. So that is who signs off, and another author is named in the message. */
function messageFor({ message, author, email }: Commit, self: string, signer: string): string {
  const [text, by] = [message.trimEnd(), `${author} <${email}>`];
  if (by === self || by === signer) return text.replace(`\nSigned-off-by: ${self}`, () => `\nSigned-off-by: ${signer}`);
  return `${text}${/\n[\w-]+: .*$/.test(text) ? "" : "\n"}\nCo-authored-by: ${by}`;
}

/** Where nothing unsigned may be pushed at all, a commit's files go through the API one by one. */
async function upload({ repo: { git }, forge }: Link, { id, parents: [parent = id] }: Commit): Promise<Result<string>> {
  const files = (await diffTrees(git, parent, id)).map(
    ({ path, before, after }): FileUpload => ({
      path,
      mode: (after ?? before)?.mode ?? "",
      id: after?.id,
      read: after && after.mode !== "160000" ? () => readObject(git, after.id) : undefined,
    }),
  );
  // A file can take the place of a folder only once that is gone.
  files.sort((a, b) => Number(Boolean(a.id)) - Number(Boolean(b.id)));
  return forge.signing?.createTree(await treeIdOf(git, parent), files) ?? cannotSign(forge);
}
