import type { AgentCall } from "../adapter.js";
import { classify, isSpent, type ProviderFailure } from "../failure.js";
import type { AgentReport } from "../report.js";
import type { Reader } from "../stream.js";
import { type ClaudeEvent, type ContentBlock, claudeEvent, type ResultEvent } from "./claude-events.js";
import { decidePermission } from "./claude-permissions.js";

export const line = (event: object): string => `${JSON.stringify(event)}\n`;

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

export function claudeReader(call: AgentCall): Reader<ClaudeEvent> {
  /** The tools that were called, by the id of the call. */
  const tools = new Map<string | undefined, string>();
  let apiError: string | undefined;
  let resetsAt: number | undefined;
  let model = "";
  /** The answer in JSON, if the latest tool call hands one in. Past the budget, Claude does not run that call. */
  let handedIn: unknown;
  const context = { used: 0, window: 0 };

  function gauge(news: Partial<typeof context>, report: AgentReport): void {
    const { used, window } = Object.assign(context, news);
    if (used > 0 && window > 0) report.filled(Math.min(used / window, 1));
  }

  function readBlocks(blocks: readonly ContentBlock[], report: AgentReport): void {
    for (const { type, text, id, name = "", input, content = "", tool_use_id, is_error } of blocks) {
      if (type === "tool_use") {
        tools.set(id, name);
        handedIn = name === "StructuredOutput" ? input : undefined;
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
    if (subtype === "error_max_budget_usd")
      return stop_reason === "end_turn" || handedIn ? undefined : { kind: "budget", text };
    if (subtype === "error_max_turns") return { kind: "turns", text };
    const failure = apiFailure(text, apiError, api_error_status);
    return resetsAt && failure.kind === "limit" ? { ...failure, waitMs: resetsAt * 1000 - Date.now() } : failure;
  }

  function readResult(event: ResultEvent, report: AgentReport): void {
    for (const { tool_name, tool_input } of event.permission_denials) report.denied(tool_name, tool_input);
    const usages = Object.values(event.modelUsage);
    gauge({ window: (event.modelUsage[model] ?? usages[0])?.contextWindow || context.window }, report);
    const input = usages.reduce(
      (sum, usage) => sum + usage.inputTokens + usage.cacheReadInputTokens + usage.cacheCreationInputTokens,
      0,
    );
    const output = usages.reduce((sum, usage) => sum + usage.outputTokens, 0);
    if (event.total_cost_usd !== undefined) report.totalled({ input, output }, event.total_cost_usd);
    const structured = event.structured_output ?? (event.subtype === "error_max_budget_usd" && handedIn);
    const answer = structured ? JSON.stringify(structured) : event.result;
    report.ended(failureOf(event), answer ?? undefined);
  }

  return {
    events: claudeEvent,
    read(event, report) {
      if (event.type === "system" && event.subtype === "init" && event.session_id) {
        model = event.model ?? "";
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
        // A subagent has a context of its own.
        if (used > 0 && !event.parent_tool_use_id) gauge({ used }, report);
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
            ? { subtype: "success", request_id, response: decidePermission(call, request) }
            : { subtype: "error", request_id, error: "Arial does not answer this request." };
        report.tell(line({ type: "control_response", response }));
      } else if (event.type === "control_response") {
        gauge({ window: event.response.response.rawMaxTokens }, report);
      } else if (event.type === "result") readResult(event, report);
    },
  };
}
