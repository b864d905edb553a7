// A scripted agent that speaks the Agent Client Protocol. The id of the spec in its prompt says how it behaves.
import { writeFileSync } from "node:fs";
import { createInterface } from "node:readline";

const sessionId = "s1";
const send = (message) => console.log(JSON.stringify({ jsonrpc: "2.0", ...message }));
const update = (sessionUpdate, rest) =>
  send({ method: "session/update", params: { sessionId, update: { sessionUpdate, ...rest } } });
const say = (text) => update("agent_message_chunk", { content: { type: "text", text } });
const spend = (amount, currency = "USD") => update("usage_update", { used: 1, size: 4, cost: { amount, currency } });
const waiting = new Map();
const next = (key) => new Promise((resolve) => waiting.set(key, resolve));
let model = "small";

async function isAllowed(kind, title) {
  const options = ["reject_once", "allow_always", "allow_once"].map((kind) => ({
    kind,
    name: kind,
    optionId: `${kind}!`,
  }));
  send({
    id: 0,
    method: "session/request_permission",
    params: { sessionId, toolCall: { toolCallId: title, kind, title }, options },
  });
  return (await next(0)).result.outcome.optionId === "allow_once!";
}

async function turn(prompt) {
  const name = /specs\/(\w+)\.md/.exec(prompt)?.[1];
  if (prompt.includes('"requirements"')) {
    const evidence = `edit ${await isAllowed("edit", "a.txt")}, execute ${await isAllowed("execute", "npm test")}`;
    say(
      `Here: \`\`\`json\n${JSON.stringify({ requirements: [{ text: "Works", met: true, evidence }], findings: [] })}\n\`\`\``,
    );
    return { result: { stopReason: "end_turn" } };
  }
  if (await isAllowed("edit", `${name}.txt`)) writeFileSync(`${name}.txt`, model);
  update("tool_call_update", { toolCallId: `${name}.txt`, status: "completed" });
  if (name === "crash") process.exit(0);
  if (name === "login") return { error: { code: -32000, message: "Authentication required" } };
  spend(0.25, name === "euro" ? "EUR" : "USD");
  if (name === "costly") spend(1.5);
  if (name === "costly" || name === "slow") {
    await next("session/cancel");
    writeFileSync("cancelled", "");
    return { result: { stopReason: "cancelled" } };
  }
  if (name === "thinks" || name === "numbers") {
    update("agent_message_chunk", { content: { type: "text", text: "Let me see" }, messageId: "1" });
    if (name === "thinks") update("agent_thought_chunk", { content: { type: "text", text: "Hm" } });
    const messageId = name === "thinks" ? undefined : "2";
    update("agent_message_chunk", { content: { type: "text", text: "NEEDS-INPUT: Which " }, messageId });
    update("tool_call_update", { toolCallId: `${name}.txt`, status: "completed" });
    update("of_a_later_version");
    say("one?");
    return { result: { stopReason: "end_turn" } };
  }
  say("All ");
  say("done.");
  return { result: { stopReason: /^(max_|refusal|cancelled)/.test(name) ? name : "end_turn" } };
}

const options = ["small", "large"].map((value) => ({ value, name: value }));
const configOptions = [{ id: "m", name: "Model", category: "model", type: "select", currentValue: model, options }];

console.log("A banner, which is no message");
createInterface({ input: process.stdin }).on("line", async (line) => {
  const { id, method, params, result } = JSON.parse(line);
  if (method === "initialize") send({ id, result: { protocolVersion: 1 } });
  else if (method === "session/new") send({ id, result: { sessionId, configOptions } });
  else if (method === "session/prompt") send({ id, ...(await turn(params.prompt[0].text)) });
  else if (method === "session/set_config_option") {
    model = params.value;
    send({ id, result: { configOptions } });
  } else waiting.get(method ?? id)?.({ result });
});
