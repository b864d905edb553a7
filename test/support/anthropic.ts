// A scripted stand-in for the Anthropic Messages API, on loopback. It closes when the test finishes.
//
//   const api = await startAnthropic(({ turn }) =>
//     turn === 0 ? tool('Bash', { command: 'echo hi > a.txt' }) : text('done'));
//
// The script (may be async) is called for each POST /v1/messages with
//   { body, headers, prompt, turn, toolResults, call }
//   prompt       the text of all user messages
//   turn         assistant messages already in the conversation (stable across retries and parallel agents)
//   toolResults  tool_result blocks sent since the last assistant message
//   call         0-based count of /v1/messages requests, retries included
// and returns a block, an array of blocks, { content, usage?, stop_reason? }, or apiError(...).

import { randomUUID } from "node:crypto";
import { json, startModelServer } from "./model-server.js";

const id = (prefix) => `${prefix}_${randomUUID().replaceAll("-", "")}`;
export const text = (text) => ({ type: "text", text });
export const tool = (name, input) => ({ type: "tool_use", id: id("toolu"), name, input });
export const apiError = (status, type, message, headers = {}) => ({ status, headers, error: { type, message } });

export function startAnthropic(script) {
  let call = 0;
  return startModelServer(async (req, body, res) => {
    const path = req.url.split("?")[0];
    if (path === "/v1/messages/count_tokens") return json(res, 200, { input_tokens: 100 });
    if (path !== "/v1/messages") return fail(res, apiError(404, "not_found_error", "not mocked"));

    const last = body.messages.findLastIndex((m) => m.role === "assistant");
    const reply = await script({
      body,
      headers: req.headers,
      prompt: body.messages
        .filter((m) => m.role === "user")
        .flatMap((m) => m.content)
        .map((b) => b.text ?? (typeof b === "string" ? b : ""))
        .join("\n"),
      call: call++,
      turn: body.messages.filter((m) => m.role === "assistant").length,
      toolResults: body.messages
        .slice(last + 1)
        .flatMap((m) => m.content)
        .filter((b) => b.type === "tool_result"),
    });
    if (reply.error) return fail(res, reply);

    const content = reply.content ?? [reply].flat();
    const message = {
      id: id("msg"),
      type: "message",
      role: "assistant",
      model: body.model,
      content,
      stop_sequence: null,
      stop_reason: reply.stop_reason ?? (content.some((b) => b.type === "tool_use") ? "tool_use" : "end_turn"),
      usage: { input_tokens: 100, output_tokens: 20, ...reply.usage },
    };
    return body.stream ? stream(res, message) : json(res, 200, message);
  });
}

function fail(res, { status, error, headers }) {
  json(res, status, { type: "error", error }, headers);
}

function stream(res, { content, stop_reason, usage, ...head }) {
  const send = (type, data) => res.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`);
  res.writeHead(200, { "content-type": "text/event-stream" });
  send("message_start", {
    message: { ...head, content: [], stop_reason: null, usage: { ...usage, output_tokens: 1 } },
  });
  content.forEach((block, index) => {
    const [empty, delta] =
      block.type === "tool_use"
        ? [
            { ...block, input: {} },
            { type: "input_json_delta", partial_json: JSON.stringify(block.input) },
          ]
        : [text(""), { type: "text_delta", text: block.text }];
    send("content_block_start", { index, content_block: empty });
    send("content_block_delta", { index, delta });
    send("content_block_stop", { index });
  });
  send("message_delta", { delta: { stop_reason, stop_sequence: null }, usage: { output_tokens: usage.output_tokens } });
  send("message_stop");
  res.end();
}
