import * as z from "zod";
import { parseJson } from "../common/files.js";

// Claude Code's `stream-json` output: the events and fields that Arial reads. Any other is passed over.

const count = z.number().catch(0);

const block = z.object({
  type: z.string(),
  text: z.string().optional(),
  name: z.string().optional(),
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
  result: z.string().nullish(),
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
  permission_denials: z.array(z.object({ tool_name: z.string() })).catch([]),
});

const event = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("system"),
    subtype: z.string(),
    session_id: z.string().optional(),
    model: z.string().optional(),
    error_status: z.number().nullish(),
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
  result,
]);

export type ClaudeEvent = z.infer<typeof event>;
export type ClaudeResult = z.infer<typeof result>;
type Block = z.infer<typeof block>;

export const parseEvent = (line: string): ClaudeEvent | undefined => parseJson(line, event);

/** `client_composed` stops the CLI from reading `@path` as a file to inline, and `/word` as a command. */
export const userLine = (content: string): string =>
  `${JSON.stringify({ type: "user", client_composed: true, message: { role: "user", content } })}\n`;

export const INTERRUPT_LINE = `${JSON.stringify({ type: "control_request", request_id: "stop", request: { subtype: "interrupt" } })}\n`;

export function describeToolUse({ name, input = {} }: Block, cwd: string): string {
  const subject = [input.command, input.file_path, input.pattern].find((value) => typeof value === "string");
  return subject ? `${name}: ${subject.replaceAll(`${cwd}/`, "")}` : (name ?? "");
}

export const toolOutput = ({ content = "" }: Block): string =>
  typeof content === "string" ? content : content.map((part) => part.text ?? "").join("\n");
