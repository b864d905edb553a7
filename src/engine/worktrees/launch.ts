import { fail, ok, type Result } from "../../common/result.js";
import type { Worktree } from "../../git/worktree.js";
import { childEnvironment, type Environment } from "../../process/environment.js";
import { type Child, type Command, type Supervision, supervise } from "../../process/supervise.js";
import type { Project } from "../project.js";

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
export type Launcher = (place: Placement, command: Command, options: Omit<Supervision, "cwd" | "mark">) => Child;

const ENABLING =
  'On Ubuntu, GitHub\'s runners included, first run "sudo apt-get install -y bubblewrap" and ' +
  '"sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0".';

/** Refuses if `sandbox` is on and children cannot be confined. */
export async function createLauncher(project: Project): Promise<Result<{ launch: Launcher; warnings: string[] }>> {
  const { repo, settings } = project;
  const launch: Launcher = ({ worktree }, command, options) =>
    supervise(
      { ...command, env: { ...command.env, PWD: worktree.path } },
      { ...options, cwd: worktree.path, mark: repo.mark },
    );
  const isWanted = settings.sandbox === "on" || (settings.sandbox === "auto" && project.confinesOnAuto);
  if (!isWanted) return ok({ launch, warnings: [] });

  const { createConfiningLauncher } = await import("./confine.js");
  const confining = await createConfiningLauncher(project);
  if (confining.ok) return ok({ launch: confining.value, warnings: [] });
  if (settings.sandbox === "on") {
    return fail(`"sandbox" is on, but ${confining.error}. ${ENABLING} To run unconfined, set "sandbox" to off.`);
  }
  const warning = `Agents and commands are not confined: ${confining.error}. ${ENABLING} To do without, set "sandbox" to off.`;
  return ok({ launch, warnings: [warning] });
}

/** What a child inherits. `credentials` matches the withheld variables that an agent gets back. */
export function environmentFor({ env, settings, repo }: Project, credentials?: RegExp): Environment {
  const isPassed = (name: string): boolean => settings["pass-env"].includes(name) || credentials?.test(name) === true;
  return { ...childEnvironment(env, isPassed), ...repo.identity };
}
