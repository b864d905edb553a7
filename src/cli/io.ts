import type { Command } from "commander";
import type { Result } from "../common/result.js";
import type { Environment } from "../process/environment.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import { inert, inertJson } from "../report/escape.js";

/** All that a command takes from the process. */
export interface Io {
  readonly cwd: string;
  readonly env: Environment;
  readonly stdin: NodeJS.ReadStream;
  readonly stdout: NodeJS.WriteStream;
  readonly stderr: NodeJS.WriteStream;
  readonly now: () => number;
}

export const EXIT = { done: 0, failed: 1, refused: 2, paused: 3 } as const;

export type Flags = Readonly<Record<string, unknown>>;

/** One command of the CLI. It gives an exit code, or a refusal. */
export interface CliCommand {
  define(program: Command): Command;
  run(io: Io, flags: Flags, args: readonly string[]): Promise<Result<number>>;
}

/** Prints text for people. The CLI may well be a step of a workflow, whose runner reads it too. */
export function print(stream: NodeJS.WriteStream, text: string): void {
  stream.write(`${inert(text)}\n`);
}

export const warn = (io: Io, text: string): void => print(io.stderr, `warning: ${text}`);

export function printError({ env, stderr }: Pick<Io, "env" | "stderr">, text: string): void {
  print(stderr, `error: ${createScrub(findSecrets(env))(text)}`);
}

export function printJson<Shape>(io: Io, value: Shape): void {
  io.stdout.write(`${inertJson(value)}\n`);
}
