import { Option } from "commander";
import { ok, type Result } from "../../common/result.js";
import { formatUsd, listOf, plural } from "../../common/text.js";
import { warnOfDeleted } from "../../engine/drift/deleted-specs.js";
import { checkAgents } from "../../engine/plan/check-agents.js";
import { markDone } from "../../engine/plan/mark-done.js";
import { type Plan, planRun } from "../../engine/plan/plan.js";
import { plannedState } from "../../engine/plan/planned-state.js";
import type { Project } from "../../engine/project.js";
import { activeRunId } from "../../engine/state/run-lock.js";
import type { RunState, WorkstreamState } from "../../engine/state/state.js";
import { readState, setAsideIfDamaged, writeState } from "../../engine/state/store.js";
import { emptyInbox } from "../../engine/steering/inbox.js";
import { prepareReview, type SpecReviewer } from "../../engine/suggest/suggest.js";
import { createLauncher } from "../../engine/worktrees/children/launch.js";
import { worktreesFolder } from "../../engine/worktrees/pool/location.js";
import { withRunLock } from "../../engine/worktrees/with-run-lock.js";
import { type Estimate, estimateRun, estimateText } from "../../insights/estimate.js";
import { outcomesOf } from "../../insights/outcomes.js";
import { readHistory } from "../../insights/read.js";
import { withInterrupts } from "../../process/interrupts.js";
import { waitsForYou } from "../../report/describe.js";
import { planText } from "../../report/plan-text.js";
import { unreadableText } from "../../report/skipped.js";
import { suggestionsText } from "../../report/suggestions.js";
import { type CliCommand, EXIT, type Flags, type Io, print, printJson, warn } from "../io.js";
import type { Report } from "../json-report.js";
import { type Opened, openForCheck, openProject } from "../open-project.js";
import { addSettingFlags, settingFlagsIn } from "../setting-flags.js";

export const plan: CliCommand = {
  define: (program) =>
    addSettingFlags(program.command("plan"))
      .summary("show what would run, and why")
      .description("Shows and saves what would run, and why. It starts no agent, unless asked to --suggest.")
      .option("--json", "print the report, and nothing else, on stdout")
      .addOption(
        new Option("--suggest", "also ask the agent to review the specs; it changes nothing").conflicts("markDone"),
      )
      .option("--mark-done", "commit receipts without running agents, for specs that are already implemented"),

  async run(io, flags) {
    const opened = await openProject(io, flags, "plan");
    if (!opened.ok) {
      // The last spec takes its folder with it.
      const checkout = await openForCheck(io, flags);
      for (const text of checkout.ok ? await warnOfDeleted(checkout.value.project, checkout.value.tip) : [])
        warn(io, text);
      return opened;
    }
    const { repo } = opened.value.project;
    if (!flags.markDone && !flags.suggest && activeRunId(repo)) {
      warn(io, "A run is active, so this plan is not saved.");
      return show(io, flags, opened.value, false);
    }
    return withRunLock(repo, async (rescues) => {
      const { project, tip } = opened.value;
      for (const text of [...rescues, ...(await emptyInbox(project, await tip()))]) warn(io, text);
      const marked = flags.markDone ? await adopt(io, flags, opened.value) : ok();
      return marked.ok ? show(io, flags, opened.value, true) : marked;
    });
  },
};

async function show(
  io: Io,
  flags: Flags,
  { project, tip, plannedSpecs }: Opened,
  saves: boolean,
): Promise<Result<number>> {
  const commit = await tip();
  const planned = await planRun(project, commit);
  if (!planned.ok) return planned;
  const hasWork = planned.value.jobs.length > 0;
  const review = flags.suggest && hasWork ? await prepareReview(project, planned.value, commit) : ok(undefined);
  if (!review.ok) return review;

  const warnings = [...planned.value.warnings, ...(await warnOfDeleted(project, commit))];
  const state = plannedState(project, { ...planned.value, warnings }, plannedSpecs);
  for (const text of [...state.warnings, ...(saves ? setAsideIfDamaged(project.repo.root) : [])]) warn(io, text);
  if (saves) save(project.repo.root, state, flags.markDone === true);
  if (!flags.json) print(io.stdout, await planText(state));
  const startable = withoutQuestions(state.workstreams);
  const needsAgents = startable.some(({ kept }) => kept !== "finished");
  const estimate = needsAgents ? estimateFor(io, project, startable) : undefined;
  if (needsAgents && !flags.json) print(io.stdout, `\n${estimateText(estimate, state.budgetUsd)}`);
  const report = { ...state, estimate };
  if (review.value) return ok(await advise(io, flags, report, review.value));
  if (flags.json) printJson<Report>(io, flags.suggest ? { ...report, suggestions: [] } : report);
  else if (startable.length > 0) print(io.stdout, `\n${await howToStart(flags, project, planned.value)}`);
  return ok(unreadableText(state) ? EXIT.failed : EXIT.done);
}

