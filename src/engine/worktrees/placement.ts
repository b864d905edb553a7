import type { Worktree } from "../../git/worktree.js";
import type { Child, Command, Supervision } from "../../process/supervise.js";

export interface Placement {
  readonly worktree: Worktree;
  /** The branch that the worktree is on. */
  readonly branch?: string;
  /** What else the child must be able to write. */
  readonly writable?: readonly string[];
  /** It goes on from the child before it, and must find git as that left it. */
  readonly continues?: boolean;
}

/** The one way in which agents, `setup` and `verify` are started. */
export interface Launcher {
  (place: Placement, command: Command, options: Omit<Supervision, "cwd" | "mark">): Child;
  /** Whether its children are in the sandbox. */
  readonly confines?: boolean;
}
