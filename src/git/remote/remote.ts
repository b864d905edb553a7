import { existsSync } from "node:fs";
import { join } from "node:path";
import { fail, ok, type Result } from "../../common/result.js";
import { retry } from "../../common/retry.js";
import type { Environment } from "../../process/environment.js";
import { findSecrets } from "../../process/secrets.js";
import type { GitConfig } from "../git.js";
import { branchRef, resolveCommit } from "../refs.js";
import type { Repository } from "../repository.js";
import { uploadLfsFiles } from "./lfs-upload.js";
import { excerptOf, isPassing, isUnauthorized, type Refusal } from "./remote-refusals.js";

/** The repository's `origin`. */
export interface Remote {
  readonly url: string;
  /** The commit of each branch, or nothing for one that is not there. Their whole history is then local. */
  fetch(...branches: string[]): Promise<Result<(string | undefined)[]>>;
  /** The names of the refs in a folder, such as `refs/tags/`. */
  listRefs(folder: string): Promise<Result<string[]>>;
  /** The commit of every branch. None is made local. */
  list(): Promise<Result<Map<string, string>>>;
  /** Moves origin's branch in this clone, as a fetch would. */
  track(branch: string, commit: string): Promise<unknown>;
  /** Nothing if the remote does not say. */
  defaultBranch(): Promise<string | undefined>;
  /** Makes these commits local, with their history. */
  obtain(commits: readonly string[]): Promise<Result<void>>;
  /** Fetches the files of these commits and of their history that a partial clone has left out. */
  fillIn(commits: readonly string[]): Promise<Result<void>>;
  /**
   * Moves the branch only if it is at `expected`, or missing where that is not given. An empty `commit` deletes it.
   * A failure holds git's words.
   */
  push(branch: string, expected: string | undefined, commit: string, ...flags: string[]): Promise<Result<void>>;
  /** Creates a ref that is no branch, or with an empty `commit` deletes it. */
  pushRef(ref: string, commit: string): Promise<Result<unknown>>;
  /** Uploads the files in Git LFS that `commit` would add to the remote. It comes before the push. */
  pushLfsFiles(commit: string): Promise<Result<void, Refusal>>;
}

/** What follows "basic" in the header that carries `token`. */
export const basicCredential = (token: string): string => Buffer.from(`x-access-token:${token}`).toString("base64");

