import { ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { planRun } from "../../engine/plan/plan.js";
import { runSession } from "../../engine/session.js";
import type { RunState } from "../../engine/state/state.js";
import { withLater, writeState } from "../../engine/state/store.js";
import { findSpec } from "../../engine/story/standing.js";
import { type Interrupts, withInterrupts } from "../../process/interrupts.js";
import { statusText } from "../../report/text.js";
import { readHeldFlags } from "../held-flags.js";
import { type CliCommand, EXIT, type Flags, type Io, print, printJson, warn } from "../io.js";
import { makeRequests } from "../make-requests.js";
import { type OpenedWork, openWork } from "../open-work.js";
import { addSettingFlags } from "../setting-flags.js";
import { showRun } from "../show-run.js";

export const accept: CliCommand = {
  define: (program) =>
    addSettingFlags(program.command("accept"))
      .argument("<id...>", "the specs whose work is held")
      .summary("merge held work")
      .description(
        "Merges held work, through verify. No agent is called, unless the work now conflicts. The flags of the run that held it count again.",
      )
      .option("--json", "print the report, and nothing else, on stdout"),

  run: (io, flags, names) =>
    withInterrupts(async (interrupts) => {
      const opened = await openAsHeld(io, flags, names[0] ?? "");
      if (!opened.ok) return opened;
      const requests = names.map((workstream) => ({ verb: "accept", workstream, text: "" }) as const);
      const made = await makeRequests(io, opened.value, requests, (ids) =>
        merge(io, flags, opened.value, ids, interrupts),
      );
      if (!made.ok) return made;

      const { ids, taken } = made.value;
      const out = flags.json ? io.stderr : io.stdout;
      if (!taken) print(out, `Accepted ${listOf(ids)}. The live run merges it; "arial status" follows that.`);
      if (!taken) return ok(EXIT.done);
      const state = taken.result;
      const next =
        opened.value.run?.workstreams.filter(
          ({ status, needs }) => status === "pending" && needs.some((need) => ids.includes(need)),
        ) ?? [];
      const advice =
        state.status === "done" && next.length > 0
          ? `\n\n"arial run" goes on with ${listOf(next.map(({ id }) => id))}.`
          : "";
      print(out, `\n${statusText(state, io.now())}${advice}`);
      if (flags.json) printJson(io, state);
      if (state.status === "done") return ok(EXIT.done);
      return ok(interrupts.exitCode() ?? (state.status === "failed" ? EXIT.failed : EXIT.paused));
    }),
};

async function openAsHeld(io: Io, flags: Flags, name: string): Promise<Result<OpenedWork>> {
  const opened = await openWork(io, flags, name);
  if (!opened.ok) return opened;
  const { repo, specs } = opened.value.project;
  const spec = findSpec(specs.specs, name);
  const earlier = spec.ok ? readHeldFlags(repo, spec.value.id) : {};
  // An agent and its command belong together, so the person's choice replaces both.
  const agent = flags.agent || flags.agentCommand ? { agent: undefined, agentCommand: undefined } : {};
  return Object.keys(earlier).length > 0 ? openWork(io, { ...earlier, ...agent, ...flags }, name) : opened;
}

/** A run of the accepted work alone, so that nothing else is paid for. */
async function merge(
  io: Io,
  flags: Flags,
  opened: OpenedWork,
  ids: readonly string[],
  interrupts: Interrupts,
): Promise<Result<RunState>> {
  const { target, plannedSpecs, run: last } = opened;
  const project = {
    ...opened.project,
    settings: { ...opened.project.settings, only: [...ids], force: false },
    rereadSpecs: undefined,
  };
  const plan = await planRun(project, await opened.tip());
  if (!plan.ok) return plan;
  const jobs = plan.value.jobs
    .filter(({ spec }) => ids.includes(spec.id))
    .map((job) => ({ ...job, needs: job.needs.filter((need) => ids.includes(need)) }));
  if (jobs.length < ids.length) for (const text of plan.value.warnings) warn(io, text);
  const { baseBranch, targetBranch, repo } = project;
  const ran = await runSession({
    project,
    plan: { ...plan.value, jobs, upToDate: [], warnings: [] },
    lanes: [{ baseBranch, targetBranch, target, holds: true }],
    signal: interrupts.signal,
    plannedSpecs,
    warn: (text) => warn(io, text),
    show: (run) => showRun(run, io, { ...flags, tui: false }, interrupts),
  });
  if (!ran.ok) return ran;
  const state = ran.value;
  // The rest of the last run may still wait for a person, so `status` goes on showing it.
  const merged = state.workstreams.map((now) => {
    const { costUsd, tokens, attempts, durationMs } = last?.workstreams.find(({ id }) => id === now.id) ?? now;
    return now.attempts.length > 0 ? now : { ...now, costUsd, tokens, attempts, durationMs };
  });
  if (last && last.status !== "pending") writeState(repo.root, withLater(last, merged));
  return ok(state);
}
