import * as z from "zod";
import type { Problem } from "../common/problem.js";
import type { Environment } from "../process/environment.js";
import type { Child, Command, Supervision } from "../process/supervise.js";
import type { AgentName } from "../settings/values.js";
import type { ProviderAccess } from "./providers.js";
import type { Guidance } from "./repository/guidance.js";

export const taskSchema = z.enum(["implement", "resolve", "repair", "suggest", "judge", "revise"]);
export type Task = z.infer<typeof taskSchema>;

/** These tasks are questions. The agent gets no tools that edit, and its whole message is the answer. */
export const isQuestion = (task: Task): boolean => task === "suggest" || task === "judge";

/** A judge may run the code. Its worktree is thrown away. */
export const hasShell = (task: Task): boolean => task !== "suggest";

export type JsonSchema = Readonly<Record<string, unknown>>;

export const tokensSchema = z.object({ input: z.number(), output: z.number() });
/** `input` includes what was read from, or written to, a cache. */
export type Tokens = Readonly<z.infer<typeof tokensSchema>>;

/** A conversation that can be resumed, with its totals so far. The id goes into arguments: it cannot read as a flag. */
export const conversationSchema = z.object({
  agent: z.string(),
  id: z.string().regex(/^\w[\w-]*$/),
  costUsd: z.number(),
  tokens: tokensSchema,
});
export type Conversation = Readonly<z.infer<typeof conversationSchema>>;

export interface Progress {
  /** The tool in use, such as `Bash: npm test`. */
  readonly activity?: string;
  readonly model?: string;
  /** How full the context window is, from 0 to 1. */
  readonly context?: number;
  readonly conversation?: Conversation;
}

export type LaunchOptions = Pick<Supervision, "onOutput" | "secretInput" | "maxLineBytes" | "interrupt">;

/** One piece of work for an agent. */
export interface AgentCall {
  readonly workstream: string;
  readonly task: Task;
  readonly prompt: string;
  /** Said in place of the prompt if `resume` holds that already. */
  readonly followUp?: string;
  /** What the closing message must be, for an agent that can hold its model to that. */
  readonly schema?: JsonSchema;
  readonly cwd: string;
  /** The top of the user's checkout. */
  readonly checkout: string;
  readonly guidance: Guidance;
  /** A folder outside the worktree for files that the agent's command line names. */
  readonly scratch: string;
  /** What the agent may see, its own credentials included. */
  readonly env: Environment;
  /** The names of those credentials, which its shell is not to see. */
  readonly hidden: readonly string[];
  /** The agent's executable, or the shell command that is the agent. */
  readonly program: string;
  readonly args: readonly string[];
  readonly model?: string;
  readonly maxTurns?: number;
  /** It stops, with the problem `budget`, after the request that reaches this. */
  readonly budgetUsd?: number;
  readonly resume?: Conversation;
  /** Starts a process in the worktree, held to the run's limits. The engine reports it if one of them stops it. */
  launch(command: Command, options: LaunchOptions): Child;
  /** Takes whole lines for the log, and gives them back scrubbed. Only that may be cut: half a secret is not found. */
  output(text: string): string;
  progress(progress: Progress): void;
  /** Tells the user something, once in a run. */
  warn(text: string): void;
  /** Says that the agent has met a rate limit, and is waiting it out by itself. */
  throttled(waitMs?: number): void;
  /** Registers the way to pass on a message from the user. It returns false if that came too late. */
  onMessage(deliver: (text: string) => boolean): void;
}

/** Cost and tokens are those of this call alone. */
export interface AgentOutcome {
  readonly problem?: Problem;
  /** The problem is the provider's, and is likely to pass. */
  readonly isPassing?: boolean;
  /** How long the provider asks to be left alone. */
  readonly waitMs?: number;
  /** It gave its verdict before anyone told it to stop. */
  readonly isConclusive?: boolean;
  /** The actions that it was refused, such as `Write: /etc/hosts`. */
  readonly denied?: readonly string[];
  /** The agent's closing message. */
  readonly message?: string;
  readonly costUsd?: number;
  readonly tokens?: Tokens;
}

export interface Capabilities {
  /** Whether it reports cost, and so can keep to a budget. */
  readonly cost: boolean;
  /** Whether it can resume a conversation in another worktree than the one that it began in. */
  readonly resume: boolean;
  readonly messages: boolean;
  readonly maxTurns: boolean;
}

/** An agent that Arial knows by name. */
export interface Cli {
  /** The program on the PATH, and the npm package and version that it is tested with. */
  readonly program: string;
  readonly package: string;
  readonly version: string;
  /** How its user signs in. */
  readonly signIn: string;
  /** The variables that sign it in. */
  readonly keys: RegExp;
  /** The arguments with which it exits with 0 only if it has a login. */
  readonly status?: readonly string[];
  /** The files in which it keeps a login. */
  logins(env: Environment): readonly string[];
  /** The user's settings, if they can give it another provider or key. */
  configs?(env: Environment): readonly string[];
}

export interface Adapter {
  readonly name: AgentName;
  readonly cli?: Cli;
  readonly capabilities: Capabilities;
  /** What is wrong with a model's name, if this agent would not understand it. */
  refuseModel?(model: string): string | undefined;
  /** The withheld variables that this agent gets back: its provider's credentials. */
  credentials(env: Environment): RegExp | undefined;
  /** The files and folders in which it keeps its login and conversations, and which it must be able to write. */
  homes(env: Environment): readonly string[];
  access(env: Environment): ProviderAccess;
  /** Whether it would send traces of its own to an OTLP endpoint that it finds in its variables. */
  readonly sendsTraces?: boolean;
  /** The changes to a call, and the start of the prompt, with which its ACP mode keeps to Arial's rules too. */
  overAcp?(call: AgentCall): Partial<Pick<AgentCall, "env" | "program" | "args">> & { readonly preamble?: string };
  run(call: AgentCall): Promise<AgentOutcome>;
}
