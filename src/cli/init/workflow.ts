import { ADAPTERS } from "../../agents/registry.js";
import type { Settings } from "../../settings/load.js";
import { ACTION_DEADLINE_MINUTES } from "../../settings/runners.js";
import { present, type ToolchainStep } from "./toolchains/toolchain.js";
import { askedIf, indented, preparation, scopeOf, steps, triggers } from "./workflow-parts.js";

export const WORKFLOW_FILE = ".github/workflows/arial.yml";

export interface WorkflowNeeds {
  readonly settings: Settings;
  /** Whether the steps are to say "pull-requests: each", since the config does not. */
  readonly setsEach?: boolean;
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

const SPARE_MINUTES = 20;

/** For a job that runs agents: the run's deadline, and time to install the tools and to publish. */
const minutesFor = ({ deadline }: Settings): number =>
  (deadline ? Math.ceil(deadline / 60_000) : ACTION_DEADLINE_MINUTES) + SPARE_MINUTES;

export function workflowFor({ settings, setsEach, base, specs, toolchain, ci, runners }: WorkflowNeeds): string {
  const keys = keyInputs(settings).map((input) => `${input}: \${{ secrets.${secretFor(input)} }}`);
  const each = setsEach && "pull-requests: each";
  const chosen = present("specs: ${{ inputs.specs }}", each).join("\n");
  const isEach = settings["pull-requests"] === "each";
  const hasStatus = settings["status-issue"] ?? isEach;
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
  const asked = askedIf(settings.issues, hasStatus);
  const issues = (access: string): string => (settings.issues || hasStatus ? `\n      issues: ${access}` : "");
  const handOver = "hand-over: true";
  const reads = `permissions:
      actions: read # the last run's state, and the logs of failed CI
      contents: read
      pull-requests: read # comments and reviews${issues("read")}`;

  const onOneRunner = `  arial:
    needs: plan
    if: needs.plan.outputs.status == 'done'
    runs-on: ubuntu-latest
    ${timeout}
    ${reads}
${steps([handOver, ...keys, sandbox, budget, chosen], prepare)}`;

  const onManyRunners = `  work:
    needs: plan
    if: needs.plan.outputs.status == 'done' && needs.plan.outputs.matrix != '[]'
    runs-on: ubuntu-latest
    ${timeout}
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: \${{ fromJSON(needs.plan.result == 'success' && needs.plan.outputs.matrix || '[]') }}
${steps(["mode: work", "shard: ${{ matrix.shard }}", each, ...keys, sandbox], prepare)}
  merge:
    needs: [plan, work]
    # Also after a shard has failed: the rest is merged.
    if: \${{ !cancelled() && needs.plan.outputs.status == 'done' }}
    runs-on: ubuntu-latest
    ${timeout}
    ${reads}
${steps(["mode: merge", handOver, chosen, ...keys.map((key) => `${key} # for conflicts between shards`), sandbox], prepare)}`;

  return `name: Arial

${triggers(base, isEach ? undefined : specs, ci, settings.issues)}
permissions: {}

# One run at a time for Arial's own pull requests, and one for each of yours. Of those that wait, GitHub keeps the
# newest, which takes up what the others were for. An event that asks for nothing gets a group of its own.
concurrency:
  group: |-
    arial-\${{
${indented(`${asked} &&\n${scopeOf(base, settings.branch)} ||\ngithub.run_id }}`, 6)}

jobs:
  # Looks for work, so that a run with none installs nothing.
  plan:
    if: |-
${indented(asked, 6)}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    ${reads}
    outputs:
      status: \${{ steps.arial.outputs.status }}
${runners ? "      matrix: ${{ steps.arial.outputs.matrix }}\n" : ""}      publish: \${{ steps.arial.outputs.publish }}
${steps(["mode: plan", handOver, `runners: ${runners ?? 1}`, runners !== undefined && budget, chosen])}
  # Agents, "setup" and "verify" run only beside a token that reads.
${runners ? onManyRunners : onOneRunner}
  # The one job that writes. It runs no agent, and none of the project's code.
  publish:
    needs: [plan, ${runners ? "merge" : "arial"}]
    if: \${{ !cancelled() && needs.plan.outputs.publish == 'true' }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: write # the branch
      pull-requests: write # the pull request, and the answers${issues("write")}
${steps(["mode: publish", chosen])}`;
}
