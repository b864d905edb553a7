import type { Result } from "../../common/result.js";
import { listOf, plural } from "../../common/text.js";
import { type Probe, probeAgent } from "../../engine/agent-calls/probe-agent.js";
import { agentUses, budgetWarnings, checkAbilities } from "../../engine/plan/check-agents.js";
import type { Plan } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import { combined, failed, passed, warned } from "./check.js";

export function checkSpecs({ specs }: Project, plan: Result<Plan>): Probe {
  if (!plan.ok) return failed(plan.error);
  const { jobs, upToDate, skipped, warnings } = plan.value;
  const counts = [
    `${jobs.length} to run${
      jobs.length > 0
        ? ` (${listOf(
            jobs.map(({ spec }) => spec.id),
            5,
          )})`
        : ""
    }`,
    ...(upToDate.length > 0 ? [`${upToDate.length} done`] : []),
    ...(skipped.length > 0 ? [`${skipped.length} skipped`] : []),
  ];
  const total = jobs.length + upToDate.length + skipped.length;
  const found =
    total > 0
      ? passed(`${plural(total, "spec")} in ${specs.source}: ${counts.join(", ")}.`)
      : warned(`${specs.source} holds no spec yet. Write a markdown file there that describes one piece of work.`);
  const flaws = specs.specs.flatMap(({ flaw }) => flaw ?? []);
  const others = warnings.filter((warning) => !flaws.some((flaw) => warning.includes(flaw)));
  return combined([...flaws.map(failed), found, ...others.map(warned)]);
}

/** Every agent that the plan would call, or the run's own where there is nothing to run. */
export async function examineAgents(project: Project, plan: Plan | undefined): Promise<Probe> {
  const { settings } = project;
  const uses = plan?.jobs.length
    ? agentUses(settings, plan)
    : [{ agent: { name: settings.agent, model: settings.model }, chooser: undefined }];
  const unable = uses
    .map(({ agent, chooser }) => checkAbilities(project, agent, chooser))
    .flatMap((able) => (able.ok ? [] : failed(able.error)));
  const names = [...new Set(uses.map(({ agent }) => agent.name))];
  const probes = await Promise.all(names.map((name) => probeAgent(project, name)));
  return combined([...probes, ...unable, ...budgetWarnings(settings, uses).map(warned)]);
}
