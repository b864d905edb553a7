import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import type { Worktree } from "../../git/worktree.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import type { Project } from "../project.js";
import type { Emit } from "../state/events.js";
import { createLauncher } from "./launch.js";
import { runScript, type Script, type ScriptContext } from "./run-script.js";
import { createSlot, type Slot } from "./slot.js";

export interface CleanRequest {
  readonly commit: string;
  /** The workstream whose log gets the output. */
  readonly logId: string;
  readonly signal: AbortSignal;
  /** False leaves out `setup`. */
  readonly setUp?: boolean;
}

export interface CleanWorktree {
  readonly worktree: Worktree;
  /** Runs the user's `verify`, or another script, confined as agents are. Gives nothing if it passes. */
  run(script: "verify" | Script): Promise<Problem | undefined>;
}

/** Worktrees that hold a commit as a fresh clone would after `setup`. Whatever is done in one is thrown away. */
export interface CleanWorktrees {
  /** Fails if `setup` does, or if the signal aborts first. */
  use<T>(request: CleanRequest, act: (clean: CleanWorktree) => Promise<T>): Promise<Result<T, Problem>>;
  close(): Promise<void>;
}

export function createCleanWorktrees(context: ScriptContext): CleanWorktrees {
  const slots: Slot[] = [];
  const free: Slot[] = [];
  return {
    async use({ commit, logId, signal, setUp = true }, act) {
      const slot = free.pop() ?? createSlot(context.repo, String(1000 + slots.length));
      if (!slots.includes(slot)) slots.push(slot);
      try {
        const worktree = await slot.checkout(commit);
        const run = (script: "setup" | "verify" | Script) => runScript(context, script, { worktree }, logId, signal);
        const problem = setUp ? await run("setup") : undefined;
        return problem ? fail(problem) : ok(await act({ worktree, run }));
      } finally {
        free.push(slot);
      }
    },
    close: async () => void (await Promise.all(slots.map((slot) => slot.remove()))),
  };
}

/** The same outside a run. The caller holds the repository's lock. `emit` gets output and warnings. */
export async function openCleanWorktrees(project: Project, emit: Emit): Promise<Result<CleanWorktrees>> {
  const launcher = await createLauncher(project);
  if (!launcher.ok) return launcher;
  for (const text of launcher.value.warnings) emit({ type: "run.warning", text });
  const scrub = createScrub(findSecrets(project.env));
  return ok(createCleanWorktrees({ ...project, launch: launcher.value.launch, scrub, emit }));
}
