import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { messageOf, ok, type Result } from "../../common/result.js";
import { oneLane } from "../../engine/lane.js";
import { planRun } from "../../engine/plan/plan.js";
import { runSession, type Session } from "../../engine/session.js";
import type { RunState } from "../../engine/state/state.js";
import { emptyInbox } from "../../engine/steering/inbox.js";
import { listUncommitted } from "../../engine/worktrees/saving/checkout-watch.js";
import { withRunLock } from "../../engine/worktrees/with-run-lock.js";
import { type Interrupts, withInterrupts } from "../../process/interrupts.js";
import type { Publication } from "../../reconcile/link.js";
import { idleText } from "../../report/describe.js";
import { markdownSummary } from "../../report/markdown.js";
import { unseenChanges } from "../checkout-warnings.js";
import { courseOf } from "../choose-target.js";
import { saveHeldFlags } from "../held-flags.js";
import { type CliCommand, EXIT, type Flags, type Io, print, printJson, warn } from "../io.js";
import { openProject } from "../open-project.js";
import { addSettingFlags } from "../setting-flags.js";
import { addViewFlags, showRun } from "../show-run.js";

const EXIT_CODES = `
Exit codes:
  0         all done, or nothing to do
  1         a workstream failed or asks a question; the others were merged
  2         refused before anything started
  3         paused with work left, or work is held
  130, 143  interrupted; work is kept`;

export const run: CliCommand = {
  define: (program) =>
    addSettingFlags(addViewFlags(program.command("run")))
      .summary("implement the specs, and merge the work")
      .description(
        "Implements every spec that has no matching receipt on the target, and continues paused and failed workstreams.",
      )
      .option("--pr", "push to arial/pr/<base> and open its pull request, with GITHUB_TOKEN or GH_TOKEN")
      .option("--json", "print the report, and nothing else, on stdout")
      .option("--summary <file>", "write the markdown summary to a file")
      .addHelpText("after", EXIT_CODES),

  run: (io, flags) =>
    withInterrupts(async (interrupts) => {
      const ran = await runSpecs(io, flags, interrupts);
      if (!ran.ok) return ran;
      const { state, pull, pulls, problem } = ran.value;
      if (typeof flags.summary === "string") writeSummary(io, flags.summary, state);
      const text = await closingText(state, io.now());
      const links = [...(pulls?.values() ?? [])].map(({ url }) => `Pull request: ${url}`).join("\n");
      print(flags.json ? io.stderr : io.stdout, links ? `${text}\n\n${links}` : text);
      const pullRequest = pull && { number: pull.number, url: pull.url };
      if (flags.json) printJson(io, { ...state, pullRequest });
      if (problem) print(io.stderr, `error: ${problem}`);
      if (problem) return ok(interrupts.exitCode() ?? EXIT.failed);
      if (state.status === "done") return ok(EXIT.done);
      return ok(interrupts.exitCode() ?? (state.status === "failed" ? EXIT.failed : EXIT.paused));
    }),
};

async function runSpecs(
  io: Io,
  flags: Flags,
  interrupts: Interrupts,
): Promise<Result<Publication & { state: RunState }>> {
  const opened = await openProject(io, flags, "run");
  if (!opened.ok) return opened;
  const { plannedSpecs } = opened.value;
  if (plannedSpecs) print(io.stderr, `Using the specs at ${plannedSpecs}, as planned.`);

  const say = (text: string): void => warn(io, text);
  return withRunLock(opened.value.project.repo, async (rescues) => {
    rescues.forEach(say);
    const { signal } = interrupts;
    const runPlan = (task: Pick<Session, "project" | "plan" | "lanes" | "publisher">): Promise<Result<RunState>> =>
      runSession({
        ...{ ...task, signal, plannedSpecs, warn: say },
        async show(started) {
          started.state().warnings.forEach(say);
          const { repo, specs } = task.project;
          started.listen((event) => event.type === "held" && saveHeldFlags(repo, event.id, flags));
          const unseen = task.plan.jobs.length > 0 && (await unseenChanges(repo, specs.covers));
          if (unseen) say(unseen);
          return showRun(started, io, flags, interrupts);
        },
      });
    if (flags.pr)
      return (await import("../pull-request.js")).runToPullRequest(io, opened.value.project, signal, runPlan);

    const course = await courseOf(io, flags, opened.value, signal);
    if (!course.ok) return course;
    const { project, target, tip } = course.value;
    (await emptyInbox(project, await tip())).forEach(say);
    const plan = await planRun(project, await tip());
    // It is needed before the first agent starts, and git can look while the engine loads.
    if (plan.ok && plan.value.jobs.length > 0) void listUncommitted(project.repo);
    const lanes = oneLane(project, target).map((lane) => ({ ...lane, holds: true }));
    const ran = plan.ok ? await runPlan({ project, plan: plan.value, lanes }) : plan;
    return ran.ok ? ok({ state: ran.value }) : ran;
  });
}

async function closingText(state: RunState, now: number): Promise<string> {
  if (state.workstreams.length === 0) return idleText(state);
  // Lining up a table loads Unicode data, which takes half as long as starting Node.
  const { statusText } = await import("../../report/text.js");
  return `\n${statusText(state, now)}`;
}

function writeSummary(io: Io, file: string, state: RunState): void {
  try {
    mkdirSync(dirname(resolve(io.cwd, file)), { recursive: true });
    writeFileSync(resolve(io.cwd, file), markdownSummary(state));
  } catch (error) {
    warn(io, `The summary cannot be written (${messageOf(error)}). "arial status --markdown" prints it.`);
  }
}
