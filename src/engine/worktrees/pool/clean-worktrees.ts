import type { Verified } from "../../../checks/reports/verify-with-report.js";
import { createLimiter } from "../../../common/async.js";
import { abortProblem, type Problem } from "../../../common/problem.js";
import { fail, ok, type Result } from "../../../common/result.js";
import type { Change } from "../../../git/content/trees.js";
import { watchFiles } from "../../../git/worktree/changed-files.js";
import { LostWorktreeError } from "../../../git/worktree/seal.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { createScrub, findSecrets } from "../../../process/secrets.js";
import type { Project } from "../../project.js";
import type { Emit } from "../../state/events.js";
import { createLauncher } from "../children/launch.js";
import { inOwnEnvironment } from "../children/own-environment.js";
import { runScript, type Script, type ScriptContext } from "../children/run-script.js";
import { createSurroundings, sharedPortWarning, verifyParallel } from "../children/surroundings.js";
import { worktreesFolder } from "./location.js";
import { createPortWatch } from "./shared-ports.js";
import { createSlot, type Readying, type ReadyWorktree, readySlot, type Slot } from "./slot.js";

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
  verify(): Promise<Trial>;
}

export interface Trial extends Verified {
  /** What a `verify` that passed has done to the committed files. */
  readonly changed?: readonly Change[];
}

type Act<T> = (clean: CleanWorktree) => Promise<T>;
type Used<T> = Result<T, Problem>;

/** An agent that runs its tests again and again would spoil one `verify` after another. So each waits twice as long. */
const QUIET_MS = 100;
const MOST_QUIET_MS = 60_000;

/** Worktrees that hold a commit as a fresh clone would after `setup`. Whatever is done in one is thrown away. */
export interface CleanWorktrees {
  /** Fails if `setup` does, or if the signal aborts first. Acts anew if the worktree is lost, or a port taken from it. */
  use<T>(request: CleanRequest, act: Act<T>): Promise<Used<T>>;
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
  const ports = createPortWatch(context);
  const inTurn = createLimiter(() => (ports.isContested() ? 1 : verifyParallel(context)));

  function grow(): Slot {
    const slot = createSlot(context, surroundings, "strict");
    slots.push(slot);
    return slot;
  }

  function cleanWorktree(worktree: ReadyWorktree, { commit, logId, signal }: CleanRequest): CleanWorktree {
    const { verify: command, "test-report": reports } = context.settings;
    async function run(script: "verify" | Script): Promise<Problem | undefined> {
      if (script !== "verify") return runScript(context, script, { worktree }, logId, signal);
      if (!command) return undefined;
      await surroundings.checkWays(worktree);
      return surroundings.inTurn(() => run({ name: script, command, code: script }));
    }
    async function runAndRead(): Promise<Verified> {
      if (!command || reports.length === 0) return { problem: await run("verify") };
      const { verifyWithReport } = await import("../../../checks/reports/verify-with-report.js");
      return verifyWithReport(worktree, context, () => run("verify"));
    }
    async function verify(): Promise<Trial> {
      const listChanged = await watchFiles(context.repo.git, worktree, commit);
      const verified = await worktree.during(runAndRead());
      return verified.problem ? verified : { ...verified, changed: await listChanged() };
    }
    return { worktree, run, verify };
  }

  async function setUpAndAct<T>(worktree: ReadyWorktree, request: CleanRequest, act: Act<T>): Promise<Used<T>> {
    const problem = request.setUp === false ? undefined : await worktree.setUp(request.logId, request.signal);
    return problem ? fail(problem) : ok(await worktree.during(act(cleanWorktree(worktree, request))));
  }

  /** Gives nothing if another worktree took a port meanwhile: its server may have answered. */
  async function useOnce<T>(slot: Slot, request: CleanRequest, act: Act<T>, tries: number) {
    const { commit, logId, signal } = request;
    const worktree = await slot.checkout(commit);
    if (request.setUp === false) return setUpAndAct(worktree, request, act);
    function tell(taken: readonly number[], text: string): void {
      surroundings.warn("ports", sharedPortWarning(taken));
      context.emit({ type: "step", id: logId, text: `another worktree listens on port ${taken.join(", ")}; ${text}` });
    }
    const quietMs = Math.min((2 ** tries - 1) * QUIET_MS, MOST_QUIET_MS);
    await ports.untilFree(worktree, commit, quietMs, signal, (taken) => tell(taken, "verify waits for it"));

    const over = new AbortController();
    const end = (): void => over.abort();
    const watched = ports.untilTaken(worktree, commit, over.signal).finally(end);
    const used = setUpAndAct(worktree, { ...request, signal: AbortSignal.any([signal, over.signal]) }, act);
    await Promise.allSettled([used.finally(end), watched]);
    const taken = await watched;
    if (!taken || signal.aborted) return used;
    tell(taken.ports, "this verify does not count, and runs again");
    return undefined;
  }

  async function withSlot<T>(use: (slot: Slot) => Promise<T>): Promise<T> {
    const slot = await (free.pop() ?? grow());
    return use(slot).finally(async () => {
      await slot.endUse();
      free.push(Promise.resolve(slot));
    });
  }

  return {
    async use(request, act) {
      const { signal } = request;
      let wasLost = false;
      for (let tries = 0; ; tries++) {
        const used = await inTurn(async () =>
          signal.aborted ? fail(abortProblem(signal)) : withSlot((slot) => useOnce(slot, request, act, tries)),
        ).catch((error: unknown) => {
          // Nothing was at stake in it, so a new one will do.
          if (wasLost || !(error instanceof LostWorktreeError)) throw error;
          wasLost = true;
          context.emit({ type: "step", id: request.logId, text: `${error.message} Trying again in a new one.` });
        });
        if (used) return used;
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
