import { randomUUID } from "node:crypto";
import { fail, ok, type Result } from "../../common/result.js";
import { formatUsd, listOf } from "../../common/text.js";
import { checkAllAbilities } from "../../engine/agent-calls/check-agents.js";
import { plannedState } from "../../engine/plan/planned-state.js";
import { code, plain } from "../../report/escape.js";
import type { ActionContext } from "../action-context.js";
import { ARTIFACT_VERSION, type Split } from "../artifacts/manifest.js";
import { restoreState } from "../artifacts/restore.js";
import { save } from "../artifacts/save.js";
import { planArtifactName } from "../artifacts/transfer.js";
import type { Outcome } from "../outcome.js";
import { deliver } from "../run-and-publish.js";
import type { RequestedWork } from "../triggers/trigger.js";
import { splitIntoShards } from "./split-into-shards.js";

/** Splits the work for a matrix of jobs, and hands it on with what earlier runs have kept. It starts no agent. */
export async function planShards(step: ActionContext, requested: RequestedWork): Promise<Result<Outcome>> {
  const { project, destination, followUp } = requested;
  const { baseBranch, targetBranch, basis, specsAt, start, merges, formerBase } = destination;
  const restored = await restoreState(step, destination);
  if (!restored.ok) return restored;
  const plan = await destination.plan(project);
  if (!plan.ok) return plan;
  if (plan.value.jobs.length === 0) {
    // No later job will run. This one need not be able to write, though.
    const outcome = await deliver(step, requested, plan.value);
    if (outcome.ok && outcome.value.problem) step.log.warn(outcome.value.problem);
    return outcome.ok ? ok({ ...outcome.value, problem: undefined }) : outcome;
  }

  // The shards get the budget from here, and cannot tell who gave it.
  const able = checkAllAbilities(project, plan.value);
  if (!able.ok) return able;

  const { specs, force, "budget-usd": budgetUsd } = project.settings;
  const items = plan.value.jobs.filter((job) => job.kind.isAuthored).map(({ spec, needs }) => ({ id: spec.id, needs }));
  const shards = splitIntoShards(items, step.inputs.runners, budgetUsd);
  const split: Split = {
    id: randomUUID(),
    baseBranch,
    specs,
    force,
    budgetUsd,
    specsAt,
    start,
    merges,
    formerBase,
    followUp,
    shards,
    asking: plan.value.jobs.flatMap(({ spec, awaits }) => (awaits ? spec.id : [])),
  };
  const state = plannedState(project, plan.value);
  const manifest = { version: ARTIFACT_VERSION, targetBranch, basis, split } as const;
  const saved = await save(
    step,
    { name: planArtifactName(targetBranch), manifest, start, retentionDays: step.inputs["retention-days"] },
    state,
  );
  if (!saved.ok) return fail(`${saved.error}\nRe-run this job.`);

  const lines = shards.map(({ name, ids, budgetUsd: share }) => {
    const budget = share ? ` (${plain(formatUsd(share))})` : "";
    return `- Shard ${name}${budget}: ${listOf(ids.map(code))}`;
  });
  return ok({ state, matrix: shards.map(({ name }) => name), wording: { lead: [lines.join("\n")] } });
}
