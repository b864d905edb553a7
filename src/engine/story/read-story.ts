import type { Entry } from "../../common/story.js";
import { diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { listCommits } from "../../git/history/commits.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { readDropped } from "../../specs/dropped.js";
import { specChanges } from "../../specs/history.js";
import type { Tasks } from "../../specs/progress/tasks.js";
import type { Receipt } from "../../specs/receipts.js";
import { type Spec, withTitle } from "../../specs/spec.js";
import { type Work, withEditNoted } from "../commits/checkpoint.js";
import { type CommitRules, commitRulesOf } from "../commits/commit-rules.js";
import type { RunContext } from "../context.js";
import { isFixOfMerged, type Job } from "../plan/plan.js";
import { readProgress } from "../screening/progress.js";
import { leftToPeople } from "./closing-message.js";
import { type MergedStory, type MergedWork, NEVER_MERGED, readMergedStory } from "./merged-story.js";

/** All that is known of a workstream now. Every prompt is a view of this, so no two of them disagree. */
export interface Story {
  readonly job: Job;
  /** What the target's history and the checkpoint hold, as one list. */
  readonly entries: readonly Entry[];
  /** Its earlier commits on the target. */
  readonly merged: readonly MergedWork[];
  /** What is not merged yet. */
  readonly work?: Work;
  readonly hasChanges: boolean;
  /** Whether the work conflicts with the target, and so still stands on an older commit. */
  readonly isBehind: boolean;
  /** Whether the spec is another than at the last call, and how, if history has the old one. */
  readonly isEdited: boolean;
  readonly specChanges?: string;
  readonly tasks?: Tasks;
  /** The tasks that land open, for a person. An agent that ticks none has not left them all open on purpose. */
  readonly excused: readonly string[];
  readonly needs: readonly { readonly title: string; readonly path: string; readonly merged: readonly MergedWork[] }[];
  /** The titles of the specs that other agents are at. */
  readonly beside: readonly string[];
  readonly commitRules?: CommitRules;
}

const MOST_NEEDS = 10;

/** The story of `job`, whose `work` is to go on `tip`. */
export async function readStory(context: RunContext, job: Job, tip: string, work?: Work): Promise<Story> {
  const { git } = context.repo;
  const { spec, receipt, reason } = job;
  const past = await readPast(git, tip, spec, receipt);
  const seen = work ? work.checkpoint.specHash : spec.hash;
  const older = seen !== spec.hash ? { spec: spec.path, hash: seen } : reason === "edited" ? receipt : undefined;
  const needed = spec.needs
    .slice(0, MOST_NEEDS)
    .flatMap((id) => context.specs.specs.find((one) => one.id === id) ?? []);
  const progress = work && spec.progress && (await readProgress(context, spec, work));
  const tasks = progress ? progress.after : spec.tasks;
  const open = tasks?.open ?? [];
  const hasTicked = progress && progress.after.done > progress.before.done;
  const isOnPurpose = hasTicked || (progress && isFixOfMerged(job, work.checkpoint));
  const accounts = [work?.checkpoint.message, ...past.commits.map(({ evidence }) => evidence.message)];
  return {
    job,
    entries: [
      ...past.entries,
      ...(reason === "edited" ? [{ kind: "edit", text: spec.hash } as const] : []),
      ...((work && withEditNoted(work.checkpoint, spec.hash)) ?? []),
    ],
    merged: past.commits,
    work,
    hasChanges: work !== undefined && (await diffTrees(git, work.base, work.commit)).length > 0,
    isBehind: work !== undefined && work.base !== tip,
    isEdited: older !== undefined,
    specChanges: older && (await specChanges(git, tip, spec, older)),
    tasks,
    excused: isOnPurpose ? open : leftToPeople(open, accounts.join("\n")),
    needs: await Promise.all(
      needed.map(async (need) => ({
        title: (await withTitle(need)).title,
        path: need.path,
        merged: (await readMergedStory(git, tip, [need.id])).commits,
      })),
    ),
    beside: workingBeside(context, job),
    commitRules: await commitRulesOf(context.repo),
  };
}

/** What `tip` holds of a spec's story. Most specs are new, and for those history is not searched. */
export async function readPast(git: Git, tip: string, spec: Spec, receipt?: Receipt): Promise<MergedStory> {
  const dropped = await readDropped(git, tip, spec);
  if (!receipt && !dropped) return NEVER_MERGED;
  const { commits, entries } = await readMergedStory(git, tip, [spec.id, receipt?.id ?? spec.id]);
  if (!dropped) return { commits, entries };
  // The reason is in the record, which outlasts a squash.
  const earlier = entries.at(-1)?.kind === "drop" ? entries.slice(0, -1) : entries;
  return { commits, entries: [...earlier, { kind: "drop", text: dropped.reason ?? "" }] };
}

/** Those that are under way, and those that start at this moment, since there is room for them. */
function workingBeside({ plan, settings, workstream }: RunContext, own: Job): string[] {
  const statusOf = (id: string): string | undefined => workstream(id)?.status;
  const others = plan.jobs.filter(({ kind, spec }) => kind.isAuthored && spec.id !== own.spec.id);
  const running = others.filter(({ spec }) => statusOf(spec.id) === "running");
  const starting = others.filter(
    ({ spec: { id }, needs }) =>
      statusOf(id) === "pending" && !workstream(id)?.error && needs.every((need) => statusOf(need) === "done"),
  );
  const room = Math.max(settings.parallel - 1 - running.length, 0);
  return [...running, ...starting.slice(0, room)].map(({ spec }) => spec.title);
}

/** A commit that reached the target while a workstream was at work. */
export interface Arrival {
  readonly subject: string;
  readonly spec?: Spec;
}

const MOST_ARRIVALS = 10;
const MOST_PATHS = 200;

/** The newest commits from `base` to `tip`: those that change `paths`, if any are given. */
export async function readArrivals(
  { repo, specs }: RunContext,
  base: string,
  tip: string,
  paths: readonly string[] = [],
): Promise<Arrival[]> {
  if (base === tip) return [];
  const range = [`--max-count=${MOST_ARRIVALS}`, `${base}..${tip}`, "--", ...paths.slice(0, MOST_PATHS)];
  return (await listCommits(repo.git, ...range)).map((commit) => ({
    subject: commit.subject,
    spec: specs.specs.find(({ id }) => id === workstreamOf(commit)),
  }));
}
