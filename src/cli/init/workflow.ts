import picomatch from "picomatch";
import { ADAPTERS } from "../../agents/registry.js";
import type { Settings } from "../../settings/load.js";
import { wholeNumber } from "../../settings/values.js";
import { isMarkdown } from "../../specs/discover.js";

export const WORKFLOW_FILE = ".github/workflows/arial.yml";

/** A matrix has at most 256 jobs. */
export const runnersSchema = wholeNumber(1, 256);

const KEY_INPUTS: Readonly<Record<string, string | undefined>> = {
  claude: "anthropic-api-key",
  opencode: "anthropic-api-key",
  codex: "openai-api-key",
  gemini: "gemini-api-key",
};

const quoted = (text: string): string => (/^[a-z][\w/.*-]*$/i.test(text) ? text : JSON.stringify(text));

function head({ specs, branch }: Settings, base: string): string {
  const { base: folder, isGlob } = picomatch.scan(specs.replace(/\/+$/, ""));
  const paths = !isGlob && isMarkdown(folder) ? folder : `${folder}/**`.replace(/^\.?\//, "");
  const target = branch ? `'${branch.replaceAll("'", "''")}'` : "format('arial/pr/{0}', github.ref_name)";
  return `name: Arial

on:
  push:
    branches: [${quoted(base)}]
    paths: [${quoted(paths)}]
  pull_request:
    types: [labeled]
  pull_request_review:
    types: [submitted]
  workflow_dispatch:
    inputs:
      specs:
        description: A folder, a file or a glob of specs. Empty for all.

permissions: {}

# One run at a time for each branch that Arial pushes to. The others wait their turn.
concurrency:
  group: arial-\${{ github.event.pull_request.head.ref || ${target} }}
  queue: max

jobs:
`;
}

const IF_ASKED = `    if: >-
      (github.event_name != 'pull_request' || github.event.label.name == 'arial:run') &&
      (github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested')`;

const TOOLS = `      # Install here what "setup" and "verify" in .arial/config.yml need, such as with actions/setup-node.
      # To confine the agents, which Ubuntu's runners do not allow as they come, add this step and "sandbox: on":
      # - run: sudo apt-get install -y bubblewrap && sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
`;

function steps(inputs: readonly (string | false | undefined)[], tools = TOOLS): string {
  return `    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
${tools}      - uses: arial/action@v1
        id: arial
        with:
${inputs.flatMap((input) => (input ? `          ${input}\n` : [])).join("")}`;
}

/** The workflow for one runner, or for up to `runners`, and what it needs of the repository. */
export function workflowFor(settings: Settings, base: string, runners?: number): { text: string; advice: string } {
  const keyInput = KEY_INPUTS[settings.agent];
  const secret = keyInput?.toUpperCase().replaceAll("-", "_");
  const key = keyInput && `${keyInput}: \${{ secrets.${secret} }}`;
  const specs = "specs: ${{ inputs.specs }}";
  // An input would beat the config file's budget, and a budget needs an agent that reports its cost.
  const budget = !settings["budget-usd"] && ADAPTERS[settings.agent].capabilities.cost && "budget-usd: 20";

  const alone = `  arial:
${IF_ASKED}
    runs-on: ubuntu-latest
    permissions:
      actions: read # the last run's state
      contents: write
      pull-requests: write
${steps([key, specs, budget])}`;

  const many = `  plan:
${IF_ASKED}
    runs-on: ubuntu-latest
    permissions:
      actions: read # the last run's state
      contents: read
      pull-requests: write # the label, and the comment if there is nothing to do
    outputs:
      status: \${{ steps.arial.outputs.status }}
      matrix: \${{ steps.arial.outputs.matrix }}
${steps(["mode: plan", `runners: ${runners}`, specs, budget], "")}
  work:
    needs: plan
    if: needs.plan.outputs.matrix != '[]'
    runs-on: ubuntu-latest
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: \${{ fromJSON(needs.plan.outputs.matrix) }}
${steps(["mode: work", "shard: ${{ matrix.shard }}", key])}
  merge:
    needs: [plan, work]
    # Also after a shard has failed: the rest is merged.
    if: \${{ !cancelled() && needs.plan.outputs.status == 'done' }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
${steps(["mode: merge", specs, key && `${key} # for conflicts between shards`])}`;

  const allow = 'turn on "Allow GitHub Actions to create and approve pull requests" under Settings, Actions, General';
  const advice = `On GitHub, ${secret ? `add the secret ${secret}, and ` : ""}${allow}. Then push a spec to ${base}.`;
  return { text: head(settings, base) + (runners ? many : alone), advice };
}
