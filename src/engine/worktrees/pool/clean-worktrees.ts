import type { Verified } from "../../../checks/reports/verify-with-report.js";
import { createSerializer } from "../../../common/async.js";
import { abortProblem, type Problem } from "../../../common/problem.js";
import { fail, ok, type Result } from "../../../common/result.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { createScrub, findSecrets } from "../../../process/secrets.js";
import type { Project } from "../../project.js";
import type { Emit } from "../../state/events.js";
import { createLauncher } from "../children/launch.js";
import { inOwnEnvironment } from "../children/own-environment.js";
import { runScript, type Script, type ScriptContext } from "../children/run-script.js";
import { createSurroundings } from "../children/surroundings.js";
import { worktreesFolder } from "./location.js";
import { createSlot, type Readying, readySlot, type Slot } from "./slot.js";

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
  /** Runs `verify` as `run` does, and holds it to its test report. */
  verify(script?: Script): Promise<Verified>;
}

/** Worktrees that hold a commit as a fresh clone would after `setup`. Whatever is done in one is thrown away. */
export interface CleanWorktrees {
  /** Fails if `setup` does, or if the signal aborts first. */
  use<T>(request: CleanRequest, act: (clean: CleanWorktree) => Promise<T>): Promise<Result<T, Problem>>;
  /** Makes the first one in the background, before it is needed. */
  ready(request: Readying): void;
  close(): Promise<void>;
}

export function createCleanWorktrees(
  context: ScriptContext,
  surroundings = createSurroundings(context),
): CleanWorktrees {
  const slots: Slot[] = [];
  /** One that is still being readied is ready sooner than a new one. */
  const free: Promise<Slot>[] = [];
  /** Two at once would meet on the project's ports and databases, and fail for no fault of the work. */
  const oneVerifyAtATime = createSerializer();

  function grow(): Slot {
    const slot = createSlot(context, surroundings, "strict");
    slots.push(slot);
    return slot;
  }

  async function run(script: "verify" | Script, worktree: Worktree, { logId, signal }: CleanRequest) {
    if (script !== "verify") return runScript(context, script, { worktree }, logId, signal);
    const command = context.settings.verify;
    if (!command) return undefined;
    await surroundings.checkWays(worktree);
    return oneVerifyAtATime(() =>
      runScript(context, { name: script, command, code: script }, { worktree }, logId, signal),
    );
  }

  function cleanWorktree(worktree: Worktree, request: CleanRequest): CleanWorktree {
    return {
      worktree,
      run: (script) => run(script, worktree, request),
      async verify(script) {
        const start = () => run(script ?? "verify", worktree, request);
        const { verify, "test-report": globs } = context.settings;
        if (!verify || globs.length === 0) return { problem: await start() };
        const { verifyWithReport } = await import("../../../checks/reports/verify-with-report.js");
        return verifyWithReport(worktree, context, start);
      },
    };
  }

  return {
    async use(request, act) {
      const { commit, logId, signal, setUp = true } = request;
      const slot = await (free.pop() ?? grow());
      try {
        if (signal.aborted) return fail(abortProblem(signal));
        const worktree = await slot.checkout(commit);
        const problem = setUp ? await worktree.setUp(logId, signal) : undefined;
        return problem ? fail(problem) : ok(await act(cleanWorktree(worktree, request)));
      } finally {
        await slot.endUse();
        free.push(Promise.resolve(slot));
      }
    },
    ready(request) {
      if (slots.length === 0) free.push(readySlot(grow(), request));
    },
    async close() {
      await Promise.all(free);
      await Promise.all(slots.map((slot) => slot.remove()));
    },
  };
}

/** The same outside a run. The caller holds the repository's lock. `emit` gets output and warnings. */
export async function openCleanWorktrees(project: Project, emit: Emit): Promise<Result<CleanWorktrees>> {
  const folder = worktreesFolder(project);
  if (!folder.ok) return folder;
  const launcher = await createLauncher(project);
  if (!launcher.ok) return launcher;
  for (const text of launcher.value.warnings) emit({ type: "run.warning", text });
  const scrub = createScrub(findSecrets(project.env));
  return ok(
    createCleanWorktrees({ ...project, launch: inOwnEnvironment(project, launcher.value.launch), scrub, emit }),
  );
}
