import type { AgentName } from "../settings/values.js";
import { type AgentCall, conversationSchema, type Tokens } from "./adapter.js";
import { isSpent, type ProviderFailure } from "./failure.js";

/** What an agent's events come to, whichever agent it is. */
export interface AgentReport {
  /** A turn has begun, in the conversation `id` if that can be resumed. */
  began(id?: string, model?: string): void;
  /** The model's own words. Its last are its closing message. */
  said(text: string): void;
  log(text: string): void;
  used(tool: string, input?: Readonly<Record<string, unknown>>): void;
  allowed(tool: string): void;
  denied(tool: string, input?: Readonly<Record<string, unknown>>): void;
  /** How full the context window is, from 0 to 1. */
  filled(context: number): void;
  /** What one more request or turn has used. */
  spent(tokens: Tokens, costUsd?: number): void;
  /** What the whole conversation has used, earlier calls included. */
  totalled(tokens: Tokens, costUsd?: number): void;
  /** A request has failed, and the agent means to try it again. */
  retrying(failure: ProviderFailure): void;
  /** The agent is not to go on. */
  abandon(failure: ProviderFailure): void;
  /** Writes a line of its own protocol to the agent. */
  tell(line: string): void;
  /** The turn is over. */
  ended(failure?: ProviderFailure, message?: string): void;
}

export interface Findings {
  hasBegun: boolean;
  /** There once the turn is over. */
  verdict?: { readonly failure?: ProviderFailure };
  message?: string;
  costUsd?: number;
  tokens?: Tokens;
  readonly allowed: Set<string>;
  /** Each action that was refused, and its tool. */
  readonly denied: Map<string, string>;
}

/** What a report asks of the agent's process. */
export interface ProcessControls {
  onTurn(isOver: boolean): void;
  dismiss(): void;
  write(line: string): void;
}

const NO_TOKENS: Tokens = { input: 0, output: 0 };
const SUBJECTS = ["command", "file_path", "filePath", "pattern", "skill", "subagent_type"];

export function createReport(
  agent: AgentName,
  call: AgentCall,
  controls: ProcessControls,
): [AgentReport, Readonly<Findings>] {
  const before = call.resume ?? { costUsd: 0, tokens: NO_TOKENS };
  const found: Findings = { hasBegun: false, allowed: new Set(), denied: new Map() };
  let id: string | undefined;
  let isAbandoned = false;
  let refusals = 0;

  function describe(tool: string, input: Readonly<Record<string, unknown>> = {}): string {
    const subject = SUBJECTS.map((key) => input[key]).find((value) => typeof value === "string");
    return subject ? `${tool}: ${subject.replaceAll(`${call.cwd}/`, "")}` : tool;
  }

  function announce(model?: string): void {
    const { costUsd = 0, tokens = NO_TOKENS } = found;
    const totals = { costUsd: before.costUsd + costUsd, tokens: add(before.tokens, tokens) };
    call.progress({ model, conversation: conversationSchema.safeParse({ agent, id, ...totals }).data });
  }

  const report: AgentReport = {
    began(conversation, model) {
      if (isAbandoned) return;
      id = conversation;
      Object.assign(found, { hasBegun: true, verdict: undefined });
      controls.onTurn(false);
      announce(model);
    },
    said(text) {
      if (text.trim()) found.message = text;
      report.log(text);
    },
    log(text) {
      if (text.trim()) call.output(text.trimEnd());
    },
    used(tool, input) {
      const activity = describe(tool, input);
      refusals = 0;
      call.output(`> ${activity}`);
      call.progress({ activity });
    },
    allowed: (tool) => void found.allowed.add(tool),
    denied: (tool, input) => void found.denied.set(describe(tool, input), tool),
    filled: (context) => call.progress({ context }),
    spent(tokens, costUsd) {
      found.tokens = add(found.tokens ?? NO_TOKENS, tokens);
      if (costUsd !== undefined) found.costUsd = (found.costUsd ?? 0) + costUsd;
      announce();
    },
    totalled({ input, output }, costUsd) {
      found.tokens = { input: beyond(input, before.tokens.input), output: beyond(output, before.tokens.output) };
      if (costUsd !== undefined) found.costUsd = beyond(costUsd, before.costUsd);
      announce();
    },
    retrying(failure) {
      if (failure.kind === "limit") call.throttled(failure.waitMs);
      // One refusal may be a login that is about to be refreshed. After two it would try the same key for minutes.
      if (isSpent(failure) || (failure.kind === "auth" && ++refusals > 1)) report.abandon(failure);
    },
    tell: controls.write,
    abandon(failure) {
      report.ended(failure);
      isAbandoned = true;
      controls.dismiss();
    },
    ended(failure, message = found.message) {
      if (isAbandoned) return;
      Object.assign(found, { verdict: { failure }, message });
      controls.onTurn(true);
    },
  };
  return [report, found];
}

const add = (a: Tokens, b: Tokens): Tokens => ({ input: a.input + b.input, output: a.output + b.output });
const beyond = (total: number, earlier: number): number => Math.max(total - earlier, 0);
