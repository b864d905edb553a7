import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { fail, ok, type Result } from "../common/result.js";
import { type Environment, gitEnvironment } from "../process/environment.js";
import { createGit, type Git, splitNul } from "./git.js";

export interface Repository {
  /** The top of the user's checkout. */
  readonly root: string;
  /** The `.git` folder that all worktrees share. */
  readonly commonDir: string;
  /** The checkout's own: the same, unless it is a linked worktree. */
  readonly gitDir: string;
  /** Where the checkout was when it was opened. Nothing before the first commit. */
  readonly head?: { readonly commit: string; readonly ref: string };
  readonly git: Git;
  /** Author and committer variables, where the user has set no identity. */
  readonly identity: Environment;
  readonly signsCommits: boolean;
  /** The name of the variable that marks this process's children. Git's have it with `_GIT` appended. */
  readonly mark: string;
}

export interface Identity {
  readonly name: string;
  readonly email: string;
}

const DEFAULT_IDENTITY: Identity = { name: "Arial", email: "arial@localhost" };
/** `merge-tree --write-tree` came with this version. */
const OLDEST_GIT = { major: 2, minor: 38 };

const PLACES = ["--path-format=absolute", "--show-toplevel", "--git-common-dir", "--git-dir"];

/** Finds the repository that `cwd` is in. Commits are made as `fallback` where git has no identity. */
export async function openRepository(
  cwd: string,
  env: Environment,
  fallback: Identity = DEFAULT_IDENTITY,
): Promise<Result<Repository>> {
  const mark = `ARIAL_RUN_${randomBytes(8).toString("hex")}`;
  const git = createGit({ cwd, env: { ...gitEnvironment(env), [`${mark}_GIT`]: "1" } });
  const [place, config] = await Promise.all([
    git.attempt(["rev-parse", ...PLACES, "HEAD", "--symbolic-full-name", "HEAD", "--"]),
    git.attempt([
      "config",
      "-z",
      "--get-regexp",
      String.raw`^((user|author|committer)\.(name|email)|commit\.gpgsign)$`,
    ]),
  ]);
  const [root, commonDir, gitDir, commit, ref] = place.stdout.toString().split("\n");
  // A git that is too old to know one of those flags prints it back.
  if (!root || !isAbsolute(root) || !commonDir || !gitDir) {
    return fail((await refuseGit(git)) ?? explainNoRepository(cwd, place.stderr));
  }

  const values = new Map(
    splitNul(config.stdout.toString()).map((entry) => [entry.split("\n")[0], entry.split("\n")[1] ?? "true"]),
  );
  const identity: Record<string, string> = {};
  for (const role of ["author", "committer"]) {
    for (const field of ["name", "email"] as const) {
      const variable = `GIT_${role}_${field}`.toUpperCase();
      const own = env[variable] || values.get(`${role}.${field}`) || values.get(`user.${field}`);
      if (!own && !(field === "email" && env.EMAIL)) identity[variable] = fallback[field];
    }
  }
  const signsCommits = /^(true|yes|on|1)$/i.test(values.get("commit.gpgsign") ?? "");
  const head = place.code === 0 && commit && ref ? { commit, ref } : undefined;
  return ok({
    root,
    commonDir,
    gitDir,
    head,
    git: git.with({ cwd: root, env: identity }),
    identity,
    signsCommits,
    mark,
  });
}

/** Why this git cannot merge for Arial, if it cannot. */
export async function refuseGit(git: Git): Promise<string | undefined> {
  const output = (await git.attempt(["version"])).stdout.toString();
  const wanted = `Install git ${OLDEST_GIT.major}.${OLDEST_GIT.minor} or later.`;
  const [version, major, minor] = /(\d{1,9})\.(\d+)\S*/.exec(output) ?? [];
  if (!version) return `git was not found on the PATH. ${wanted}`;
  const difference = Number(major) - OLDEST_GIT.major || Number(minor) - OLDEST_GIT.minor;
  return difference < 0 ? `git ${version} is too old. ${wanted}` : undefined;
}

function explainNoRepository(cwd: string, stderr: string): string {
  if (/not a git repository|work tree/.test(stderr)) {
    return `${cwd} is not in the checkout of a git repository. Change to one, or start one with "git init".`;
  }
  return `git cannot open the repository at ${cwd}:\n${stderr.trim()}`;
}

/** The branch that the checkout is on, and its commit. */
export function currentBranch({ head, gitDir }: Repository): Result<{ name: string; commit: string }> {
  if (!head) return fail('This branch has no commits yet. Make one with "git add" and "git commit", then run again.');
  const { commit, ref } = head;
  if (ref.startsWith("refs/heads/")) return ok({ name: ref.slice("refs/heads/".length), commit });
  if (["rebase-merge", "rebase-apply"].some((name) => existsSync(join(gitDir, name)))) {
    return fail("A rebase is under way. Finish or abort it, then run again.");
  }
  return fail(
    'HEAD is detached, so there is no branch to start from. Use "git switch <branch>" or "git switch -c <name>".',
  );
}
