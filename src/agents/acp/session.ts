import { type ClientContext, client, ndJsonStream, PROTOCOL_VERSION, RequestError } from "@agentclientprotocol/sdk";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { VERSION } from "../../common/version.js";
import { shell } from "../../process/supervise.js";
import type { AgentCall, AgentOutcome } from "../adapter.js";
import { explain, type ProviderFailure } from "../failure.js";
import { promptOf } from "../invocation.js";
import { createReport } from "../report.js";
import { listNested, quoteInstructions, withImports, writeGuidance } from "../repository/guidance.js";
import { EXIT_PATIENCE_MS, MAX_EVENT_BYTES } from "../stream.js";
import { failureOfError, failureOfStop } from "./failures.js";
import { chooseModel, tokensOf } from "./model.js";
import { createUpdates } from "./updates.js";

const TITLE = { title: "The ACP agent", signIn: 'Log in with its own CLI, or name its key in "pass-env"' };
const OVER_BUDGET: ProviderFailure = { kind: "budget", text: "" };
const greetingSchema = z.object({ protocolVersion: z.number() });
const rpcMessage = z.object({ jsonrpc: z.string() });

/** One turn in a new session. Sessions cannot be resumed in another folder, so the prompt stands by itself. */
export async function converseOverAcp(call: AgentCall, preamble = instructionsFor(call)): Promise<AgentOutcome> {
  const incoming = new TransformStream<Uint8Array, Uint8Array>();
  const toClient = incoming.writable.getWriter();
  let cancel: (() => void) | undefined;
  let isStopped = false;
  let isConclusive = true;

  const [report, found] = createReport("acp", call, { onTurn() {}, write() {}, dismiss: () => child.dismiss() });
  const updates = createUpdates(call, report);
  const script = call.args.length > 0 ? `${call.program.trimEnd()} "$@"` : call.program;
  const child = call.launch(shell(script, call.env, call.args), {
    maxLineBytes: MAX_EVENT_BYTES,
    interrupt() {
      isStopped = true;
      isConclusive = found.verdict !== undefined;
      cancel?.();
      return cancel !== undefined;
    },
    onOutput(text, stream) {
      for (const line of text.split("\n")) {
        if (stream === "stdout" && parseJson(line, rpcMessage))
          toClient.write(Buffer.from(`${line}\n`)).catch(() => {});
        else report.log(line);
      }
    },
  });
  let hasExited = false;
  void child.exited.then(() => {
    hasExited = true;
    toClient.close().catch(() => {});
  });
  const outgoing = new WritableStream<Uint8Array>({
    write: (bytes) => void child.write(Buffer.from(bytes).toString()),
  });

  async function takeTurn(agent: ClientContext): Promise<void> {
    const clientInfo = { name: "arial", version: VERSION };
    const greeting = await agent.request("initialize", {
      protocolVersion: PROTOCOL_VERSION,
      clientCapabilities: {},
      clientInfo,
    });
    const protocolVersion = greetingSchema.safeParse(greeting).data?.protocolVersion;
    if (protocolVersion !== PROTOCOL_VERSION) {
      throw new Error(`it speaks version ${protocolVersion} of the protocol, and Arial version ${PROTOCOL_VERSION}`);
    }
    const session = await agent.request("session/new", { cwd: call.cwd, mcpServers: [] });
    const { sessionId } = session;
    report.began(undefined, await chooseModel(agent, session, call));
    cancel = () => void agent.notify("session/cancel", { sessionId }).catch(() => {});
    const response = await agent.request("session/prompt", {
      sessionId,
      prompt: [{ type: "text", text: promptOf(call, preamble) }],
    });
    cancel = undefined;
    updates.flush();
    const tokens = tokensOf(response);
    if (tokens) report.spent(tokens);
    report.ended(failureOfStop(response?.stopReason));
  }

  const hasSpentShare = (): boolean => (updates.costUsd() ?? 0) >= (call.budgetUsd ?? Number.POSITIVE_INFINITY);
  let overBudget: NodeJS.Timeout | undefined;
  await client({ name: "arial" })
    .onNotification("session/update", ({ params }) => {
      updates.read(params.update);
      // The reply that passes the budget may well be the closing message, whose end is just behind.
      if (hasSpentShare()) overBudget ??= setTimeout(() => found.verdict ?? report.abandon(OVER_BUDGET), 200);
    })
    .onRequest("session/request_permission", ({ params }) => {
      if (hasSpentShare()) report.abandon(OVER_BUDGET);
      return isStopped ? { outcome: { outcome: "cancelled" } } : updates.decide(params);
    })
    .connectWith(ndJsonStream(outgoing, incoming.readable), takeTurn)
    .catch((error: unknown) => {
      cancel = undefined;
      updates.flush();
      if (error instanceof RequestError || !hasExited) report.ended(failureOfError(error));
    });
  clearTimeout(overBudget);
  child.closeInput();
  const patience = setTimeout(child.dismiss, EXIT_PATIENCE_MS);
  const { description } = await child.exited;
  clearTimeout(patience);

  const [costUsd, { verdict, tokens, message, denied }] = [updates.costUsd(), found];
  const stage = found.hasBegun
    ? "had finished"
    : 'had opened a session. Check "agent-command", and the flag that turns ACP on';
  const failure = verdict
    ? verdict.failure
    : ({ kind: "other", text: `it ${description} before it ${stage}` } as const);
  if (call.budgetUsd && !failure && costUsd === undefined && !tokens) {
    call.warn('The ACP agent reports no cost in dollars, so "budget-usd" does not limit it.');
  }
  return {
    ...(failure ? explain(TITLE, failure) : { message }),
    isConclusive,
    costUsd,
    tokens,
    denied: [...denied.keys()],
  };
}

/** The protocol has no way to name a folder of rules. Most agents read their own from the worktree. */
function instructionsFor({ guidance, scratch }: AgentCall): string {
  const nested = listNested(guidance, /\/AGENTS\.md$/, writeGuidance(guidance, scratch));
  return [quoteInstructions(guidance, withImports(guidance, ["AGENTS.md", "CLAUDE.md"])), nested]
    .filter(Boolean)
    .join("\n\n");
}
