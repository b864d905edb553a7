import { ok, type Result } from "../../common/result.js";
import { listArialBranches } from "../../engine/plan/kept-work.js";
import type { Artifact } from "../../forge/github/workflows.js";
import { setBranch } from "../../git/refs.js";
import type { ActionContext } from "../action-context.js";
import { type ArtifactContents, takeEvents, takeWork } from "./contents.js";
import { isUnread, STATE_PREFIX } from "./transfer.js";

// Each run saves all that it knows, but it does not know of a run beside it, or of one for another branch. So a state
// says up to which artifact it has seen, and the next run takes in those after that too.

const MOST_OTHERS = 10;

export interface OtherRuns {
  readonly targetBranch: string;
  /** The states of the repository, newest first. */
  readonly listed: readonly Artifact[];
  /** The one that is restored already. */
  readonly own?: { readonly artifact: Artifact; readonly contents: ArtifactContents };
  /** Nothing if it is not to be trusted. A failure completes "It cannot be used: …". */
  open(artifact: Artifact): Promise<Result<ArtifactContents | undefined>>;
}

/** Takes the history from every state that `own` has not seen, and the kept work from those for the same target. */
export async function takeFromOtherRuns(
  step: ActionContext,
  { targetBranch, listed, own, open }: OtherRuns,
): Promise<Result<void>> {
  const ownName = own?.artifact.name.replace(/-again$/, "");
  const runs = new Set([own?.artifact.workflow_run.id]);
  const names = new Set<string>();
  let seen = own?.contents.manifest.seen;
  for (const artifact of listed.filter(({ name, expired }) => name.startsWith(STATE_PREFIX) && !expired)) {
    const name = artifact.name.replace(/-again$/, "");
    // A state of an earlier release does not say what it has seen. Of those for one target, the newest counts.
    const isKnown = seen === undefined ? name === ownName || names.has(name) : artifact.id <= seen || names.has(name);
    if (isKnown || runs.has(artifact.workflow_run.id) || runs.size > MOST_OTHERS) continue;
    runs.add(artifact.workflow_run.id);
    const contents = await open(artifact);
    if (!contents.ok && name === ownName && isUnread(contents.error)) return contents;
    if (!contents.ok || !contents.value) continue;
    takeEvents(step, contents.value);
    if (contents.value.manifest.targetBranch !== targetBranch) names.add(name);
    else if (own) {
      await takeNewerWork(step, contents.value);
      seen = Math.max(seen ?? 0, contents.value.manifest.seen ?? 0);
    }
  }
  return ok();
}

/** Both runs had what was kept before them, and at most one has gone on with it. */
async function takeNewerWork(step: ActionContext, contents: ArtifactContents): Promise<void> {
  const { git } = step.repo;
  const before = await listArialBranches(git);
  const taken = await takeWork(step, contents);
  const timeOf = async (commit: string): Promise<number> =>
    Number(await git(["log", "-1", "--format=%ct", commit, "--"]));
  for (const { name, commit } of before.filter(({ name }) => taken.ok && taken.value.includes(name)))
    if ((await timeOf(commit)) >= (await timeOf(name))) await setBranch(git, name, commit);
}
