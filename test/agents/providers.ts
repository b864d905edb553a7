// Scripted stand-ins for the three model APIs, which all take the same script.
//
// The script (may be async) gets { prompt, results }: the text of the last message from the user, and the outputs of
// the tools that were called since. It returns { run: "shell command" }, { tool, input }, { say: "text" } or { status, error, headers }.
// Each answer uses 100 tokens of input and 20 of output.

import { randomUUID } from "node:crypto";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { json, startModelServer } from "../support/model-server.js";

/** `parts` are the user's texts, as { text }, and the tools' outputs, as { result }, in order. */
function situation(parts) {
  const last = parts.findLastIndex((part) => /<spec |cut short/.test(part.text ?? ""));
  return { prompt: parts[last].text, results: parts.slice(last).flatMap(({ result }) => result ?? []) };
}

function sse(res, events) {
  res.writeHead(200, { "content-type": "text/event-stream" });
  res.end(events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join(""));
}

/** `shell` is what the agent calls its shell tool. */
export const anthropic = (shell) => (script) =>
  startAnthropic(async ({ body }) => {
    const parts = body.messages
      .filter(({ role }) => role === "user")
      .flatMap(({ content }) => (typeof content === "string" ? { text: content } : content))
      .map((block) => (block.type === "tool_result" ? { result: JSON.stringify(block.content) } : block));
    const reply = await script(situation(parts));
    if (reply.tool) return tool(reply.tool, reply.input);
    // Claude takes an answer that has a schema through a tool.
    const isStructured = reply.say?.startsWith("{") && body.tools?.some(({ name }) => name === "StructuredOutput");
    if (isStructured) return tool("StructuredOutput", JSON.parse(reply.say));
    return reply.error ? reply : reply.run ? tool(shell, { command: reply.run, description: "x" }) : text(reply.say);
  });

export const openai = (script) =>
  startModelServer(async ({ url }, body, res) => {
    if (url !== "/v1/responses" || !body) return json(res, 404, {});
    const parts = body.input.flatMap((item) =>
      item.type === "function_call_output" ? { result: item.output } : item.role === "user" ? item.content : [],
    );
    const { run, say, status, error, headers } = await script(situation(parts));
    if (error) return json(res, status, { error }, headers);
    const id = randomUUID();
    const item = run
      ? { type: "function_call", call_id: id, name: "exec_command", arguments: JSON.stringify({ cmd: run }) }
      : { type: "message", role: "assistant", id, content: [{ type: "output_text", text: say }] };
    const usage = { input_tokens: 100, output_tokens: 20, total_tokens: 120 };
    sse(res, [
      { type: "response.created", response: { id } },
      { type: "response.output_item.done", item },
      { type: "response.completed", response: { id, usage } },
    ]);
  });

export const google = (script) =>
  startModelServer(async ({ url }, body, res) => {
    if (!url.includes(":streamGenerateContent")) return json(res, 404, {});
    const parts = body.contents
      .filter(({ role }) => role === "user")
      .flatMap((content) => content.parts)
      .map((part) => (part.functionResponse ? { result: JSON.stringify(part.functionResponse.response) } : part));
    const { run, tool, input, say, thoughts = 0, status, error, headers } = await script(situation(parts));
    if (error) return json(res, status, { error: { code: status, ...error } }, headers);
    const call = run ? { name: "run_shell_command", args: { command: run } } : tool && { name: tool, args: input };
    const part = call ? { functionCall: call } : { text: say };
    const usageMetadata = {
      promptTokenCount: 100,
      candidatesTokenCount: 20,
      thoughtsTokenCount: thoughts,
      totalTokenCount: 120 + thoughts,
    };
    sse(res, [{ candidates: [{ content: { role: "model", parts: [part] }, finishReason: "STOP" }], usageMetadata }]);
  });
