import { Command, CommanderError } from "commander";
import { ok, type Result } from "../common/result.js";
import { VERSION } from "../common/version.js";
import { explainCrash, isSystemError } from "../engine/exceptions.js";
import { inert } from "../report/escape.js";
import { type CliCommand, EXIT, type Io, printError } from "./io.js";

/** Only the command that is asked for is loaded: that is much of the time of a run with nothing to do. */
const COMMANDS = new Map<string | undefined, () => Promise<CliCommand>>([
  ["init", async () => (await import("./commands/init.js")).init],
  ["doctor", async () => (await import("./commands/doctor.js")).doctor],
  ["plan", async () => (await import("./commands/plan.js")).plan],
  ["run", async () => (await import("./commands/run.js")).run],
  ["show", async () => (await import("./commands/show.js")).show],
  ["answer", async () => (await import("./commands/steer.js")).answer],
  ["fix", async () => (await import("./commands/steer.js")).fix],
  ["retry", async () => (await import("./commands/steer.js")).retry],
  ["stop", async () => (await import("./commands/steer.js")).stop],
  ["accept", async () => (await import("./commands/accept.js")).accept],
  ["check", async () => (await import("./commands/check.js")).check],
  ["drop", async () => (await import("./commands/drop.js")).drop],
  ["status", async () => (await import("./commands/status.js")).status],
  ["logs", async () => (await import("./commands/logs.js")).logs],
  ["cleanup", async () => (await import("./commands/cleanup.js")).cleanup],
  ["insights", async () => (await import("./commands/insights.js")).insights],
]);

const EXAMPLES = `
Examples:
  arial init && arial doctor              write a config for this project, and try it at no cost
  arial plan                              what would run, from the markdown files in specs/
  arial run --verify "npm test"           implement them with Claude Code, onto this branch
  arial run --only auth --branch try-it   one spec, onto another branch`;

/** Runs the CLI, and returns its exit code. */
export async function runCli(argv: readonly string[], io: Io): Promise<number> {
  // A reader that goes away, such as `head`, must not take a run down with it.
  for (const stream of [io.stdout, io.stderr]) stream.on("error", () => {});
  const program = new Command("arial")
    .description("Implements markdown specs with coding agents in parallel, and merges their work one commit a spec.")
    .version(VERSION)
    .addHelpText("after", EXAMPLES)
    .showHelpAfterError('Add "--help" to see what is possible.')
    .configureOutput({ writeOut: (text) => io.stdout.write(text), writeErr: (text) => io.stderr.write(inert(text)) })
    .exitOverride();
  let result: Result<number> | undefined;
  const named = COMMANDS.get(argv[0]);
  for (const load of named ? [named] : COMMANDS.values()) {
    const command = await load();
    const defined = command.define(program);
    defined.action(async () => {
      result = await command.run(io, defined.opts(), defined.args);
    });
  }

  try {
    await program.parseAsync(argv, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.refused;
    printError(io, explainCrash(error));
    return isSystemError(error) ? EXIT.refused : EXIT.failed;
  }
  result ??= ok(EXIT.done);
  if (result.ok) return result.value;
  printError(io, result.error);
  return EXIT.refused;
}
