import { Command, CommanderError } from "commander";
import { errnoOf, messageOf, ok, type Result } from "../common/result.js";
import { VERSION } from "../common/version.js";
import { troubleOf } from "../engine/trouble.js";
import { GitError } from "../git/git.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import { cleanup } from "./cleanup.js";
import { init } from "./init.js";
import { insights } from "./insights.js";
import { type CliCommand, EXIT, type Io, print } from "./io.js";
import { logs } from "./logs.js";
import { plan } from "./plan.js";
import { run } from "./run.js";
import { status } from "./status.js";

const COMMANDS: readonly CliCommand[] = [init, plan, run, status, logs, cleanup, insights];

const EXAMPLES = `
Examples:
  arial plan                              what would run, from the markdown files in specs/
  arial run --verify "npm test"           implement them with Claude Code, onto this branch
  arial run --only auth --branch try-it   one spec, onto another branch`;

/** Runs the CLI, and returns its exit code. */
export async function main(argv: readonly string[], io: Io): Promise<number> {
  // A reader that goes away, such as `head`, must not take a run down with it.
  for (const stream of [io.stdout, io.stderr]) stream.on("error", () => {});
  const program = new Command("arial")
    .description("Implements markdown specs with coding agents in parallel, and merges their work one commit a spec.")
    .version(VERSION)
    .addHelpText("after", EXAMPLES)
    .showHelpAfterError('Add "--help" to see what is possible.')
    .configureOutput({ writeOut: (text) => io.stdout.write(text), writeErr: (text) => io.stderr.write(text) })
    .exitOverride();
  let result: Result<number> | undefined;
  for (const command of COMMANDS) {
    const defined = command.define(program);
    defined.action(async () => {
      result = await command.run(io, defined.opts(), defined.args);
    });
  }

  const complain = (text: string): void => print(io.stderr, `error: ${createScrub(findSecrets(io.env))(text)}`);
  try {
    await program.parseAsync(argv, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.refused;
    const isTrouble = error instanceof GitError || /^E[A-Z]+$/.test(String(errnoOf(error)));
    const trace = error instanceof Error ? error.stack : messageOf(error);
    complain(
      isTrouble ? troubleOf(error).message : `This is a bug in Arial; please report it. Any work is kept.\n${trace}`,
    );
    return isTrouble ? EXIT.refused : EXIT.failed;
  }
  result ??= ok(EXIT.done);
  if (result.ok) return result.value;
  complain(result.error);
  return EXIT.refused;
}
