import * as z from "zod";
import type { AgentCall } from "../adapter.js";
import { classify, isSpent, type ProviderFailure } from "../failure.js";
import type { AgentReport } from "../report.js";
import { table } from "../repository/config-files.js";
import { count, type Reader } from "../stream.js";
import { decide, permissionRequest } from "./claude-permissions.js";

// Claude Code's `stream-json` output: the events and fields that Arial reads. Any other is passed over.

const block = z.object({
  type: z.string(),
  text: z.string().optional(),
  id: z.string().optional(),
  name: z.string().optional(),
  tool_use_id: z.string().optional(),
  is_error: z.boolean().optional(),
  input: z.record(z.string(), z.unknown()).optional(),
  content: z
    .union([z.string(), z.array(z.object({ text: z.string().optional() }))])
    .optional()
    .catch(undefined),
});

const result = z.object({
  type: z.literal("result"),
  subtype: z.string(),
  is_error: z.boolean(),
  stop_reason: z.string().nullish(),
  api_error_status: z.number().nullish(),
  result: z.string().nullish(),
  structured_output: z.unknown().optional(),
  errors: z.array(z.string()).catch([]),
  total_cost_usd: z.number().optional(),
  modelUsage: z
    .record(
      z.string(),
      z.object({
        inputTokens: count,
        outputTokens: count,
        cacheReadInputTokens: count,
        cacheCreationInputTokens: count,
      }),
    )
    .catch({}),
  permission_denials: z.array(z.object({ tool_name: z.string(), tool_input: table })).catch([]),
});

const event = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("system"),
    subtype: z.string(),
    session_id: z.string().optional(),
    model: z.string().optional(),
    error_status: z.number().nullish(),
    retry_delay_ms: z.number().optional(),
    error: z.string().optional().catch(undefined),
  }),
  z.object({
    type: z.literal("assistant"),
    error: z.string().optional(),
    message: z.object({
      content: z.array(block),
      usage: z
        .object({ input_tokens: count, cache_read_input_tokens: count, cache_creation_input_tokens: count })
        .optional(),
    }),
  }),
  z.object({ type: z.literal("user"), message: z.object({ content: z.array(block).catch([]) }) }),
  z.object({
    type: z.literal("rate_limit_event"),
    rate_limit_info: z.object({ status: z.string(), resetsAt: z.number().optional() }),
  }),
  z.object({ type: z.literal("control_request"), request_id: z.string(), request: permissionRequest }),
  result,
]);

type ResultEvent = z.infer<typeof result>;
type ContentBlock = z.infer<typeof block>;

const API_ERRORS: Readonly<Record<string, ProviderFailure["kind"]>> = {
  authentication_failed: "auth",
  billing_error: "credit",
  rate_limit: "limit",
  overloaded: "server",
  server_error: "server",
};

function apiFailure(text: string, code = "", status?: number | null): ProviderFailure {
  const failure = classify(text, status ?? undefined);
  return isSpent(failure) ? failure : { ...failure, kind: API_ERRORS[code] ?? failure.kind };
}

export function claudeReader(call: AgentCall): Reader<z.infer<typeof event>> {
  /** The tools that were called, by the id of the call. */
  const tools = new Map<string | undefined, string>();
  let apiError: string | undefined;
  let resetsAt: number | undefined;
  let contextWindow = 200_000;

  function readBlocks(blocks: readonly ContentBlock[], report: AgentReport): void {
    for (const { type, text, id, name = "", input, content = "", tool_use_id, is_error } of blocks) {
      if (type === "tool_use") {
        tools.set(id, name);
        report.used(name, input);
      } else if (type === "tool_result") {
        if (!is_error) report.allowed(tools.get(tool_use_id) ?? "");
        report.log(typeof content === "string" ? content : content.map((part) => part.text ?? "").join("\n"));
      } else if (text) report.said(text);
    }
  }

  /** An API failure has the subtype `success`, and an interrupted run exits with 0: only `is_error` tells. */
  function failureOf({
    is_error,
    subtype,
    stop_reason,
    result,
    errors,
    api_error_status,
  }: ResultEvent): ProviderFailure | undefined {
    if (!is_error) return undefined;
    const text = result ?? errors.join(" ");
    // The reply that passes the budget may well be the closing message.
    if (subtype === "error_max_budget_usd") return stop_reason === "end_turn" ? undefined : { kind: "budget", text };
    if (subtype === "error_max_turns") return { kind: "turns", text };
    const failure = apiFailure(text, apiError, api_error_status);
    return resetsAt && failure.kind === "limit" ? { ...failure, waitMs: resetsAt * 1000 - Date.now() } : failure;
  }

  function readResult(event: ResultEvent, report: AgentReport): void {
    for (const { tool_name, tool_input } of event.permission_denials) report.denied(tool_name, tool_input);
    const usages = Object.values(event.modelUsage);
    const input = usages.reduce(
      (sum, usage) => sum + usage.inputTokens + usage.cacheReadInputTokens + usage.cacheCreationInputTokens,
      0,
    );
    const output = usages.reduce((sum, usage) => sum + usage.outputTokens, 0);
    if (event.total_cost_usd !== undefined) report.totalled({ input, output }, event.total_cost_usd);
    const answer = event.structured_output ? JSON.stringify(event.structured_output) : event.result;
    report.ended(failureOf(event), answer ?? undefined);
  }

  return {
    events: event,
    read(event, report) {
      if (event.type === "system" && event.subtype === "init" && event.session_id) {
        if (event.model?.endsWith("[1m]")) contextWindow = 1_000_000;
        report.began(event.session_id, event.model);
      } else if (event.type === "system" && event.subtype === "api_retry") {
        const text = `The API answered ${event.error_status ?? "nothing"} (${event.error})`;
        report.log(`${text}; retrying.`);
        report.retrying({ ...apiFailure(text, event.error, event.error_status), waitMs: event.retry_delay_ms });
      } else if (event.type === "rate_limit_event") {
        resetsAt = event.rate_limit_info.status === "rejected" ? event.rate_limit_info.resetsAt : undefined;
      } else if (event.type === "assistant") {
        apiError = event.error;
        const used = Object.values(event.message.usage ?? {}).reduce((sum, tokens) => sum + tokens, 0);
        if (used > 0) report.filled(Math.min(used / contextWindow, 1));
        readBlocks(event.message.content, report);
      } else if (event.type === "user") {
        readBlocks(
          event.message.content.filter(({ type }) => type === "tool_result"),
          report,
        );
      } else if (event.type === "control_request") {
        const { request_id, request } = event;
        const response =
          request.subtype === "can_use_tool"
            ? { subtype: "success", request_id, response: decide(call, request) }
            : { subtype: "error", request_id, error: "Arial does not answer this request." };
        report.answer(`${JSON.stringify({ type: "control_response", response })}\n`);
      } else if (event.type === "result") readResult(event, report);
    },
  };
}
