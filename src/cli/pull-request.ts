import { fail, ok, type Result } from "../common/result.js";
import { dropWorkstreams } from "../engine/drop/drop.js";
import type { Project } from "../engine/project.js";
import type { RunState } from "../engine/state/state.js";
import { writeState } from "../engine/state/store.js";
import { emptyInbox } from "../engine/steering/inbox.js";
import type { Connection } from "../forge/client.js";
import { connect } from "../forge/connect.js";
import { isAncestor } from "../git/refs.js";
import { openRemote } from "../git/remote/remote.js";
import type { Environment } from "../process/environment.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import { withPulls } from "../reconcile/combine.js";
import { decide } from "../reconcile/decide.js";
import type { Publication, Workplace } from "../reconcile/link.js";
import { type Observation, observe } from "../reconcile/observe.js";
import { createPublisher } from "../reconcile/publish.js";
import { isSilent } from "../reconcile/requests/answers.js";
import { findTriggers, NO_TRIGGERS, type Triggers } from "../reconcile/requests/triggers.js";
import { type Worker, work } from "../reconcile/work.js";
import { headline } from "../report/describe.js";
import { type Io, print, warn } from "./io.js";
import type { Course } from "./open-project.js";

type Warn = (text: string) => void;

/** As the Action has it, but with the checkout's own specs, and with kept work on local branches. */
async function openWorkplace(io: Io, local: Project, signal: AbortSignal, onWarning: Warn): Promise<Result<Workplace>> {
  const { repo, env, settings } = local;
  const token = env.GITHUB_TOKEN?.trim() || env.GH_TOKEN?.trim();
  if (!token) return fail('--pr needs a token. Set GITHUB_TOKEN or GH_TOKEN. For GitHub, "gh auth token" prints one.');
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
    signal,
  });
  return ok({
    ...{ repo, remote: remote.value, forge, settings, signal, scrub },
    warn: (text) => onWarning(scrub(text)),
    readSpecs: async () => ok(local.specs),
    projectOf: ({ baseBranch, targetBranch }, specs, chosen) => ({
      ...local,
      ...{ baseBranch, targetBranch, specs, settings: { ...settings, ...chosen } },
    }),
  });
}

const LABEL = "arial:run";
const WORDING = { keptAt: () => "Its work is kept where the run was made." };

/** Observes the base's lanes. Requests are taken up as far as the repository's workflow would, or all if it has none. */
async function observeBase(
  place: Workplace,
  { baseBranch }: Project,
  triggers?: Triggers,
): Promise<Result<Observation>> {
  const { repo, settings } = place;
  const local = await repo.git(["rev-parse", "HEAD"]);
  const scope = { kind: "base", baseBranch, local, branch: settings.branch } as const;
  const readTriggers = async (commit: string) => triggers ?? findTriggers(repo.git, commit);
  const seen = await observe(place, { scope, label: LABEL, readTriggers });
  if (seen.ok && !(await isAncestor(repo.git, seen.value.lanes[0].specsAt, local)))
    place.warn(`The work builds on origin's ${baseBranch}, which has commits that yours lacks. The specs are yours.`);
  return seen;
}

/** `run --pr`: the Action's loop, from a terminal. */
export async function runToPullRequest(
  io: Io,
  local: Project,
  signal: AbortSignal,
  run: Worker["run"],
): Promise<Result<Publication & { state: RunState }>> {
  const place = await openWorkplace(io, local, signal, (text) => warn(io, text));
  if (!place.ok) return place;
  const seen = await observeBase(place.value, local);
  if (!seen.ok) return seen;
  const [home] = seen.value.lanes;
  (await emptyInbox(place.value.projectOf(home, local.specs), home.start)).forEach(place.value.warn);
  const publish = createPublisher(place.value, seen.value, LABEL, () => WORDING);
  const worker = { run, drop: dropWorkstreams };
  const report = await work(place.value, seen.value, decide(seen.value.requests), worker, publish);
  const { pull, pulls, problem } = await publish(report);

  const { refusal, answers } = report;
  const state = withPulls(report.state, pulls);
  for (const { on, ids, verdict } of answers.filter(({ verdict }) => !isSilent(verdict))) {
    const said =
      "state" in verdict ? headline(verdict.state) : ("text" in verdict && verdict.text) || "The list of commands.";
    print(io.stderr, `${ids.at(-1)} on #${on}: ${said.split("\n")[0]}`);
  }
  if (refusal && state.workstreams.length === 0) return fail(refusal);
  if (state.workstreams.length > 0) writeState(local.repo.root, state);
  return ok({ state, pull, pulls, problem: refusal ?? problem });
}

/** The branch of Arial's pull request, for a command that does one thing to it and takes up no request. */
export async function toPullRequest(
  io: Io,
  local: Project,
  signal: AbortSignal,
  onWarning: Warn = (text) => warn(io, text),
): Promise<Result<Course>> {
  const place = await openWorkplace(io, local, signal, onWarning);
  if (!place.ok) return place;
  const seen = await observeBase(place.value, local, NO_TRIGGERS);
  if (!seen.ok) return seen;
  const [lane] = seen.value.lanes;

  async function describe(workplace: Workplace, standing: Observation): Promise<void> {
    const publish = createPublisher(workplace, standing, LABEL, () => WORDING);
    const idle = { run: async () => fail("Nothing runs here."), drop: dropWorkstreams };
    const { problem } = await publish(await work(workplace, { ...standing, specs: "none" }, decide([]), idle, publish));
    if (problem) workplace.warn(problem);
  }
  const destination = { ...lane, describe: () => describe(place.value, seen.value) };
  const project = place.value.projectOf(lane, local.specs);
  return ok({ project, target: lane.target, tip: lane.target.tip, destination });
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
