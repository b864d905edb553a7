import { formatDuration } from "../../common/duration.js";
import { abortProblem, type Problem, type ProblemCode } from "../../common/problem.js";
import { clip, oneLine } from "../../common/text.js";
import { createTail } from "../../process/lines.js";
import { shell } from "../../process/supervise.js";
import type { RunContext } from "../context.js";
import type { Project } from "../project.js";
import { environmentFor, type Placement } from "./launch.js";

export type ScriptContext = Project & Pick<RunContext, "launch" | "scrub" | "emit">;

export interface Script {
  /** What messages call it. */
  readonly name: string;
  readonly command: string;
  /** The code of the problem if it fails. */
  readonly code: ProblemCode;
}

/** Runs the user's `setup` or `verify`, if there is one, with its output in the log of workstream `id`. */
export async function runScript(
  context: ScriptContext,
  which: "setup" | "verify" | Script,
  place: Placement,
  id: string,
  signal: AbortSignal,
): Promise<Problem | undefined> {
  const { settings, scrub } = context;
  const {
    name,
    command: script,
    code: failure,
  } = typeof which === "string" ? { name: which, command: settings[which], code: which } : which;
  if (!script) return undefined;
  if (signal.aborted) return abortProblem(signal);
  const tail = createTail();
  const child = context.launch(place, shell(script, environmentFor(context)), {
    signal,
    timeoutMs: settings.timeout,
    onOutput(raw) {
      const text = scrub(raw);
      tail.add(text);
      context.emit({ type: "output", id, text });
    },
  });
  child.closeInput();
  const { cause, code, description } = await child.exited;
  if (cause === "aborted") return abortProblem(signal);
  if (cause === "exit" && code === 0) return undefined;
  const ending =
    cause === "timeout" ? `did not end within the timeout of ${formatDuration(settings.timeout)}` : description;
  return { code: failure, message: `${name} (${clip(oneLine(scrub(script)), 80)}) ${ending}.`, output: tail.text() };
}
