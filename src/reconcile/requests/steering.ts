import { fail, ok, type Result } from "../../common/result.js";
import { listKeptWork } from "../../engine/plan/unmerged-work.js";
import type { Project } from "../../engine/project.js";
import { refuseRequest, takeRequest, type Request as Word } from "../../engine/steering/requests.js";
import { readStanding } from "../../engine/story/standing.js";
import { type Commit, listCommits } from "../../git/history/commits.js";
import { standingAmong } from "../../git/history/drop-trailer.js";
import { requestsIn } from "../../git/history/story-trailers.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { isFollowUpId } from "../../specs/follow-up.js";
import { issueId } from "../../specs/issue.js";
import type { PullLane } from "../lane.js";
import type { Workplace } from "../link.js";
import { groupBranch } from "../start/branch-names.js";
import { type Aim, aimOf, type Steering } from "./aim.js";
import { isPull, type OpenRequest } from "./conversation.js";
import type { Span } from "./follow-up.js";
import type { Request } from "./request.js";
import { questionIn, storiesIn } from "./saved-stories.js";

/** The id of the workstream that a review, a comment or a red run becomes. */
export const workstreamIdOf = ({ id, ask }: Request): string => (ask.name === "ci" ? `ci-${ask.run.id}` : id);

/** The commit that has carried a request out, if one has. */
export async function findCarriedOut(
  { repo }: Workplace,
  { basis, tip }: Span,
  id: string,
): Promise<string | undefined> {
  const commits = await listCommits(repo.git, tip, `^${basis}`, "--");
  return commits.find(({ message }) => requestsIn(message).includes(id))?.id;
}

const idsOf = (commits: readonly Commit[]): string[] => commits.flatMap((commit) => workstreamOf(commit) ?? []);

/** The work that a command is about. `span` is that of `lane`, which the request is on unless it is on an issue. */
export async function findAim(
  project: Project,
  lane: PullLane,
  span: Span,
  request: OpenRequest,
  command: Steering,
): Promise<Result<Aim>> {
  const { repo, targetBranch } = project;
  const { on, markers, failed } = request;
  const specs = project.specs.specs.map(({ id }) => id);
  const kept = (await listKeptWork(repo.git, targetBranch)).map(({ checkpoint }) => checkpoint);
  // An earlier job of this run, or a run that died, has taken it already, and then the question is no longer open.
  const taken = kept.filter(({ story }) => story?.some((entry) => entry.request === request.id));
  if (taken.length > 0) return ok({ ids: taken.map(({ id }) => id), text: "" });

  const hasAll = !isPull(on) || !lane.isOwn || project.settings["pull-requests"] !== "each";
  const onAll = await listCommits(repo.git, await lane.wholeTip(), `^${lane.home.basis}`, "--");
  const commits = isPull(on) ? await listCommits(repo.git, span.tip, `^${span.basis}`, "--") : onAll;
  const merged = idsOf(standingAmong(commits));
  const dropped = [...new Set(idsOf(commits))].filter((id) => specs.includes(id) && !merged.includes(id));
  const stories = storiesIn(markers);
  const ofGroup = project.specs.specs.flatMap(({ id, team }) =>
    groupBranch(targetBranch, team?.group ?? id) === lane.targetBranch ? id : [],
  );
  const here = new Set([...idsOf(commits), ...ofGroup, ...stories.map(({ id }) => id)]);
  const isHere = (id: string): boolean => hasAll || here.has(id);
  const waiting = kept.filter(({ id }) => specs.includes(id) && isHere(id));
  const followUps = failed
    .filter(({ ask }) => ["review", "ci", "fix"].includes(ask.name))
    .map(workstreamIdOf)
    .filter((id) => !merged.includes(id));
  // A `fix` that named a spec has failed under that one's id.
  const isOwnWork = (id: string): boolean => !stories.some(({ story }) => story.some((entry) => entry.request === id));
  const isAsking = (id: string): boolean => {
    const checkpoint = kept.find((one) => one.id === id);
    return checkpoint ? checkpoint.stopped?.code === "needs-input" : !!questionIn(stories.find((one) => one.id === id));
  };
  const open = [...waiting.map(({ id }) => id), ...followUps.filter(isOwnWork)];
  const stopped = open.filter((id) => !isAsking(id));
  const stoppedSpecs = stopped.filter((id) => !isFollowUpId(id));
  return aimOf(command, {
    known: [...specs, ...followUps],
    // The work of a spec that was deleted can still be dropped.
    inPull: [...new Set([...merged, ...open])].filter((id) =>
      command.name === "drop" ? !isFollowUpId(id) : specs.includes(id),
    ),
    elsewhere: [...idsOf(standingAmong(onAll)), ...kept.map(({ id }) => id)].filter(
      (id) => !isHere(id) && !followUps.includes(id),
    ),
    hasMerged: merged.length > 0,
    asking: open.filter(isAsking),
    // A review is a run of its own, so only one can be tried at a time.
    unfinished: [stoppedSpecs, stopped.slice(-1), merged.length > 0 ? [] : dropped].find((ids) => ids.length > 0) ?? [],
    about: specs.find((id) => !isPull(on) && id === issueId(on.number)),
  });
}

/** Writes a command into the stories of its workstreams: of all, or if it makes no sense for one, of none. */
export async function takeCommand(
  project: Project,
  tip: string,
  { id, by }: OpenRequest,
  verb: "answer" | "fix" | "retry",
  { ids, text }: Aim,
): Promise<Result<string[]>> {
  const words = ids.map((workstream): Word => ({ id, by, verb, text, workstream }));
  for (const word of words.length > 1 ? words : []) {
    const standing = await readStanding(project, tip, word.workstream);
    if (!standing.ok) return standing;
    const isTaken = standing.value.kept?.checkpoint.story?.some(({ request }) => request === id);
    const refusal = !isTaken && refuseRequest(word, standing.value);
    if (refusal) return fail(refusal);
  }
  const taken: string[] = [];
  for (const word of words) {
    const one = await takeRequest(project, tip, word);
    if (!one.ok) return one;
    taken.push(one.value.id);
  }
  return ok(taken);
}
