import { Option } from "commander";
import { ok } from "../../common/result.js";
import { withInterrupts } from "../../process/interrupts.js";
import { markdownSummary } from "../../report/markdown.js";
import { statusText } from "../../report/text.js";
import { type CliCommand, EXIT, print, printJson } from "../io.js";
import type { Report } from "../json-report.js";
import { lastRun } from "../last-run.js";
import { inRepository } from "../open-project.js";
import { watchRun } from "../watch-run.js";

export const status: CliCommand = {
  define: (program) =>
    program
      .command("status")
      .description("show the current or last run")
      .option("--json", "print the report")
      .addOption(new Option("--markdown", "print the markdown summary").conflicts("json"))
      .addOption(
        new Option("-w, --watch", "show the dashboard, read-only, until the run ends").conflicts(["json", "markdown"]),
      ),

  run: (io, flags) =>
    inRepository(io, async (repo) => {
      const state = await lastRun(io, repo);
      if (!state.ok) return state;
      if (flags.watch) {
        return withInterrupts(async (interrupts) => {
          const last = await watchRun(io, repo, state.value, interrupts);
          if (!last.ok) return last;
          print(io.stdout, statusText(last.value, io.now()));
          return ok(interrupts.exitCode() ?? EXIT.done);
        });
      }
      if (flags.json) printJson<Report>(io, state.value);
      else
        print(io.stdout, flags.markdown ? markdownSummary(state.value).trimEnd() : statusText(state.value, io.now()));
      return ok(EXIT.done);
    }),
};
