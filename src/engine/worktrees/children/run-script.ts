import { randomUUID } from "node:crypto";
import { deferred } from "../../../common/async.js";
import { formatDuration } from "../../../common/duration.js";
import { abortProblem, type Problem, type ProblemCode } from "../../../common/problem.js";
import { fail, ok, type Result } from "../../../common/result.js";
import { commandText } from "../../../common/text.js";
import { setAwakeTimer } from "../../../process/awake.js";
import { createFailureTail } from "../../../process/failure-first.js";
import { everyLineCounts } from "../../../process/script-lines.js";
import type { Scrub } from "../../../process/secrets.js";
import { type Exit, shell } from "../../../process/supervise.js";
import { findMarked } from "../../../process/table.js";
import type { Project } from "../../project.js";
import type { Emit } from "../../state/events.js";
import { environmentFor, type Launcher, type Placement } from "./launch.js";
import { noteRefusedHosts } from "./refused-hosts.js";

export interface ScriptContext extends Project {
  readonly launch: Launcher;
  readonly scrub: Scrub;
  readonly emit: Emit;
}

export interface Script {
  /** What messages call it. */
  readonly name: string;
  readonly command: string;
  /** The code of the problem if it fails. */
  readonly code: ProblemCode;
}

/** What `setup` has left running. */
export interface Services {
  find(): number[];
  end(): Promise<void>;
}

/** Takes a script's output into the log of workstream `id`, and says how it ended. */
function watch({ settings, scrub, emit }: ScriptContext, script: Script, id: string | undefined, signal: AbortSignal) {
  const tail = createFailureTail();
  return {
    onOutput(raw: string): void {
      const text = scrub(raw);
      tail.add(text);
      if (id !== undefined) emit({ type: "output", id, text });
    },
    problemAfter({ cause, code, description }: Exit): Problem | undefined {
      if (cause === "aborted") return abortProblem(signal);
      if (cause === "exit" && code === 0) return undefined;
      const ending =
        cause === "timeout" ? `did not end within the timeout of ${formatDuration(settings.timeout)}` : description;
      const shown = commandText(scrub(script.command).replace(/(?<=[^\s&|;\\({]) *\n(?=\s*\S)/g, "; "));
      const message = `${script.name} (${shown}) ${ending}.`;
      return { code: script.code, message, output: tail.text() };
    },
  };
}

/** Runs a script to its end, and ends all that it started. Gives nothing if it passes. */
export async function runScript(
  context: ScriptContext,
  script: Script,
  place: Placement,
  id: string,
  signal: AbortSignal,
): Promise<Problem | undefined> {
  if (signal.aborted) return abortProblem(signal);
  const { onOutput, problemAfter } = watch(context, script, id, signal);
  const env = environmentFor(context);
  // `setup` may well fetch a file from the real workspace. A check that goes there would test the wrong files.
  const workspace = env.GITHUB_WORKSPACE === context.repo.root ? { GITHUB_WORKSPACE: place.worktree.path } : {};
  const command = shell(everyLineCounts(script.command), { ...env, ...workspace });
  const child = context.launch({ ...place, onRefused: noteRefusedHosts(context, id) }, command, {
    signal,
    timeoutMs: context.settings.timeout,
    onOutput,
  });
  child.closeInput();
  const problem = problemAfter(await child.exited);
  // Whoever reads of a failure has those files in another folder.
  const folder = `${place.worktree.path}/`;
  return problem?.output
    ? { ...problem, output: problem.output.replaceAll(`file://${folder}`, "").replaceAll(folder, "") }
    : problem;
}

/** Runs `setup` below a shell that then waits, so that its services, and the sandbox around them, stay up. */
export async function startSetup(
  context: ScriptContext,
  place: Placement,
  id: string | undefined,
  signal: AbortSignal,
): Promise<Result<Services, Problem>> {
  if (signal.aborted) return fail(abortProblem(signal));
  const { setup = "", timeout } = context.settings;
  const { onOutput, problemAfter } = watch(context, { name: "setup", command: setup, code: "setup" }, id, signal);
  const token = randomUUID();
  const holder = `ARIAL_SETUP=${token} /bin/sh -c "$1" sh </dev/null 2>&1; echo "${token}:$?"; read -r _`;
  const reported = deferred<Exit>();
  const child = context.launch(
    { ...place, onRefused: noteRefusedHosts(context, id) },
    shell(holder, environmentFor(context), [everyLineCounts(setup)]),
    {
      signal,
      timeoutMs: 0,
      onOutput(raw) {
        const [line, code] = new RegExp(`\n?${token}:(\\d+)`).exec(raw) ?? [];
        if (line !== raw) onOutput(line ? raw.replace(line, "") : raw);
        if (code) reported.resolve({ cause: "exit", code: Number(code), description: `exited with code ${code}` });
      },
    },
  );
  const timer = setAwakeTimer(timeout, () => {
    child.dismiss();
    reported.resolve({ cause: "timeout", code: null, description: "" });
  });
  const exit = await Promise.race([reported.promise, child.exited]).finally(timer.cancel);

  async function end(): Promise<void> {
    child.closeInput();
    await child.exited;
  }
  const problem = signal.aborted ? abortProblem(signal) : problemAfter(exit);
  if (!problem) return ok({ find: () => findMarked(`ARIAL_SETUP=${token}`), end });
  await end();
  return fail(problem);
}
