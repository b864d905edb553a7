import type {
  RequestPermissionRequest,
  RequestPermissionResponse,
  SessionUpdate,
  ToolCallUpdate,
} from "@agentclientprotocol/sdk";
import { type AgentCall, hasShell, isQuestion } from "../adapter.js";
import type { AgentReport } from "../report.js";
import { table } from "../repository/config-files.js";

export interface Updates {
  read(update: SessionUpdate): void;
  decide(request: RequestPermissionRequest): RequestPermissionResponse;
  /** Passes on what is left of the last message. */
  flush(): void;
  /** What the session has cost, if the agent has said so in dollars. */
  costUsd(): number | undefined;
}

/** Turns what an agent says over ACP into a report. */
export function createUpdates(call: AgentCall, report: AgentReport): Updates {
  const tools = new Map<string, { kind: string; command: string; isShown: boolean }>();
  /** A message comes in pieces, which could split a secret. */
  let pieces = "";
  let messageId: string | null | undefined;
  let costUsd: number | undefined;

  function flush(): void {
    report.said(pieces);
    pieces = "";
  }

  /** An update holds only what has changed. */
  function track({ toolCallId, kind, title, rawInput, status }: ToolCallUpdate) {
    const before = tools.get(toolCallId);
    // A tool that began earlier may report in the middle of a sentence.
    if (!before || /[.!?]\s*$/.test(pieces)) flush();
    const { command } = table.parse(rawInput);
    const tool = {
      kind: kind ?? before?.kind ?? "other",
      command: typeof command === "string" ? command : (title ?? before?.command ?? ""),
      isShown: before?.isShown || status !== "pending" || typeof command === "string",
    };
    if (tool.isShown && !before?.isShown) report.used(tool.kind, tool);
    tools.set(toolCallId, tool);
    return tool;
  }

  function readTool(update: ToolCallUpdate): void {
    const tool = track(update);
    if (update.status !== "completed" && update.status !== "failed") return;
    const texts = update.content?.flatMap((part) =>
      part.type === "content" && part.content.type === "text" ? part.content.text : [],
    );
    report.log(texts?.join("\n") ?? "");
    if (update.status === "completed") report.allowed(tool.kind);
    // The protocol does not tell a refusal by the agent's own rules from any other failure.
    else if (texts?.some((text) => /^The user has specified a rule|denied by policy/.test(text)))
      report.denied(tool.kind, tool);
  }

  function mayUse(kind: string): boolean {
    if (!isQuestion(call.task)) return true;
    return ["read", "search", "think", ...(hasShell(call.task) ? ["execute"] : [])].includes(kind);
  }

  return {
    read(update) {
      if (update.sessionUpdate === "agent_message_chunk") {
        if (messageId && update.messageId && update.messageId !== messageId) flush();
        messageId = update.messageId;
        if (update.content.type === "text") pieces += update.content.text;
      } else if (update.sessionUpdate === "agent_thought_chunk" || update.sessionUpdate === "plan") flush();
      else if (update.sessionUpdate === "tool_call" || update.sessionUpdate === "tool_call_update") readTool(update);
      else if (update.sessionUpdate === "usage_update") {
        if (update.size > 0) report.filled(Math.min(update.used / update.size, 1));
        // A model whose price is not known costs 0.
        if (update.cost?.currency.toUpperCase() === "USD" && update.cost.amount > 0) costUsd = update.cost.amount;
      }
    },
    decide({ toolCall, options }) {
      const tool = track(toolCall);
      // "Always" may be written to the user's settings, and outlast the run.
      const pick = (verb: string) =>
        options.find(({ kind }) => kind === `${verb}_once`) ?? options.find(({ kind }) => kind === `${verb}_always`);
      const allowing = mayUse(tool.kind) ? pick("allow") : undefined;
      if (!allowing) report.denied(tool.kind, tool);
      const option = allowing ?? pick("reject");
      return { outcome: option ? { outcome: "selected", optionId: option.optionId } : { outcome: "cancelled" } };
    },
    flush,
    costUsd: () => costUsd,
  };
}
