import * as z from "zod";
import { classify } from "../failure.js";
import { count, type Reader } from "../stream.js";

const error = z.object({ type: z.string().optional(), message: z.string() }).optional();

const events = z.discriminatedUnion("type", [
  z.object({ type: z.literal("init"), session_id: z.string(), model: z.string().optional() }),
  z.object({ type: z.literal("message"), role: z.literal("assistant"), content: z.string() }),
  z.object({
    type: z.literal("tool_use"),
    tool_name: z.string(),
    tool_id: z.string(),
    parameters: z.record(z.string(), z.unknown()).optional(),
  }),
  z.object({ type: z.literal("tool_result"), tool_id: z.string(), output: z.string().optional(), error }),
  z.object({ type: z.literal("error"), message: z.string() }),
  z.object({
    type: z.literal("result"),
    status: z.string(),
    error,
    stats: z.object({ input_tokens: count, output_tokens: count, total_tokens: count }).optional(),
  }),
]);

const NOT_SIGNED_IN = 41;
/** It exits with the status of the request that failed, of which a process keeps the low byte. */
const STATUSES = [401, 402, 403, 429, 500, 502, 503, 504];

export function geminiReader(): Reader<z.infer<typeof events>> {
  const tools = new Map<string, { name: string; input?: Record<string, unknown> }>();
  /** A message comes in pieces, which could split a secret. */
  let pieces = "";
  let complaint: string | undefined;
  let lastWarning = "it gave no reason";

  return {
    events,
    read(event, report) {
      if (event.type === "message") {
        pieces += event.content;
        return;
      }
      report.said(pieces);
      pieces = "";
      if (event.type === "init") report.began(event.session_id, event.model);
      else if (event.type === "tool_use") {
        tools.set(event.tool_id, { name: event.tool_name, input: event.parameters });
        report.used(event.tool_name, event.parameters);
      } else if (event.type === "tool_result") {
        report.log(event.output ?? event.error?.message ?? "");
        const isDenied = /policy_violation|tool_not_registered/.test(event.error?.type ?? "");
        const { name = "", input } = tools.get(event.tool_id) ?? {};
        report[isDenied ? "denied" : "allowed"](name, input);
      } else if (event.type === "error") {
        lastWarning = event.message;
        report.log(event.message);
      } else {
        if (event.stats) {
          const { input_tokens: input, output_tokens: output, total_tokens: total } = event.stats;
          // What the model thinks is billed as output, but is only in the total.
          report.spent({ input, output: Math.max(output, total - input) });
        }
        complaint = event.status === "success" ? undefined : (event.error?.message ?? lastWarning);
        report.ended(complaint === undefined ? undefined : classify(complaint));
      }
    },
    readError(line, report) {
      if (/^(\s+at |YOLO mode|Ripgrep is not|Warning: .*color)/.test(line)) return;
      if (line.trim()) lastWarning = line;
      report.log(line);
      if (/^Attempt \d+ failed/.test(line)) report.retrying(classify(line));
    },
    readExit(code, report) {
      const status = STATUSES.find((known) => known % 256 === code);
      if (code === NOT_SIGNED_IN) report.ended({ kind: "auth", text: complaint ?? lastWarning });
      else if (complaint && status) report.ended(classify(complaint, status));
    },
  };
}
