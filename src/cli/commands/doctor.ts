import { ok } from "../../common/result.js";
import { plural } from "../../common/text.js";
import { withInterrupts } from "../../process/interrupts.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import type { Check } from "../doctor/check.js";
import { examine } from "../doctor/examine.js";
import { type CliCommand, EXIT, print, printJson } from "../io.js";
import { addSettingFlags } from "../setting-flags.js";

export const doctor: CliCommand = {
  define: (program) =>
    addSettingFlags(program.command("doctor"))
      .summary("try all that a run needs, at no cost")
      .description("Tries all that a run needs, without a paid call, and says what to do about each failure.")
      .option("--json", "print the checks, and nothing else, on stdout"),

  run: (io, flags) =>
    withInterrupts(async ({ signal, exitCode }) => {
      const scrub = createScrub(findSecrets(io.env));
      const checks: Check[] = [];
      await examine(io, flags, signal, (found) => {
        const check = { ...found, message: scrub(found.message) };
        checks.push(check);
        if (!flags.json && !signal.aborted) print(io.stdout, lineOf(check));
        // These may take minutes.
        if (!flags.json && io.stderr.isTTY && check.name === "sandbox")
          print(io.stderr, "Trying setup and verify in a fresh worktree…");
      });
      if (signal.aborted) return ok(exitCode() ?? EXIT.failed);
      const failures = checks.filter(({ status }) => status === "failed").length;
      if (flags.json) printJson(io, { version: 1, checks });
      else if (failures > 0)
        print(io.stdout, `\n${plural(failures, "check")} failed. Do as it says above, then run "arial doctor" again.`);
      else print(io.stdout, '\nNothing failed. "arial plan" shows what would run, and "arial run" starts it.');
      return ok(failures > 0 ? EXIT.failed : EXIT.done);
    }),
};

function lineOf({ name, status, message }: Check): string {
  const head = `${status.padEnd(9)}${name.padEnd(9)}`;
  return head + message.replaceAll("\n", `\n${" ".repeat(head.length)}`);
}
