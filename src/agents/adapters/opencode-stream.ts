import * as z from "zod";
import { parseJson } from "../../common/files.js";
import type { AgentCall } from "../adapter.js";
import { classify, isSpent, type ProviderFailure } from "../failure.js";
import type { AgentReport } from "../report.js";
import { count, type Reader } from "../stream.js";

const toolUse = z.object({
  tool: z.string(),
  state: z.object({
    input: z.record(z.string(), z.unknown()).optional(),
    output: z.string().optional(),
    error: z.string().optional(),
  }),
});

const error = z.object({
  name: z.string(),
  data: z.object({ message: z.string().optional(), statusCode: z.number().optional() }).catch({}),
});

const events = z.discriminatedUnion("type", [
  z.object({ type: z.literal("step_start"), sessionID: z.string() }),
  z.object({ type: z.literal("text"), part: z.object({ text: z.string() }) }),
  z.object({ type: z.literal("tool_use"), part: toolUse }),
  z.object({ type: z.literal("error"), error }),
  z.object({
    type: z.literal("step_finish"),
    part: z.object({
      reason: z.string(),
      cost: count,
      tokens: z.object({
        input: count,
        output: count,
        reasoning: count,
        cache: z.object({ read: count, write: count }).catch({ read: 0, write: 0 }),
      }),
    }),
  }),
]);

export function opencodeReader({ budgetUsd = Number.POSITIVE_INFINITY }: AgentCall): Reader<z.infer<typeof events>> {
  let spent = 0;
  let hasUsedTool = false;
  let logged: string | undefined;
  let failed: z.infer<typeof error> | undefined;

  function failureOf({ name, data }: z.infer<typeof error>): ProviderFailure {
    const text = (name === "UnknownError" && logged) || data.message || name;
    // Of a model for which it has no key it says that it is not found, and offers the same name.
    const hasNoKey =
      name === "ProviderAuthError" || /Model not found: [^/]{1,99}\/(\S{1,199})\. Did you mean: \1[,?]/.test(text);
    return hasNoKey ? { kind: "auth", text } : classify(text, data.statusCode);
  }

  return {
    events,
    read(event, report) {
      if (event.type === "step_start") {
        hasUsedTool = false;
        failed = undefined;
        report.began(event.sessionID);
      } else if (event.type === "text") report.said(event.part.text);
      else if (event.type === "error") {
        failed = event.error;
        report.ended(failureOf(failed));
      } else if (event.type === "tool_use") {
        hasUsedTool = true;
        readTool(event.part, report);
      } else {
        const { reason, cost, tokens } = event.part;
        const input = tokens.input + tokens.cache.read + tokens.cache.write;
        spent += cost;
        // A model whose price it does not know costs 0.
        report.spent({ input, output: tokens.output + tokens.reasoning }, cost || undefined);
        // No event ends the turn: it is over after a step that leaves nothing to follow up.
        if (!hasUsedTool && reason !== "tool-calls" && reason !== "unknown") {
          report.ended(reason === "stop" ? undefined : { kind: "other", text: `its model stopped early (${reason})` });
        } else if (spent >= budgetUsd) report.abandon({ kind: "budget", text: "" });
      }
    },
    readError(line, report) {
      const message = parseJson(/\berror(?:\.error)?=("(?:[^"\\]|\\.)*")/.exec(line)?.[1], z.string());
      report.log(message ?? line);
      logged = message ?? logged;
      const failure = message && line.includes('message="stream error"') ? classify(message) : undefined;
      // It would wait in silence for as long as the provider asks, which may be hours.
      if (failure && (failure.kind === "limit" || isSpent(failure))) report.abandon(failure);
    },
    // The line of the log that explains an error may be read after it.
    readExit: (_code, report) => failed && report.ended(failureOf(failed)),
  };
}

function readTool({ tool, state: { input, output, error } }: z.infer<typeof toolUse>, report: AgentReport): void {
  report.used(tool, input);
  report.log(output ?? error ?? "");
  const withheld = /call unavailable tool '(\w+)'/.exec(tool === "invalid" ? (output ?? "") : "")?.[1];
  if (withheld || /^The user (rejected|has specified a rule)/.test(error ?? "")) report.denied(withheld ?? tool, input);
  else report.allowed(tool);
}
