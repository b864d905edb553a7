import type { Issue } from "../../forge/forge.js";
import { issueId, issuePath } from "../../specs/issue.js";
import { readReceipts } from "../../specs/receipts.js";
import type { PullLane } from "../lane.js";
import { type Standing, setbackOf } from "../pull/news.js";
import type { SavedStory } from "../requests/saved-stories.js";
import type { IssueNews } from "./progress.js";

/** An issue that has the label, or has lost it. */
export interface FollowedIssue {
  readonly issue: Issue;
  /** Why the label does not approve it. */
  readonly objection?: string;
  readonly isWithdrawn: boolean;
  /** Arial's comment on it. */
  readonly shown?: string;
}

export async function issueNewsOf(
  home: PullLane,
  issues: readonly FollowedIssue[],
  { project, plan, state, refusal }: Standing,
  stories: readonly SavedStory[],
): Promise<IssueNews[]> {
  if (issues.length === 0) return [];
  const { git } = project.repo;
  const [onBase, onBranches] = await Promise.all([
    readReceipts(git, home.basis),
    readReceipts(git, await home.wholeTip()),
  ]);
  return issues.map(({ issue: { number }, objection, isWithdrawn, shown }) => {
    const [id, path] = [issueId(number), issuePath(number)];
    const spec = project.specs.specs.find((one) => one.path === path);
    const isIn = (receipts: typeof onBase): boolean =>
      receipts.ok && receipts.value.some((one) => one.spec === path && (spec?.hash ?? one.hash) === one.hash);
    const job = plan?.jobs.find((one) => one.spec.id === id);
    const skipped = state.skipped.find((one) => one.id === id);
    const whySkipped =
      skipped?.reason === "dropped"
        ? 'Its work was dropped. Edit the issue, or comment "/arial retry".'
        : skipped && (skipped.cause ?? spec?.obstacle ?? state.warnings.find((text) => text.startsWith(`${path} `)));
    return {
      number,
      place: job ? "nowhere" : isIn(onBase) ? "base" : isIn(onBranches) ? "branch" : "nowhere",
      targetBranch: plan?.branchOf?.get(id) ?? home.targetBranch,
      isWithdrawn,
      obstacle: objection ?? whySkipped ?? (job || !plan ? refusal : undefined),
      setback: job && setbackOf(job),
      story: stories.find((story) => story.id === id),
      shown,
    };
  });
}
