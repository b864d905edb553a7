import { Option } from "commander";
import * as z from "zod";
import { ok } from "../../common/result.js";
import { GROUPINGS } from "../../insights/groups.js";
import { answerQuery } from "../../insights/query.js";
import { readDrops, readHistory } from "../../insights/read.js";
import { asCsv, asJson, asMarkdown, asText, closingText } from "../../insights/view.js";
import { loadSettings } from "../../settings/load.js";
import { type CliCommand, EXIT, print, printJson, warn } from "../io.js";
import { inRepository } from "../open-project.js";

const EXAMPLES = `
Examples:
  arial insights --since 30d
  arial insights --by model --csv
  arial insights --where model=opus --where 'costUsd>1'
  arial insights --experiment cheaper-model`;

export const insights: CliCommand = {
  define: (program) =>
    program
      .command("insights")
      .summary("show figures over past runs")
      .description("Shows what got merged, what it cost and where it failed, from the history in .arial/events.jsonl.")
      .option("--since <when>", "only the last 12h, 7d or 4w, or from a date such as 2026-01-31")
      .option(
        "--where <condition>",
        "such as model=opus or 'costUsd>1', or the name of a saved filter (repeatable)",
        (next, before: string[] = []) => [...before, next],
      )
      .addOption(new Option("--by <field>", "compare groups").choices(GROUPINGS).conflicts(["funnel", "experiment"]))
      .addOption(new Option("--funnel", "show only how far workstreams came").conflicts("experiment"))
      .option("--experiment <name>", "compare the merge rates of an experiment's two variants")
      .addOption(new Option("--json", "print JSON").conflicts(["csv", "markdown"]))
      .addOption(new Option("--csv", "print CSV").conflicts("markdown"))
      .option("--markdown", "print markdown")
      .addHelpText("after", EXAMPLES),

  run: (io, flags) =>
    inRepository(io, async ({ root, git }) => {
      const settings = loadSettings(root, { given: {}, nameOf: String });
      if (!settings.ok) return settings;
      const history = readHistory(root);
      if (!history.ok) return history;
      for (const text of history.value.warnings) warn(io, text);
      const question = z
        .object({
          since: z.string(),
          where: z.array(z.string()),
          by: z.enum(GROUPINGS),
          funnel: z.boolean(),
          experiment: z.string(),
        })
        .partial()
        .parse(flags);
      const view = answerQuery(question, history.value.events, settings.value, io.now(), await readDrops(git));
      if (!view.ok) return view;

      if (flags.json) printJson(io, asJson(view.value));
      else print(io.stdout, (flags.csv ? asCsv : flags.markdown ? asMarkdown : asText)(view.value));
      // A sentence among the rows would spoil the table.
      if (flags.csv) print(io.stderr, closingText(view.value));
      return ok(EXIT.done);
    }),
};