/** The address is read once, before any agent could have changed the config, and the token goes nowhere else. */
export async function openRemote(
  repo: Repository,
  env: Environment,
  token: string,
  signal: AbortSignal,
): Promise<Result<Remote>> {
  const named = await repo.git.attempt(["remote", "get-url", "origin"]);
  if (named.code !== 0)
    return fail('The repository has no remote "origin". Add it with "git remote add origin <url>".');
  const url = named.stdout
    .toString()
    .trim()
    .replace(/^(https?:\/\/)[^/]*@/, "$1");
  const git = repo.git.with({ config: configFor(url, token), signal });

  function talk(args: readonly string[], input?: string): Promise<Result<string>> {
    async function attempt(): Promise<Result<string>> {
      const { code, stdout, stderr } = await git.attempt(args, { input });
      return code === 0 ? ok(stdout.toString()) : fail(stderr.trim());
    }
    return retry(attempt, isPassing, { signal });
  }

  function unreadable(output: string): Result<never> {
    const advice = isUnauthorized(output)
      ? "The token was not accepted: it may have expired."
      : isPassing(output)
        ? "Run again once it answers as it should."
        : 'Check that the token has the permission "contents: read".';
    return fail(`git cannot fetch from ${url}. ${advice}\n${excerptOf(output)}`);
  }

  async function obtain(commits: readonly string[]): Promise<Result<void>> {
    // Branches that were fetched apart into a shallow clone have no merge base.
    const isShallow = existsSync(join(repo.commonDir, "shallow"));
    const wanted: string[] = [];
    for (const commit of commits) if (isShallow || !(await resolveCommit(repo.git, commit))) wanted.push(commit);
    if (wanted.length === 0) return ok();
    const fetched = await talk([...FETCH, ...(isShallow ? ["--unshallow"] : []), "--", url, ...wanted]);
    return fetched.ok ? ok() : unreadable(fetched.error);
  }

  async function fillIn(commits: readonly string[]): Promise<Result<void>> {
    const objects = await repo.git(["rev-list", "--objects", "--quiet", "--missing=print", ...commits, "--"]);
    const missing = objects.match(/(?<=^\?)\w+/gm);
    if (!missing) return ok();
    // Told which commits are here, the remote would take their files to be here too.
    const args = ["-c", "fetch.negotiationAlgorithm=noop", ...FETCH, "--stdin", "--", url];
    const fetched = await talk(args, `${missing.join("\n")}\n`);
    return fetched.ok ? ok() : unreadable(fetched.error);
  }

  const track = (branch: string, commit: string): Promise<unknown> =>
    repo.git.attempt(["update-ref", "-m", "arial", `refs/remotes/origin/${branch}`, commit]);

  async function list(...branches: string[]): Promise<Result<Map<string, string>>> {
    const listed = await talk(["ls-remote", "--heads", "--", url, ...branches.map(branchRef)]);
    if (!listed.ok) return unreadable(listed.error);
    const lines = listed.value.matchAll(/^(\w+)\trefs\/heads\/(.+)$/gm);
    return ok(new Map([...lines].map(([, commit = "", branch = ""]) => [branch, commit])));
  }

  async function fetch(...branches: string[]): Promise<Result<(string | undefined)[]>> {
    const listed = await list(...branches);
    if (!listed.ok) return listed;
    const commits = branches.map((branch) => listed.value.get(branch));
    const obtained = await obtain(commits.filter((commit) => commit !== undefined));
    if (!obtained.ok) return obtained;
    await Promise.all(branches.map((branch, index) => commits[index] && track(branch, commits[index])));
    return ok(commits);
  }

  async function listRefs(folder: string): Promise<Result<string[]>> {
    const listed = await talk(["ls-remote", "--refs", "--", url, `${folder}*`]);
    return listed.ok
      ? ok(listed.value.split("\n").flatMap((line) => line.split("\t")[1] ?? []))
      : unreadable(listed.error);
  }

  async function defaultBranch(): Promise<string | undefined> {
    const listed = await talk(["ls-remote", "--symref", "--", url, "HEAD"]);
    return listed.ok ? /^ref: refs\/heads\/(.+)\tHEAD$/m.exec(listed.value)?.[1] : undefined;
  }

  const push: Remote["push"] = async (branch, expected, commit, ...flags) => {
    const ref = branchRef(branch);
    const lease = `--force-with-lease=${ref}:${expected ?? ""}`;
    const pushed = await talk([...PUSH, lease, ...flags, "--", url, `${commit}:${ref}`]);
    if (pushed.ok && commit && !flags.includes("--dry-run")) await track(branch, commit);
    return pushed.ok ? ok() : pushed;
  };

  return ok({
    url,
    fetch,
    list,
    track,
    listRefs,
    defaultBranch,
    obtain,
    fillIn,
    push,
    pushRef: (ref, commit) => talk([...PUSH, "--", url, `${commit}:${ref}`]),
    pushLfsFiles: (commit) =>
      uploadLfsFiles(repo, commit, findSecrets(env), (ids) => talk(["lfs", "push", "--object-id", url, ...ids])),
  });
}

const FETCH = ["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--no-recurse-submodules"];
const PUSH = ["push", "--quiet", "--no-verify", "--no-follow-tags", "--no-signed", "--no-recurse-submodules"];

function configFor(url: string, token: string): GitConfig {
  if (!/^https?:/.test(url)) return [];
  return [
    // The empty value drops a header that actions/checkout has persisted. GitHub refuses a request with two.
    [`http.${url}.extraheader`, ""],
    [`http.${url}.extraheader`, `AUTHORIZATION: basic ${basicCredential(token)}`],
    // These are programs, and would inherit the token.
    ["credential.helper", ""],
    ["core.askPass", ""],
    ["http.lowSpeedLimit", "1"],
    ["http.lowSpeedTime", "300"],
  ];
}

/** Whether git's config holds a credential, which anything that runs in a worktree can then read. */
export async function holdsCredentials({ git }: Repository): Promise<boolean> {
  const { stdout } = await git.attempt(["config", "--get-regexp", String.raw`^(http\..*extraheader|remote\..*\.url)$`]);
  return /extraheader authorization:|https?:\/\/[^/\s:]*:[^/\s]*@/i.test(stdout.toString());
}