/** Asks what `run` will ask, so as not to advise a run that is refused. */
async function howToStart(flags: Flags, project: Project, plan: Plan): Promise<string> {
  const command = `"arial run"${hasOtherSettings(flags) ? ", with the same flags" : ""}`;
  const checks = [checkAgents(project, plan), worktreesFolder(project), await createLauncher(project)];
  const [refusal] = checks.flatMap((check) => (check.ok ? [] : check.error));
  if (refusal) return `A run would be refused. ${refusal}`;
  return activeRunId(project.repo) === undefined
    ? `Start it with ${command}.`
    : `Once the active run has ended, start it with ${command}.`;
}

/** A plan does not take the place of a run that `status` has yet to show, unless it has changed what is done. */
function save(root: string, plan: RunState, hasMarkedDone: boolean): void {
  const stored = readState(root);
  const last = stored.ok && typeof stored.value === "object" ? stored.value : undefined;
  const isRun = last && last.startedAt !== null && last.workstreams.length > 0 && !hasMarkedDone;
  writeState(root, isRun ? { ...last, plannedSpecs: plan.plannedSpecs } : plan);
}

/** Leaves out those that wait for a person, and all that need them. Each stands after what it needs. */
function withoutQuestions(workstreams: readonly WorkstreamState[]): WorkstreamState[] {
  const waiting = new Set<string>();
  for (const it of workstreams) if (waitsForYou(it) || it.needs.some((need) => waiting.has(need))) waiting.add(it.id);
  return workstreams.filter(({ id }) => !waiting.has(id));
}

function estimateFor(
  io: Io,
  { repo, settings }: Project,
  workstreams: readonly WorkstreamState[],
): Estimate | undefined {
  const history = readHistory(repo.root);
  if (!history.ok) warn(io, history.error);
  return estimateRun(workstreams, history.ok ? outcomesOf(history.value.events) : [], settings.parallel);
}

/** `run` remembers `--specs` alone. */
const hasOtherSettings = (flags: Flags): boolean => settingFlagsIn(flags).some(([name]) => name !== "specs");

function advise(io: Io, flags: Flags, state: RunState, review: SpecReviewer): Promise<number> {
  return withInterrupts(async (interrupts) => {
    print(io.stderr, "\nThe agent is reviewing the specs.");
    const { suggestions, costUsd } = await review(interrupts.signal, (text) => warn(io, text));
    if (flags.json) printJson<Report>(io, { ...state, costUsd, suggestions });
    else if (suggestions) print(io.stdout, `\n${suggestionsText(suggestions, costUsd)}`);
    else if (costUsd) print(io.stdout, `It cost ${formatUsd(costUsd)}.`);
    return interrupts.exitCode() ?? EXIT.done;
  });
}

async function adopt(io: Io, flags: Flags, { project, tip, target }: Opened): Promise<Result<void>> {
  const planned = await planRun(project, await tip());
  if (!planned.ok) return planned;
  const jobs = planned.value.jobs.filter(({ reason }) => reason !== "forced");
  if (jobs.length === 0) return ok();
  const commit = await markDone(project, jobs, target);
  if (!commit.ok) return commit;
  const ids = listOf(jobs.map(({ spec }) => spec.id));
  print(
    flags.json ? io.stderr : io.stdout,
    `Marked ${plural(jobs.length, "spec")} as done in ${commit.value.slice(0, 7)}: ${ids}.`,
  );
  return ok();
}
