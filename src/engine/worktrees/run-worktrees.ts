import { messageOf, ok, type Result } from "../../common/result.js";
import type { Target } from "../../git/target.js";
import type { Job } from "../plan/plan.js";
import { createLauncher, type Launcher } from "./children/launch.js";
import { inOwnEnvironment } from "./children/own-environment.js";
import type { ScriptContext } from "./children/run-script.js";
import { createSurroundings } from "./children/surroundings.js";
import { type CleanWorktrees, createCleanWorktrees } from "./pool/clean-worktrees.js";
import { worktreesFolder } from "./pool/location.js";
import { createPool, type Pool } from "./pool/pool.js";
import { createSlot } from "./pool/slot.js";
import { watchCheckout } from "./saving/checkout-watch.js";

/** All the worktrees of one run, and the way to start a child in one. */
export interface RunWorktrees {
  /** For agents. */
  readonly pool: Pool;
  readonly clean: CleanWorktrees;
  readonly launch: Launcher;
  /** Does the run's work. Meanwhile it makes the worktrees that are needed later, and afterwards it removes them all. */
  during(signal: AbortSignal, work: () => Promise<unknown>, isUsersEdit?: (path: string) => boolean): Promise<void>;
}

/** Refuses if `jobs` can have no worktrees, or none that are confined as the settings demand. */
export async function openRunWorktrees(
  project: Omit<ScriptContext, "launch">,
  jobs: readonly Job[],
  target: Target,
  haveAllBegun: () => boolean,
): Promise<Result<RunWorktrees>> {
  const { repo, settings } = project;
  const folder = worktreesFolder(project);
  if (!folder.ok) return folder;
  const launcher = await createLauncher(project);
  if (!launcher.ok) return launcher;
  const { warnings } = launcher.value;
  const launch = inOwnEnvironment(project, launcher.value.launch);
  const context = { ...project, launch };
  const surroundings = createSurroundings(context);
  const warn = (text: string): void => surroundings.warn(text, text);
  const pool = createPool(() => createSlot(context, surroundings, "lenient"), settings.parallel, spares);
  const clean = createCleanWorktrees(context, surroundings);

  /** Once every job has begun, only a repair or a conflict can need a worktree. */
  function spares(held: number): number {
    if (!haveAllBegun()) return settings.parallel;
    return settings.setup || (settings.verify && held === 0) ? 1 : 0;
  }

  async function readyAhead(signal: AbortSignal): Promise<void> {
    // Without `setup-inputs`, a `setup` ahead of time would only be one more.
    const setUp = Boolean(settings.setup) && settings["setup-inputs"].length > 0;
    if (!(setUp || settings.verify)) return;
    const request = { commit: await target.tip(), signal, setUp };
    if (settings.verify) clean.ready(request);
    const [first = 0, ...later] = setUp ? widthsOf(jobs) : [];
    pool.ready(Math.min(Math.max(0, ...later), settings.parallel) - first, request);
  }

  async function during(
    signal: AbortSignal,
    work: () => Promise<unknown>,
    isUsersEdit?: (path: string) => boolean,
  ): Promise<void> {
    warnings.forEach(warn);
    const lookAgain = launch.confines ? undefined : await watchCheckout(repo, isUsersEdit);
    const over = new AbortController();
    await readyAhead(AbortSignal.any([signal, over.signal]));
    await work().finally(() => over.abort());
    const removed = Promise.all([pool.close(), clean.close()]).catch((error: unknown) => {
      warn(`A worktree could not be removed (${messageOf(error)}). Try "arial cleanup".`);
    });
    const [changed] = await Promise.all([lookAgain?.(), removed]);
    changed?.forEach(warn);
  }

  return ok({ pool, clean, launch, during });
}

/** How many jobs need none, how many only those, and so on. */
function widthsOf(jobs: readonly Job[]): number[] {
  const widths: number[] = [];
  for (let left = jobs; left.length > 0; ) {
    const ids = new Set(left.map(({ spec }) => spec.id));
    const waiting = left.filter(({ needs }) => needs.some((need) => ids.has(need)));
    if (waiting.length === left.length) break;
    widths.push(left.length - waiting.length);
    left = waiting;
  }
  return widths;
}
