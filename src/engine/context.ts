import type { Problem } from "../common/problem.js";
import type { Scrub, Secret } from "../process/secrets.js";
import type { Lane } from "./lane.js";
import type { Plan } from "./plan/plan.js";
import type { Project } from "./project.js";
import type { StateView } from "./state/apply-events.js";
import type { Emit } from "./state/events.js";
import type { Launcher } from "./worktrees/children/launch.js";
import type { CleanWorktrees, Trial } from "./worktrees/pool/clean-worktrees.js";

interface TriedTree {
  readonly trial: Promise<Trial>;
  /** How many runs it has had. */
  readonly times: number;
  /** For a run outside the merge queue, when it was asked for and when it ended. */
  readonly early?: { readonly from: number; to?: number };
}

/** What every part of a run shares, as one lane sees it: the branches and the `target` are that lane's. */
export interface RunContext extends Project, Lane {
  readonly plan: Plan;
  /** The run's own target, which checkpoints name. So work that was kept for one lane can go on in another. */
  readonly keptFor: string;
  readonly emit: Emit;
  readonly workstream: StateView["workstream"];
  readonly secrets: readonly Secret[];
  readonly scrub: Scrub;
  readonly launch: Launcher;
  readonly clean: CleanWorktrees;
  /** The last run of `verify` on each tree, in any lane. */
  readonly trials: Map<string, TriedTree>;
  /** Aborts when the whole run must stop, merging included. Its reason is a `Problem`. */
  readonly signal: AbortSignal;
  /** When the run will be paused, on the clock of `now`. */
  readonly deadlineAt?: number;
  /** Stops all agents and starts no more. Finished work still merges. */
  halt(problem: Problem): void;
}
