import { type ChildProcess, spawn } from "node:child_process";
import { onAbort } from "../common/async.js";
import { endOf } from "../common/text.js";
import type { Environment } from "../process/environment.js";
import { signalProcess } from "../process/table.js";
import { type BatchProcess, createBatchProcess } from "./content/batch-process.js";

export type GitConfig = readonly (readonly [key: string, value: string])[];

export interface GitOptions {
  readonly cwd?: string;
  readonly env?: Environment;
  /** For this command only. It travels in the environment, so it is neither written nor shown by `ps`. */
  readonly config?: GitConfig;
  readonly input?: string;
  readonly signal?: AbortSignal;
  /** Takes stdout as it comes, in place of the result. */
  readonly onData?: (chunk: Buffer) => void;
}

export interface GitExit {
  readonly code: number;
  readonly stdout: Buffer;
  readonly stderr: string;
}

export interface Git {
  /** Runs a command that has no reason to fail, and returns its output. Throws a `GitError` if it does fail. */
  (args: readonly string[], options?: GitOptions): Promise<string>;
  /** Runs a command whose failure is an answer. */
  attempt(args: readonly string[], options?: GitOptions): Promise<GitExit>;
  /** Runs a command whose output never changes, the first time only. */
  once(args: readonly string[]): Promise<string>;
  /** Puts a request to a command that reads many, and keeps it running for the next. Throws a `GitError` if it exits. */
  ask(args: readonly string[], request: string, isWhole: (reply: Buffer) => boolean): Promise<Buffer>;
  with(options: GitOptions): Git;
}

/** Git could not do something ordinary: the disk is full, say. Caught once for each workstream. */
export class GitError extends Error {
  constructor(args: readonly string[], stderr: string) {
    super(`git ${args[0]} failed: ${endOf(stderr.trim(), 2000) || "it gave no reason"}`);
  }
}

/** Whatever the user's config says, Arial's commands run no hooks and leave nothing in the background. */
const FIXED_CONFIG: GitConfig = [
  ["core.hooksPath", "/dev/null"],
  ["core.fsmonitor", "false"],
  ["core.safecrlf", "false"],
  // Deleting a branch takes the lock on `packed-refs`, which agents' own git commands compete for.
  ["core.packedRefsTimeout", "10000"],
  ["gc.auto", "0"],
  ["maintenance.auto", "false"],
  ["submodule.recurse", "false"],
  ["rerere.enabled", "false"],
  ["log.showSignature", "false"],
  ["color.ui", "false"],
  ["i18n.commitEncoding", "UTF-8"],
  ["i18n.logOutputEncoding", "UTF-8"],
];

const FIXED_ENV = {
  LC_ALL: "C",
  GIT_FLUSH: "1",
  GIT_TERMINAL_PROMPT: "0",
  GIT_OPTIONAL_LOCKS: "0",
  GIT_LITERAL_PATHSPECS: "1",
};

export function createGit(defaults: GitOptions): Git {
  const merged = (options: GitOptions = {}): GitOptions => ({
    ...defaults,
    ...options,
    env: { ...defaults.env, ...options.env },
    config: [...(defaults.config ?? []), ...(options.config ?? [])],
  });
  const attempt: Git["attempt"] = (args, options) => runGit(args, merged(options));
  const run = async (args: readonly string[], options?: GitOptions): Promise<string> => {
    const { code, stdout, stderr } = await attempt(args, options);
    if (code !== 0) throw new GitError(args, stderr);
    return stdout.toString().replace(/\n$/, "");
  };
  const known = new Map<string, Promise<string>>();
  const once: Git["once"] = (args) => {
    const output = known.get(args.join()) ?? run(args);
    known.set(args.join(), output);
    output.catch(() => known.delete(args.join()));
    return output;
  };
  const processes = new Map<string, BatchProcess>();
  const ask: Git["ask"] = async (args, request, isWhole) => {
    const batch = processes.get(args.join()) ?? createBatchProcess(() => startGit(args, { ...defaults, input: "" }));
    processes.set(args.join(), batch);
    const reply = await batch(request, isWhole);
    if (!reply.ok) throw new GitError(args, reply.error);
    return reply.value;
  };
  return Object.assign(run, { attempt, once, ask, with: (options: GitOptions) => createGit(merged(options)) });
}

/** For `ask`: a reply that is whole once it ends like this. */
export const endsWith =
  (ending: string) =>
  (reply: Buffer): boolean =>
    reply.toString("latin1", Math.max(reply.length - ending.length, 0)) === ending;

/** The fields of output that was asked for with `-z`. */
export const splitNul = (output: string): string[] => output.split("\0").slice(0, -1);

function startGit(args: readonly string[], { cwd, env = {}, config = [], input }: GitOptions): ChildProcess {
  return spawn("git", args, {
    cwd,
    env: { ...env, ...FIXED_ENV, ...configVariables(env, [...FIXED_CONFIG, ...config]) },
    // Out of the terminal's reach, so that Ctrl+C never stops git half-way through a change.
    detached: true,
    stdio: [input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
  });
}

function runGit(args: readonly string[], options: GitOptions): Promise<GitExit> {
  const { input, onData, signal } = options;
  return new Promise((resolve) => {
    const child = startGit(args, options);
    // The whole group: git may be waiting for a helper of its own, such as ssh or gpg.
    const stopListening = signal && onAbort(signal, () => child.pid && signalProcess(-child.pid, "SIGTERM"));
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    child.stdout?.on("data", onData ?? ((chunk: Buffer) => stdout.push(chunk)));
    child.stderr?.on("data", (chunk: Buffer) => stderr.push(chunk));
    child.stdin?.on("error", () => {}).end(input);
    child.once("error", (error) => resolve({ code: -1, stdout: Buffer.alloc(0), stderr: error.message }));
    child.once("close", (code) => {
      stopListening?.();
      resolve({ code: code ?? -1, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr).toString() });
    });
  });
}

function configVariables(env: Environment, config: GitConfig): Environment {
  const inherited = Number(env.GIT_CONFIG_COUNT) || 0;
  const pairs = config.flatMap(([key, value], index) => [
    [`GIT_CONFIG_KEY_${inherited + index}`, key],
    [`GIT_CONFIG_VALUE_${inherited + index}`, value],
  ]);
  return { ...Object.fromEntries(pairs), GIT_CONFIG_COUNT: String(inherited + config.length) };
}
