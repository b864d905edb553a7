import { formatDuration } from "../../common/duration.js";
import { abortProblem, type Problem } from "../../common/problem.js";
import { clip, oneLine } from "../../common/text.js";
import { createTail } from "../../process/lines.js";
import { shell } from "../../process/supervise.js";
import type { RunContext } from "../context.js";
import { environmentFor, type Placement } from "./launch.js";

/** Runs the user's `setup` or `verify`, if there is one, with its output in the log of workstream `id`. */
export async function runScript(
  context: RunContext,
  name: "setup" | "verify",
  place: Placement,
  id: string,
  signal: AbortSignal,
): Promise<Problem | undefined> {
  const { settings, scrub } = context;
  const script = settings[name];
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
  return { code: name, message: `${name} (${clip(oneLine(scrub(script)), 80)}) ${ending}.`, output: tail.text() };
}
