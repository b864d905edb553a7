import { fail, ok } from "../../common/result.js";
import { dropText, dropWorkstreams } from "../../engine/drop/drop.js";
import { withRunLock } from "../../engine/worktrees/with-run-lock.js";
import { findBranch } from "../../git/refs.js";
import { withInterrupts } from "../../process/interrupts.js";
import { courseOf } from "../choose-target.js";
import { type CliCommand, EXIT, print, printJson, warn } from "../io.js";
import { openProject } from "../open-project.js";
import { addSettingFlags } from "../setting-flags.js";

export const drop: CliCommand = {
  define: (program) =>
    addSettingFlags(program.command("drop"))
      .argument("<id...>", "the workstreams to drop, by id or by a commit's hash")
      .summary("take workstreams' work off the target")
      .description(
        "Reverts the workstreams' commits with one new commit, which must pass verify, and abandons their work that is not merged. Their specs then wait until they are edited, or named with --only.",
      )
      .option("--reason <text>", "why; the agent of a later try is told")
      .option("--pr", "drop them from Arial's pull request, with GITHUB_TOKEN or GH_TOKEN")
      .option("--json", "print the result as JSON"),

  run: (io, flags, ids) =>
    withInterrupts(async ({ signal, exitCode }) => {
      const say = (text: string): void => warn(io, text);
      const opened = await openProject(io, flags, "run");
      if (!opened.ok) return opened;
      const result = await withRunLock(opened.value.project.repo, async (rescues) => {
        rescues.forEach(say);
        const course = await courseOf(io, flags, opened.value, signal);
        if (!course.ok) return course;
        const { destination } = course.value;
        const lane = await destination?.laneOf(course.value.project.specs, ids[0] ?? "");
        const { baseBranch, targetBranch } = lane ?? course.value.project;
        const project = { ...course.value.project, baseBranch, targetBranch };
        const { target } = lane ?? course.value;
        const { repo } = project;
        if (!destination && !(await findBranch(repo.git, targetBranch))) {
          return fail(`There is no branch ${targetBranch} to drop from. Check "branch".`);
        }
        const checked = (await destination?.check()) ?? ok();
        if (!checked.ok) return checked;
        const base = targetBranch === baseBranch ? undefined : ((lane ?? destination)?.basis ?? repo.head?.commit);
        const dropped = await dropWorkstreams({
          project,
          target,
          ids,
          base,
          reason: typeof flags.reason === "string" ? flags.reason : undefined,
          signal,
          warn: say,
        });
        if (!dropped.ok) return dropped;
        await destination?.describe();
        if (flags.json)
          printJson(io, { version: 1, targetBranch, dropped: dropped.value.ids, commit: dropped.value.commit });
        else print(io.stdout, dropText(dropped.value, targetBranch));
        for (const commit of dropped.value.abandoned ?? [])
          print(
            flags.json ? io.stderr : io.stdout,
            `To get the unmerged work back: git branch <name> ${commit.slice(0, 12)}`,
          );
        return ok(EXIT.done);
      });
      const interrupted = result.ok ? undefined : exitCode();
      return interrupted ? ok(interrupted) : result;
    }),
};
