import { existsSync } from "node:fs";
import { findId } from "./content/objects.js";
import { endsWith, type Git } from "./git.js";

export interface Branch {
  readonly name: string;
  readonly commit: string;
  /** The folder in which it is checked out, or empty. */
  readonly checkout: string;
}

export const branchRef = (name: string): string => `refs/heads/${name}`;

/** The local branches whose names match one of `patterns`, or lie below one. */
export async function listBranches(git: Git, ...patterns: string[]): Promise<Branch[]> {
  const format = "--format=%(refname:lstrip=2)%00%(objectname)%00%(worktreepath)";
  const lines = (await git(["for-each-ref", format, ...patterns.map(branchRef)])).split("\n").filter(Boolean);
  return lines.map((line) => {
    const [name = "", commit = "", checkout = ""] = line.split("\0");
    return { name, commit, checkout: existsSync(checkout) ? checkout : "" };
  });
}

export async function findBranch(git: Git, name: string): Promise<Branch | undefined> {
  return (await listBranches(git, name)).find((branch) => branch.name === name);
}

export const resolveCommit = (git: Git, revision: string): Promise<string | undefined> =>
  findId(git, `${revision}^{commit}`);

export async function mergeBase(git: Git, a: string, b: string): Promise<string | undefined> {
  return (await git.attempt(["merge-base", a, b])).stdout.toString().trim() || undefined;
}

export async function isAncestor(git: Git, ancestor: string, commit: string): Promise<boolean> {
  return ancestor === commit || (await git.attempt(["merge-base", "--is-ancestor", ancestor, commit])).code === 0;
}

async function changeRef(git: Git, change: string): Promise<void> {
  await git.ask(
    ["update-ref", "-m", "arial", "--stdin"],
    `start\noption no-deref\n${change}\ncommit\n`,
    endsWith("commit: ok\n"),
  );
}

const setRef = (git: Git, ref: string, commit: string): Promise<void> => changeRef(git, `update ${ref} ${commit}`);
export const setBranch = (git: Git, name: string, commit: string): Promise<void> =>
  setRef(git, branchRef(name), commit);
/** With `expected`, it fails if the branch is at another commit. */
export const deleteBranch = (git: Git, name: string, expected?: string): Promise<void> =>
  changeRef(git, `delete ${branchRef(name)}${expected ? ` ${expected}` : ""}`);

/** Why no branch can be created under this name, if none can. */
export async function refuseBranchName(git: Git, name: string): Promise<string | undefined> {
  const format = await git.attempt(["check-ref-format", branchRef(name)]);
  if (format.code !== 0 || name.startsWith("-") || name === "HEAD") {
    return `"${name}" is not a valid branch name. Choose another "branch".`;
  }
  const neighbours = await listBranches(git, name.split("/")[0] ?? name);
  const clash = neighbours.find((other) => other.name.startsWith(`${name}/`) || name.startsWith(`${other.name}/`));
  return clash && `git cannot have a branch ${name} beside the branch ${clash.name}. Choose another "branch".`;
}
