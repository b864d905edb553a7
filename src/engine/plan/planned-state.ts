import { exchangesIn, fixesIn, openQuestion } from "../../common/story.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import { isUntouched } from "../commits/checkpoint.js";
import type { Project } from "../project.js";
import { runIdOf } from "../state/run-lock.js";
import { type RunState, STATE_VERSION } from "../state/state.js";
import { agentUses, budgetWarnings } from "./check-agents.js";
import { isImplemented, type Plan } from "./plan.js";

/** The state of a run that is yet to start. */
export function plannedState(project: Project, plan: Plan, plannedSpecs: string | null = null): RunState {
  const { repo, env, settings, specs, baseBranch, targetBranch } = project;
  const scrub = createScrub(findSecrets(env));
  const hasUnreadable = plan.skipped.some(({ reason }) => reason === "unreadable");
  return {
    version: STATE_VERSION,
    status: plan.jobs.length > 0 ? "pending" : hasUnreadable ? "failed" : "done",
    baseBranch,
    targetBranch,
    costUsd: null,
    upToDate: [...plan.upToDate],
    workstreams: plan.jobs.map((job) => ({
      id: job.spec.id,
      title: scrub(job.spec.title),
      spec: job.spec.path,
      needs: [...job.spec.needs],
      status: "pending",
      branch: job.branch,
      target: job.lane === targetBranch ? null : job.lane,
      pullRequest: null,
      commit: null,
      costUsd: null,
      durationMs: null,
      error: job.awaits ?? null,
      reason: job.reason,
      kept:
        job.kept && !isUntouched(job.kept.checkpoint) ? (isImplemented(job, job.kept) ? "finished" : "partial") : null,
      agent: job.agent.name,
      model: job.agent.model ?? null,
      startedAt: null,
      phase: null,
      activity: null,
      activeAt: null,
      context: null,
      tokens: null,
      attempts: [],
      resolved: job.kept?.checkpoint.resolved.map(scrub) ?? [],
      notes: [],
      message: scrub(job.kept?.checkpoint.message ?? "") || null,
      diff: null,
      attention: [
        ...((job.awaits?.code === "held" ? job.kept?.checkpoint.heldWith : job.kept?.checkpoint.attention) ?? []),
      ],
      joined: [],
      proof: null,
      tests: [],
      requirements: null,
      question: (job.awaits && scrub(openQuestion(job.kept?.checkpoint.story) ?? "")) || null,
      answers: exchangesIn(job.kept?.checkpoint.story),
      fixes: fixesIn(job.kept?.checkpoint.story).map(({ text }) => text),
    })),
    runId: runIdOf(repo),
    specs: specs.source,
    tools: [...(specs.tools ?? [])],
    plannedSpecs,
    skipped: [...plan.skipped],
    warnings: [...plan.warnings, ...budgetWarnings(settings, agentUses(settings, plan))].map(scrub),
    error: null,
    startedAt: null,
    durationMs: null,
    budgetUsd: settings["budget-usd"] ?? null,
    stallTimeoutMs: settings["stall-timeout"],
  };
}
