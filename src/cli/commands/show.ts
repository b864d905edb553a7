import { ok } from "../../common/result.js";
import { ARIAL_FOLDER } from "../../engine/project.js";
import { readOverview, type ShownChange } from "../../engine/story/overview.js";
import type { Git } from "../../git/git.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import { overviewText } from "../../report/overview-text.js";
import { type CliCommand, EXIT, print, printJson } from "../io.js";
import { addPlaceFlags, openWork } from "../open-work.js";

/** A diff of up to this many lines is shown unasked. */
const SHORT_DIFF_LINES = 30;

export const show: CliCommand = {
  define: (program) =>
    addPlaceFlags(
      program
        .command("show")
        .description("show one spec's story: questions and answers, what changed, the evidence and the cost")
        .argument("<id>", "the spec")
        .option("--diff", "add the whole diff")
        .option("--json", "print it as JSON"),
    ),

  async run(io, flags, [name = ""]) {
    const opened = await openWork(io, flags, name);
    if (!opened.ok) return opened;
    const { project, run } = opened.value;
    const overview = await readOverview(project, await opened.value.tip(), name, run);
    if (!overview.ok) return overview;

    const { changes } = overview.value;
    const lines = changes
      .flatMap(({ files }) => files)
      .reduce((sum, { added, removed }) => sum + added + removed + 6, 0);
    const isWanted = flags.diff || (!flags.json && lines <= SHORT_DIFF_LINES);
    // Work that was refused for a secret still has it.
    const scrub = createScrub(findSecrets(io.env));
    const diff = isWanted ? scrub(await diffOf(project.repo.git, changes)) : undefined;
    if (flags.json) printJson(io, { version: 1, ...overview.value, patch: diff });
    else print(io.stdout, scrub(overviewText(overview.value, diff)));
    return ok(EXIT.done);
  },
};

async function diffOf(git: Git, changes: readonly ShownChange[]): Promise<string> {
  const patches = await Promise.all(
    changes.map(({ base, commit }) => git(["diff-tree", "-p", "-M", "--no-ext-diff", "--no-textconv", base, commit])),
  );
  const files = patches.flatMap((patch) => patch.split(/^(?=diff --git )/m));
  return files
    .filter((file) => file && !file.startsWith(`diff --git a/${ARIAL_FOLDER}/`))
    .map((file) => file.replace(/\n$/, ""))
    .join("\n");
}
