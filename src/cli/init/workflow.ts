import { ADAPTERS } from "../../agents/registry.js";
import type { Settings } from "../../settings/load.js";
import { ACTION_DEADLINE_MINUTES } from "../../settings/runners.js";
import { present, type ToolchainStep } from "./toolchains/toolchain.js";
import { ASKED, allConditions, preparation, ROUTE_JOB, steps, targetOf, triggers } from "./workflow-parts.js";

export const WORKFLOW_FILE = ".github/workflows/arial.yml";

export interface WorkflowNeeds {
  readonly settings: Settings;
  readonly base: string;
  readonly specs: readonly string[];
  readonly toolchain: readonly ToolchainStep[];
  /** The names of the project's CI workflows. */
  readonly ci: readonly string[];
  /** Spreads a run over up to this many. */
  readonly runners?: number;
}

const KEY_INPUTS: Readonly<Record<string, string | undefined>> = {
  claude: "anthropic-api-key",
  opencode: "anthropic-api-key",
  codex: "openai-api-key",
  gemini: "gemini-api-key",
};

const secretFor = (input: string): string => input.toUpperCase().replaceAll("-", "_");

function keyInputs({ agent, judge, "judge-agent": judgeAgent, experiment }: Settings): string[] {
  const agents = present(agent, judge && judgeAgent, experiment?.control.agent, experiment?.treatment.agent);
  return [...new Set(present(...agents.map((name) => KEY_INPUTS[name])))];
}

/** The secrets that the workflow reads. */
export const secretsOf = (settings: Settings): string[] => keyInputs(settings).map(secretFor);

// `queue: max` would keep every waiting run, but Enterprise Server refuses the whole workflow for it.
const ONE_AT_A_TIME =
  "# One run at a time for each branch that Arial pushes to. Of those that wait, GitHub keeps the newest.";

const SPARE_MINUTES = 20;

/** For a job that runs agents: the run's deadline, and time to install the tools and to publish. */
const minutesFor = ({ deadline }: Settings): number =>
  (deadline ? Math.ceil(deadline / 60_000) : ACTION_DEADLINE_MINUTES) + SPARE_MINUTES;

export function workflowFor({ settings, base, specs, toolchain, ci, runners }: WorkflowNeeds): string {
  const keys = keyInputs(settings).map((input) => `${input}: \${{ secrets.${secretFor(input)} }}`);
  const chosen = "specs: ${{ inputs.specs }}";
  // An input would beat the config file's budget, and a budget needs an agent that reports its cost.
  const budget =
    ADAPTERS[settings.agent].capabilities.cost &&
    (settings["budget-usd"]
      ? '# budget-usd: 20 # if .arial/config.yml, which "arial init" writes, has none'
      : "budget-usd: 20");
  const isSandboxed = settings.sandbox !== "off";
  const prepare = preparation(toolchain, isSandboxed);
  const sandbox = isSandboxed && 'sandbox: "on" # No agent starts unless it is confined.';
  const timeout = `timeout-minutes: ${minutesFor(settings)} # Keep it above "deadline", so that a run has time to save its work.`;
  const target = targetOf(settings.branch);
  const head = `name: Arial\n\n${triggers(base, specs, ci)}\npermissions: {}\n`;

  const wholeRun = (condition: string, branch: string): string => `    needs: route
    if: ${condition}
    runs-on: ubuntu-latest
    ${timeout}
    ${ONE_AT_A_TIME}
    concurrency:
      group: arial-\${{ ${branch} }}
    permissions:
      actions: read # the last run's state, and the logs of failed CI
      contents: write # the branch
      pull-requests: write # the pull request
${steps([...keys, sandbox, chosen, budget], prepare)}`;

  if (!runners) {
    const isRouted = "(github.event_name != 'issue_comment' || needs.route.outputs.status == 'done')";
    const job = wholeRun(
      allConditions(["!cancelled()", isRouted, ...ASKED]),
      `needs.route.outputs.branch || ${target}`,
    );
    return `${head}\njobs:\n${ROUTE_JOB}\n  arial:\n${job}`;
  }

  const asked = ["github.event_name != 'issue_comment'", ...ASKED];
  return `${head}
${ONE_AT_A_TIME}
# An event that asks for no run gets a group of its own, so that it displaces none.
concurrency:
  group: |-
    arial-\${{ ${asked.join(" &&\n").replaceAll("\n", "\n      ")} &&
      (${target}) || github.run_id }}

jobs:
  plan:
    if: ${allConditions(asked)}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      actions: read # the last run's state, and the logs of failed CI
      contents: read
      pull-requests: write # the label, and the comment if there is nothing to do
    outputs:
      status: \${{ steps.arial.outputs.status }}
      matrix: \${{ steps.arial.outputs.matrix }}
${steps(["mode: plan", `runners: ${runners}`, chosen, budget])}
  work:
    needs: plan
    if: needs.plan.outputs.matrix != '[]'
    runs-on: ubuntu-latest
    ${timeout}
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: \${{ fromJSON(needs.plan.result == 'success' && needs.plan.outputs.matrix || '[]') }}
${steps(["mode: work", "shard: ${{ matrix.shard }}", ...keys, sandbox], prepare)}
  merge:
    needs: [plan, work]
    # Also after a shard has failed: the rest is merged.
    if: \${{ !cancelled() && needs.plan.outputs.status == 'done' }}
    runs-on: ubuntu-latest
    ${timeout}
    permissions:
      actions: read # the logs of failed CI
      contents: write # the branch
      pull-requests: write # the pull request
${steps(["mode: merge", chosen, ...keys.map((key) => `${key} # for conflicts between shards`), sandbox], prepare)}
${ROUTE_JOB}
  # What a comment asks for runs on one runner.
  comment:
${wholeRun("needs.route.outputs.status == 'done'", "needs.route.outputs.branch")}`;
}
