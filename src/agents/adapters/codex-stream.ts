import * as z from "zod";
import { classify } from "../failure.js";
import type { AgentReport } from "../report.js";
import { count, type Reader } from "../stream.js";

const item = z.object({
  type: z.string(),
  status: z.string().optional(),
  text: z.string().optional(),
  message: z.string().optional(),
  command: z.string().optional(),
  aggregated_output: z.string().optional(),
  changes: z.array(z.object({ path: z.string() })).catch([]),
});

const events = z.discriminatedUnion("type", [
  z.object({ type: z.literal("thread.started"), thread_id: z.string() }),
  z.object({ type: z.enum(["item.started", "item.completed"]), item }),
  z.object({ type: z.literal("error"), message: z.string() }),
  z.object({ type: z.literal("turn.failed"), error: z.object({ message: z.string() }) }),
  z.object({
    type: z.literal("turn.completed"),
    usage: z.object({ input_tokens: count, output_tokens: count }).optional(),
  }),
]);

export const codexReader = (): Reader<z.infer<typeof events>> => ({
  events,
  read,
  // A command that a rule forbids is in no event.
  readError(line, report) {
    const command = /^[^`]*`(.*?)` rejected: /.exec(line)?.[1];
    if (command) report.denied("shell", { command });
    report.log(line);
  },
});

function read(event: z.infer<typeof events>, report: AgentReport): void {
  if (event.type === "thread.started") report.began(event.thread_id);
  else if (event.type === "turn.failed") report.ended(classify(event.error.message));
  else if (event.type === "turn.completed") {
    if (event.usage) report.totalled({ input: event.usage.input_tokens, output: event.usage.output_tokens });
    report.ended();
  } else if (event.type === "error") {
    report.log(event.message);
    if (event.message.startsWith("Reconnecting")) report.retrying(classify(event.message));
  } else if (event.type === "item.completed") readItem(event.item, report);
  else if (event.item.type === "command_execution") report.used("shell", event.item);
}

function readItem(
  { type, status, text, message, command, aggregated_output, changes }: z.infer<typeof item>,
  report: AgentReport,
): void {
  if (type === "agent_message") report.said(text ?? "");
  else report.log(aggregated_output ?? message ?? "");
  for (const { path } of changes) report.used("edit", { file_path: path });
  if (type !== "command_execution" && type !== "file_change") return;
  const tool = type === "file_change" ? "edit" : "shell";
  if (status === "declined") report.denied(tool, { command, file_path: changes[0]?.path });
  else report.allowed(tool);
}
