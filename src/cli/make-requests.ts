import { awaitsPerson } from "../common/problem.js";
import { fail, ok, type Result } from "../common/result.js";
import { typed } from "../common/text.js";
import { planRun } from "../engine/plan/plan.js";
import { plannedState } from "../engine/plan/planned-state.js";
import { activeRunId } from "../engine/state/run-lock.js";
import type { WorkstreamState } from "../engine/state/state.js";
import { withLater, writeState } from "../engine/state/store.js";
import { emptyInbox, postRequest } from "../engine/steering/inbox.js";
import { type Request, refuseRequest, refuseText, takeRequest } from "../engine/steering/requests.js";
import { readStanding } from "../engine/story/standing.js";
import { withRunLock } from "../engine/worktrees/with-run-lock.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import { type Io, warn } from "./io.js";
import type { OpenedWork } from "./open-work.js";

/** A workstream that a live run is at has moved on from what its branch says. */
function refuseUnderWay(
  request: Request,
  { id, status, needs }: WorkstreamState,
  { run }: OpenedWork,
): string | undefined {
  const { verb } = request;
  if (verb === "answer")
    return `${id} has no open question, so there is nothing to answer. To add a wish, use "fix ${typed(id)} <text>".`;
  if (verb === "accept") return `${id} is not held, so there is nothing to accept. It is under way.`;
  if (verb === "retry") return `${id} has not failed: it is ${status === "running" ? "under way" : "yet to start"}.`;
  const unmet = run?.workstreams.find((other) => needs.includes(other.id) && other.status !== "done");
  return unmet && status === "pending"
    ? `${id} has not started: it needs "${unmet.id}". To change what it does, edit its spec.`
    : refuseText(request);
}

/** The requests with their specs' own ids, unless one of them makes no sense. */
async function checkAll(opened: OpenedWork, requests: readonly Request[]): Promise<Result<Request[]>> {
  const { project, run } = opened;
  const checked = new Map<string, Request>();
  for (const given of requests) {
    const standing = await readStanding(project, await opened.tip(), given.workstream);
    if (!standing.ok) return standing;
    const { id } = standing.value.spec;
    const request = { ...given, workstream: id, text: createScrub(findSecrets(project.env))(given.text) };
    const live = run?.status === "running" ? run.workstreams.find((one) => one.id === id) : undefined;
    const isUnderWay = live && live.status !== "done" && !live.error;
    const refusal = isUnderWay ? refuseUnderWay(request, live, opened) : refuseRequest(request, standing.value);
    if (refusal) return fail(refusal);
    checked.set(id, request);
  }
  return ok([...checked.values()]);
}

/**
 * Makes all of the requests, or none. A live run gets them through the inbox. Otherwise they are taken here, and
 * `then` is called under the same lock. Gives the ids, and what `then` gave.
 */
export async function makeRequests<T>(
  io: Io,
  opened: OpenedWork,
  given: readonly Request[],
  then: (ids: readonly string[]) => Promise<Result<T>>,
): Promise<Result<{ ids: readonly string[]; taken?: { result: T } }>> {
  const { project } = opened;
  const { repo } = project;
  const idsOf = (requests: readonly Request[]): string[] => requests.map(({ workstream }) => workstream);
  if (activeRunId(repo)) {
    const requests = await checkAll(opened, given);
    if (!requests.ok) return requests;
    for (const request of requests.value) postRequest(project, request);
    return ok({ ids: idsOf(requests.value) });
  }

  return withRunLock(repo, async (rescues) => {
    const tip = await opened.tip();
    for (const text of [...rescues, ...(await emptyInbox(project, tip))]) warn(io, text);
    const requests = await checkAll({ ...opened, run: undefined }, given);
    if (!requests.ok) return requests;
    for (const request of requests.value) {
      const taken = await takeRequest(project, tip, request);
      if (!taken.ok) return taken;
    }
    await noteInLastRun(opened, tip, requests.value);
    const ids = idsOf(requests.value);
    const result = await then(ids);
    return result.ok ? ok({ ids, taken: { result: result.value } }) : result;
  });
}

/** `status` must not go on saying that they wait for a person, or that they are done. */
async function noteInLastRun({ project, run }: OpenedWork, tip: string, requests: readonly Request[]): Promise<void> {
  if (!run) return;
  const isOpen = (id: string): boolean => run.workstreams.some((one) => one.id === id && one.status !== "done");
  const ids = requests.flatMap(({ verb, workstream }) => (verb === "fix" && !isOpen(workstream) ? workstream : []));
  const plan = ids.length > 0 ? await planRun(project, tip) : undefined;
  const reopened = plan?.ok ? plannedState(project, plan.value).workstreams.filter(({ id }) => ids.includes(id)) : [];
  const later = requests.flatMap(({ verb, workstream, text }): WorkstreamState[] => {
    const state = run.workstreams.find(({ id }) => id === workstream);
    if (!state || !awaitsPerson(state.error)) return [];
    const answers =
      verb === "answer" ? [...state.answers, { question: state.question ?? "", answer: text }] : state.answers;
    const fixes = verb === "fix" ? [...state.fixes, text] : state.fixes;
    return [{ ...state, status: "pending", error: null, question: null, answers, fixes }];
  });
  if (later.length + reopened.length === 0) return;
  const upToDate = run.upToDate.filter((id) => !ids.includes(id));
  writeState(project.repo.root, withLater({ ...run, upToDate }, [...later, ...reopened]));
}
