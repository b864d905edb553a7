import { fail, ok, type Result } from "../common/result.js";
import type { Project } from "../engine/project.js";
import type { Connection } from "../forge/client.js";
import { connect } from "../forge/connect.js";
import { isAncestor } from "../git/refs.js";
import { openRemote } from "../git/remote/remote.js";
import type { Environment } from "../process/environment.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import { openOwnPull } from "../reconcile/lane.js";
import { findDeletedSpecs } from "../reconcile/pull/deleted-specs.js";
import { type Io, print, warn } from "./io.js";
import type { Course } from "./open-project.js";

/** The course of `run --pr`: the Action's, with the checkout's own specs, and kept work on local branches. */
export async function toPullRequest(
  io: Io,
  local: Project,
  signal: AbortSignal,
  onWarning = (text: string) => warn(io, text),
): Promise<Result<Course>> {
  const { repo, env, settings, baseBranch } = local;
  const token = env.GITHUB_TOKEN?.trim() || env.GH_TOKEN?.trim();
  if (!token)
    return fail('--pr needs a token. Set GITHUB_TOKEN or GH_TOKEN, for one to the output of "gh auth token".');
  const remote = await openRemote(repo, env, token, signal);
  if (!remote.ok) return remote;
  const address = repositoryAddress(remote.value.url, env);
  if (!address.ok) return address;

  const scrub = createScrub(findSecrets(env));
  const forge = connect({
    ...address.value,
    token,
    say: (text) => print(io.stderr, text),
    deadlineMs: settings.deadline,
  });
  const link = { repo, remote: remote.value, forge, settings, signal, warn: (text: string) => onWarning(scrub(text)) };
  const checkedOut = await repo.git(["rev-parse", "HEAD"]);
  const opened = await openOwnPull(link, { baseBranch, local: checkedOut, branch: settings.branch });
  if (!opened.ok) return opened;
  const destination = opened.value;
  const { target, targetBranch, specsAt, start } = destination;
  if (!(await isAncestor(repo.git, specsAt, checkedOut))) {
    link.warn(`The work builds on origin's ${baseBranch}, which has commits that yours lacks. The specs are yours.`);
  }
  const project = { ...local, targetBranch };
  (await findDeletedSpecs(project, specsAt, start)).forEach(link.warn);

  return ok({ project, target, tip: async () => start, destination });
}

type Address = Pick<Connection, "apiUrl" | "serverUrl" | "owner" | "repo">;

/** Another host's API is never guessed: the token would go to it. */
export function repositoryAddress(url: string, { GITHUB_API_URL, GITHUB_SERVER_URL }: Environment): Result<Address> {
  const [, host, owner, repo] =
    /^(?:\w+:\/\/)?(?:[^@/]+@)?([^:/]+)(?::\d+)?[:/](?:.*\/)?([^/]+)\/([^/]+?)(?:\.git)?\/?$/.exec(url) ?? [];
  const apiUrl = GITHUB_API_URL || (/^(ssh\.|www\.)?github\.com$/i.test(host ?? "") && "https://api.github.com");
  if (!owner || !repo || !apiUrl) {
    return fail(
      `origin, ${url}, is not a repository on github.com. For GitHub Enterprise, set GITHUB_API_URL. For Gitea, set it to <server>/api/v1.`,
    );
  }
  return ok({ apiUrl, serverUrl: GITHUB_SERVER_URL || `https://${host?.replace(/^ssh\./, "")}`, owner, repo });
}
