import * as z from "zod";
import { parseJson } from "../common/files.js";
import { listOf } from "../common/text.js";
import { LINE_CUT } from "../process/lines.js";
import type { Command, Exit } from "../process/supervise.js";
import type { AgentName } from "../settings/values.js";
import { type AgentCall, type AgentOutcome, isQuestion } from "./adapter.js";
import { type AgentTitle, explain, type ProviderFailure } from "./failure.js";
import { promptOf } from "./invocation.js";
import { type AgentReport, createReport, type Findings } from "./report.js";

// The part that all agents share which print one JSON event a line.

export const EXIT_PATIENCE_MS = 3000;
export const MAX_EVENT_BYTES = 16 * 1024 * 1024;
const TOO_LONG = "it printed more than 16 MiB at once, which is the most that Arial reads";

/** A number of tokens. One that is missing must not cost the whole event. */
export const count = z.number().catch(0);

/** Turns the output of one process into a report. */
export interface Reader<Event> {
  /** The events and fields that matter. Any other is passed over. */
  readonly events: z.ZodType<Event>;
  read(event: Event, report: AgentReport): void;
  /** Takes the place of logging a line of stderr. */
  readError?(line: string, report: AgentReport): void;
  /** For an agent of which more is known once it has exited. */
  readExit?(code: number | null, report: AgentReport): void;
}

export interface Invocation extends Command {
  readonly secretInput?: string;
  /** Said before the prompt, in a new conversation. */
  readonly preamble?: string;
  /** The repository denies some actions, so one refusal does not mean that a tool is of no use. */
  readonly hasDenyRules?: boolean;
}

export interface Dialect<Event> extends AgentTitle {
  readonly name: AgentName;
  /** Its tools for running commands and for changing files. It cannot do its job without one of each. */
  readonly tools: readonly (readonly string[])[];
  /** For an agent that keeps reading stdin: the first line, the one that carries a message, and the one that stops it. */
  readonly stdinLines?: { readonly opening: string; message(text: string): string; readonly interrupt: string };
  invoke(call: AgentCall): Invocation;
  reader(call: AgentCall): Reader<Event>;
}

export async function converse<Event>(dialect: Dialect<Event>, call: AgentCall): Promise<AgentOutcome> {
  const { stdinLines } = dialect;
  const reader = dialect.reader(call);
  const { secretInput, preamble, hasDenyRules, ...command } = dialect.invoke(call);
  let patience: NodeJS.Timeout | undefined;
  let isConclusive = true;
  let isLastCut = false;

  const [report, found] = createReport(dialect.name, call, {
    dismiss: () => child.dismiss(),
    write: (line) => void child.write(line),
    onTurn(isOver) {
      clearTimeout(patience);
      if (!isOver) return;
      child.closeInput();
      patience = setTimeout(child.dismiss, EXIT_PATIENCE_MS);
    },
  });

  function readLine(line: string): void {
    const json = parseJson(line, z.looseObject({}));
    if (line) isLastCut = !json && line.endsWith(LINE_CUT);
    const event = json && reader.events.safeParse(json).data;
    if (event) reader.read(event, report);
    else if (!json) report.log(line);
  }

  const child = call.launch(command, {
    secretInput,
    maxLineBytes: MAX_EVENT_BYTES,
    // Unlike a signal, a line reaches it through a sandbox, and it still reports its cost.
    interrupt() {
      isConclusive = found.verdict !== undefined;
      const isAsked = stdinLines !== undefined && child.write(stdinLines.interrupt);
      child.closeInput();
      return isAsked;
    },
    onOutput(text, stream) {
      if (stream === "stdout") text.split("\n").forEach(readLine);
      else if (reader.readError) for (const line of text.split("\n")) reader.readError(line, report);
      else report.log(text);
    },
  });
  const prompt = promptOf(call, preamble);
  child.write(stdinLines ? stdinLines.opening + stdinLines.message(prompt) : prompt);
  if (stdinLines) call.onMessage((text) => child.write(stdinLines.message(text)));
  else child.closeInput();
  const exit = await child.exited;
  reader.readExit?.(exit.code, report);
  clearTimeout(patience);

  if (isLastCut && !found.verdict) report.ended({ kind: "other", text: TOO_LONG });
  const failure = failureOf(hasDenyRules ? [dialect.tools.flat()] : dialect.tools, call, found, exit);
  // The transcript is on another machine, or was cleared. The prompt stands by itself.
  const isForgotten = call.resume && !found.hasBegun && failure?.kind === "other" && exit.cause === "exit";
  if (isForgotten) return converse(dialect, { ...call, resume: undefined });
  const { costUsd, tokens, message, denied } = found;
  return {
    ...(failure ? explain(dialect, failure) : { message }),
    isConclusive,
    costUsd,
    tokens,
    denied: [...denied.keys()],
  };
}

function failureOf(
  tools: Dialect<unknown>["tools"],
  { task }: AgentCall,
  { verdict, allowed, denied }: Readonly<Findings>,
  exit: Exit,
): ProviderFailure | undefined {
  if (!verdict) return { kind: "other", text: `it ${exit.description} before it had finished` };
  if (verdict.failure || isQuestion(task)) return verdict.failure;
  // An agent that was refused everything still reports success.
  const lacked = tools.filter((kind) => !kind.some((tool) => allowed.has(tool))).flat();
  const refused = lacked.filter((tool) => [...denied.values()].includes(tool));
  return refused.length > 0 ? { kind: "denied", text: listOf(refused) } : undefined;
}
