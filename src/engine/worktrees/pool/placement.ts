import type { Worktree } from "../../../git/worktree/worktree.js";
import type { Child, Command, Supervision } from "../../../process/supervise.js";

export interface Placement {
  readonly worktree: Worktree;
  /** What else the child must be able to write. */
  readonly writable?: readonly string[];
  /** What it must not be able to write within those. */
  readonly readable?: readonly string[];
  /** The addresses that it may reach beside those of `network`. */
  readonly reaches?: readonly string[];
  readonly onRefused?: (host: string) => void;
}

/** The one way in which agents, `setup` and `verify` are started. */
export interface Launcher {
  (place: Placement, command: Command, options: Omit<Supervision, "cwd" | "mark">): Child;
  /** Whether its children are in the sandbox. */
  readonly confines?: boolean;
}
