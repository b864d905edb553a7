import type { Worktree } from "../../git/worktree.js";
import type { Child, Command, Supervision } from "../../process/supervise.js";

export interface Placement {
  readonly worktree: Worktree;
  /** What else the child must be able to write. */
  readonly writable?: readonly string[];
}

/** The one way in which agents, `setup` and `verify` are started. */
export interface Launcher {
  (place: Placement, command: Command, options: Omit<Supervision, "cwd" | "mark">): Child;
  /** Whether its children are in the sandbox. */
  readonly confines?: boolean;
}
