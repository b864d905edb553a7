import { ok, type Result } from "../../common/result.js";
import { plural } from "../../common/text.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import type { AgentContext } from "../agent-calls/agent-process.js";
import { type Answer, createAgents } from "../agent-calls/call-agent.js";
import { checkAbilities, findProgram } from "../plan/check-agents.js";
import type { AgentChoice } from "../plan/choose-agent.js";
import type { Plan } from "../plan/plan.js";
import type { Project } from "../project.js";
import type { Emit } from "../state/events.js";
import { createLauncher } from "../worktrees/children/launch.js";
import { createCleanWorktrees } from "../worktrees/pool/clean-worktrees.js";
import { MOST_SPECS, readSuggestions, type Suggestion, suggestPrompt } from "./suggestions.js";

export interface SpecReview {
  /** `null` if the agent gave no usable answer. */
  readonly suggestions: readonly Suggestion[] | null;
  readonly costUsd: number | null;
}

/** Has the agent review the specs. The caller holds the repository's lock. */
export type SpecReviewer = (signal: AbortSignal, warn: (text: string) => void) => Promise<SpecReview>;

/** Readies a review of the planned specs against the commit `tip`, or refuses it. */
export async function prepareReview(project: Project, plan: Plan, tip: string): Promise<Result<SpecReviewer>> {
  const { settings, specs } = project;
  const agent = { name: settings.agent, model: settings.model };
  const able = checkAbilities(project, agent);
  if (!able.ok) return able;
  const program = findProgram(project, agent.name);
  if (!program.ok) return program;
  const launcher = await createLauncher(project);
  if (!launcher.ok) return launcher;

  return ok(async (signal, warn) => {
    let costUsd: number | null = null;
    const emit: Emit = (event) => {
      if (event.type === "run.warning") warn(event.text);
      if (event.type === "agent.ended" && event.costUsd !== undefined)
        costUsd = Number(((costUsd ?? 0) + event.costUsd).toFixed(8));
    };
    const context: AgentContext = {
      ...project,
      // The reviewer has the budget to itself, and there is nobody else to halt.
      plan: { ...plan, jobs: [] },
      halt() {},
      emit,
      scrub: createScrub(findSecrets(project.env)),
      launch: launcher.value.launch,
      deadlineAt: settings.deadline ? project.now() + settings.deadline : undefined,
    };
    for (const text of launcher.value.warnings) warn(text);
    if (plan.jobs.length > MOST_SPECS)
      warn(`Only the first ${MOST_SPECS} specs are reviewed. Choose others with "only".`);
    const reviewed = plan.jobs.slice(0, MOST_SPECS).map(({ spec }) => spec);
    const { problem, message = "" } = await ask(context, agent, tip, suggestPrompt(specs, reviewed), signal);

    const advice = readSuggestions(message, specs.specs);
    if (problem) warn([`There is no advice. ${problem.message}`, problem.output].filter(Boolean).join("\n"));
    else if (!advice.ok) warn(`The agent's answer is of no use: ${advice.error}. Ask again, or try another model.`);
    else if (advice.value.dropped > 0)
      warn(`Left out: ${plural(advice.value.dropped, "suggestion")} that did not fit the specs.`);
    return { suggestions: advice.ok ? advice.value.suggestions : null, costUsd };
  });
}

/** Not every agent can be kept from writing, so it gets a worktree that is thrown away. */
async function ask(
  context: AgentContext,
  agent: AgentChoice,
  tip: string,
  prompt: string,
  signal: AbortSignal,
): Promise<Answer> {
  const clean = createCleanWorktrees(context);
  const job = { spec: { id: "suggest" }, agent };
  const answer = await clean
    .use({ commit: tip, logId: job.spec.id, signal, setUp: false }, ({ worktree }) =>
      createAgents(context).call({ job, task: "suggest", prompt, place: { worktree }, signal }),
    )
    .finally(clean.close);
  return answer.ok ? answer.value : { problem: answer.error };
}
