import * as z from "zod";
import { table } from "../repository/config-files.js";
import { count } from "../stream.js";
import { permissionRequest } from "./claude-permissions.js";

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
        contextWindow: count,
      }),
    )
    .catch({}),
  permission_denials: z.array(z.object({ tool_name: z.string(), tool_input: table })).catch([]),
});

export const claudeEvent = z.discriminatedUnion("type", [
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
    parent_tool_use_id: z.string().nullish(),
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
  z.object({
    type: z.literal("control_response"),
    response: z.object({ response: z.object({ rawMaxTokens: z.number().positive() }) }),
  }),
  result,
]);

export type ClaudeEvent = z.infer<typeof claudeEvent>;
export type ResultEvent = z.infer<typeof result>;
export type ContentBlock = z.infer<typeof block>;
