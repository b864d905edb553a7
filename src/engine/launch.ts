import { ok, type Result } from "../common/result.js";
import type { Worktree } from "../git/worktree.js";
import { childEnvironment, type Environment } from "../process/environment.js";
import { type Child, type Command, type Supervision, supervise } from "../process/supervise.js";
import type { Project } from "./project.js";

export interface Placement {
  readonly worktree: Worktree;
  /** The branch that the worktree is on. */
  readonly branch?: string;
  /** What else the child must be able to write. */
  readonly writable?: readonly string[];
}

/** The one way in which agents, `setup` and `verify` are started. */
export type Launcher = (place: Placement, command: Command, options: Omit<Supervision, "cwd" | "mark">) => Child;

export async function createLauncher({ repo }: Project): Promise<Result<{ launch: Launcher; warnings: string[] }>> {
  const launch: Launcher = ({ worktree }, command, options) =>
    supervise(
      { ...command, env: { ...command.env, PWD: worktree.path } },
      { ...options, cwd: worktree.path, mark: repo.mark },
    );
  return ok({ launch, warnings: [] });
}

/** What a child inherits. `credentials` matches the withheld variables that an agent gets back. */
export function environmentFor({ env, settings, repo }: Project, credentials?: RegExp): Environment {
  const isPassed = (name: string): boolean => settings["pass-env"].includes(name) || credentials?.test(name) === true;
  return { ...childEnvironment(env, isPassed), ...repo.identity };
}
