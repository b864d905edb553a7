import type { Problem } from "../../common/problem.js";
import { ok, type Result } from "../../common/result.js";
import { splitNul } from "../../git/git.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { branchRef } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { activeRunId } from "./run-lock.js";
import { outcomeOf, type RunState, type WorkstreamState } from "./state.js";
import { readState, type StoredState } from "./store.js";

const DIED: Problem = {
  code: "interrupted",
  message: "The run ended abruptly. Run again to rescue its work and continue.",
};

/** The current or last run, as seen from another process. A run that died is never `running`. */
export async function readCurrentRun(repo: Repository): Promise<Result<StoredState>> {
  // Asked before and after reading: a run may start, or end, in between.
  const activeBefore = activeRunId(repo);
  const stored = readState(repo.root);
  if (!stored.ok || typeof stored.value === "string") return stored;
  const state = stored.value;
  if (state.status !== "running" || state.runId === activeBefore || state.runId === activeRunId(repo)) return stored;

  const landed = await landedSince(repo, state);
  const workstreams = state.workstreams.map((workstream): WorkstreamState => {
    if (workstream.status !== "running") return workstream;
    const commit = landed.get(workstream.id) ?? null;
    return {
      ...workstream,
      phase: null,
      activity: null,
      commit,
      status: commit ? "done" : "paused",
      error: commit ? null : DIED,
    };
  });
  const status = outcomeOf({ workstreams, error: null });
  return ok({ ...state, workstreams, status, error: status === "done" ? null : DIED });
}

/** The target may have moved after the state was last written. */
async function landedSince(
  { git }: Repository,
  { targetBranch, startedAt, workstreams }: RunState,
): Promise<Map<string, string>> {
  const since = `--since=@${Math.ceil((startedAt ?? 0) / 1000)} +0000`;
  const log = await git.attempt([
    "log",
    "-z",
    "--format=%H%n%B",
    since,
    `--max-count=${workstreams.length + 100}`,
    branchRef(targetBranch),
    "--",
  ]);
  return new Map(
    splitNul(log.stdout.toString()).flatMap((entry) => {
      const [commit = "", ...lines] = entry.split("\n");
      const id = workstreamOf({ message: lines.join("\n") });
      return id ? [[id, commit] as const] : [];
    }),
  );
}
