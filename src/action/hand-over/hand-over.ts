import { setBranch } from "../../git/refs.js";
import { isShown, progressComment } from "../../reconcile/issues/progress.js";
import type { Publication } from "../../reconcile/link.js";
import type { Observation } from "../../reconcile/observe.js";
import type { Report } from "../../reconcile/report.js";
import { isSilent } from "../../reconcile/requests/answers.js";
import { isStatusOutdated } from "../../reconcile/status/status-issue.js";
import type { ActionContext } from "../action-context.js";
import { ARTIFACT_VERSION, type Keeping } from "../artifacts/manifest.js";
import { save } from "../artifacts/save.js";
import { handOverArtifactName } from "../artifacts/transfer.js";
import { setPublishOutput } from "../outcome.js";

/** The branch of the bundle that holds a lane's commits. */
export const handedBranch = (index: number): string => `arial-handed-over/${index}`;

/** Leaves all that is to be written in an artifact, for `mode: publish`. */
export async function handOver(
  step: ActionContext,
  seen: Observation,
  report: Report,
  keeping: Keeping,
): Promise<Publication> {
  const [{ targetBranch, basis, start, pull }] = seen.lanes;
  const hasNews = await hasAnythingToWrite(seen, report);
  setPublishOutput(hasNews);
  if (!hasNews || step.signal.aborted) return { pull };

  const lanes = seen.lanes.map((lane) => ({
    targetBranch: lane.targetBranch,
    baseBranch: lane.baseBranch,
    head: lane.head,
    start: lane.start,
    pull: lane.pull?.number,
    verified: [...(lane.target.unpushed ?? [])],
  }));
  const branches: string[] = [];
  for (const [index, { verified }] of lanes.entries()) {
    const tip = verified.at(-1);
    if (!tip) continue;
    await setBranch(step.repo.git, handedBranch(index), tip);
    branches.push(handedBranch(index));
  }
  const handOver = { report, keeping, lanes, own: seen.own?.id };
  const manifest = { version: ARTIFACT_VERSION, targetBranch, basis, handOver } as const;
  const shipment = { name: handOverArtifactName(targetBranch), manifest, start, branches };
  const saved = await save(step, { ...shipment, retentionDays: step.inputs["retention-days"] }, report.state);
  return { pull, problem: saved.ok ? undefined : `${saved.error}\nRe-run this job.` };
}

async function hasAnythingToWrite(
  { lanes, ledger, statusIssue }: Observation,
  { state, answers, news, issues = [], status }: Report,
): Promise<boolean> {
  if (ledger.since === undefined || state.workstreams.length > 0) return true;
  if (answers.some(({ verdict }) => !isSilent(verdict))) return true;
  for (const lane of lanes) {
    const own = news.find(({ targetBranch }) => targetBranch === lane.targetBranch);
    if (own && ((lane.pull && own.questions?.length) || (await lane.isOutdated(own)))) return true;
  }
  const pullOf = (branch: string) => lanes.find(({ targetBranch }) => targetBranch === branch)?.pull?.number;
  if (statusIssue.found?.ok && isStatusOutdated(status, statusIssue.issue, pullOf)) return true;
  return issues.some((one) => !isShown(one, progressComment(one, state, pullOf(one.targetBranch))));
}
