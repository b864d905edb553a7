import type { Evidence } from "../../common/evidence.js";
import type { Problem } from "../../common/problem.js";
import { statusAfter } from "../../common/problem.js";
import { ok, type Result } from "../../common/result.js";
import { type Entry, type Exchange, exchangesIn, fixesIn, lastOf, openQuestion } from "../../common/story.js";
import { countChanges, type LineCount } from "../../git/content/trees.js";
import { withTitle } from "../../specs/spec.js";
import { isUntouched, testNamesIn } from "../commits/checkpoint.js";
import { ARIAL_FOLDER, type Project } from "../project.js";
import type { RunState, Status, WorkstreamState } from "../state/state.js";
import { readStanding, type Standing } from "./standing.js";

/** One change of a spec's: a commit on the target, or the work that is not merged. */
export interface ShownChange extends Evidence {
  readonly isMerged: boolean;
  readonly base: string;
  readonly commit: string;
  readonly subject: string | null;
  readonly files: readonly LineCount[];
}

/** One spec's story, for a person. The evidence is that of its newest change. */
export interface Overview extends Evidence {
  readonly id: string;
  readonly title: string;
  readonly spec: string;
  readonly status: Status | "dropped";
  readonly error: Problem | null;
  readonly branch: string;
  /** Its newest commit on the target. */
  readonly commit: string | null;
  readonly costUsd: number | null;
  readonly question: string | null;
  readonly answers: readonly Exchange[];
  readonly fixes: readonly string[];
  /** Oldest first. */
  readonly changes: readonly ShownChange[];
  readonly story: readonly Entry[];
}

const NO_EVIDENCE: Evidence = { message: null, attention: [], joined: [], proof: null, tests: [], requirements: null };

/** It is read from git. Only what git cannot know comes from the current or last `run`. */
export async function readOverview(
  project: Project,
  tip: string,
  name: string,
  run?: RunState,
): Promise<Result<Overview>> {
  const standing = await readStanding(project, tip, name);
  if (!standing.ok) return standing;
  const { spec, branch, kept, past } = standing.value;
  const state = run?.workstreams.find(({ id }) => id === spec.id);
  const story = [...past.entries, ...(kept?.checkpoint.story ?? [])];
  const changes = await changesOf(project, standing.value, state);
  const { message, attention, joined, proof, tests, requirements } = changes.at(-1) ?? NO_EVIDENCE;
  const { status, error } = statusOf(standing.value, state, run?.status === "running");
  const isSaved = status !== "running" && (kept !== undefined || status === "done");
  const costs = [...past.commits.map(({ costUsd }) => costUsd), kept?.checkpoint.costUsd].flatMap((usd) => usd ?? []);
  const saved = costs.reduce((sum, usd) => sum + usd, 0);
  return ok({
    id: spec.id,
    title: (await withTitle(spec)).title,
    spec: spec.path,
    status,
    error,
    branch,
    commit: past.commits.at(-1)?.commit ?? null,
    costUsd: (isSaved ? saved || state?.costUsd : saved + (state?.costUsd ?? 0)) || null,
    question: error?.code === "needs-input" ? (openQuestion(story) ?? null) : null,
    answers: exchangesIn(story),
    fixes: fixesIn(story).map(({ text }) => text),
    ...{ message, attention, joined, proof, tests, requirements },
    changes,
    story,
  });
}

function statusOf(
  { spec, receipt, kept, past }: Standing,
  state: WorkstreamState | undefined,
  isLive: boolean,
): Pick<Overview, "status" | "error"> {
  if (isLive && state) return { status: state.status, error: state.error };
  if (kept) {
    const { stopped, specHash, story } = kept.checkpoint;
    const goesOn = specHash !== spec.hash || lastOf(story, "call", "fix", "retry")?.kind === "fix";
    if (!stopped || goesOn) return { status: "pending", error: null };
    // The run knows the output too.
    return { status: statusAfter(stopped), error: state?.error?.code === stopped.code ? state.error : stopped };
  }
  // A fix that its agent has declined leaves the merged work done, and a reply to read.
  if (receipt?.hash === spec.hash)
    return { status: "done", error: state?.error?.code === "no-changes" ? state.error : null };
  if (past.entries.at(-1)?.kind === "drop") return { status: "dropped", error: null };
  return state?.error ? { status: state.status, error: state.error } : { status: "pending", error: null };
}

async function changesOf({ repo }: Project, { kept, past }: Standing, state?: WorkstreamState): Promise<ShownChange[]> {
  const filesOf = async (base: string, commit: string): Promise<LineCount[]> =>
    (await countChanges(repo.git, base, commit)).filter(({ path }) => !path.startsWith(`${ARIAL_FOLDER}/`));
  const changes: ShownChange[] = [];
  for (const { commit, base, subject, evidence } of past.commits)
    changes.push({ isMerged: true, base, commit, subject, files: await filesOf(base, commit), ...evidence });
  const files = kept ? await filesOf(kept.base, kept.commit) : [];
  if (!kept || (files.length === 0 && isUntouched(kept.checkpoint))) return changes;
  const {
    subject = null,
    message = null,
    heldWith,
    attention,
    joined = [],
    proof,
    judgement,
    stopped,
  } = kept.checkpoint;
  const evidence = {
    message,
    attention: (stopped?.code === "held" && heldWith) || (state?.attention ?? attention ?? []),
    joined,
    proof: proof?.result ?? null,
    tests: testNamesIn(proof),
    requirements: judgement?.requirements ?? null,
  };
  return [...changes, { isMerged: false, base: kept.base, commit: kept.commit, subject, files, ...evidence }];
}
