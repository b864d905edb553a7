import { stringify } from "yaml";
import { ADAPTERS } from "../../agents/registry.js";
import type { AgentName } from "../../settings/values.js";
import type { Detected } from "./detect.js";
import { present } from "./toolchains/toolchain.js";

const SCHEMA = "https://raw.githubusercontent.com/arial/action/v1/config.schema.json";

export interface ConfigChoices extends Pick<Detected, "setup" | "setupInputs" | "verify" | "testReports"> {
  readonly specs: readonly string[];
  readonly agent: AgentName;
  readonly agentCommand?: string;
  readonly hasWorkflow?: boolean;
}

const entry = (name: string, value: unknown): string => stringify({ [name]: value }, { lineWidth: 0 }).trimEnd();

/** The config of a new project. It turns on what is off by default only so that older projects do not change. */
export function configFor({
  specs,
  setup,
  setupInputs,
  verify,
  testReports,
  agent,
  agentCommand,
  hasWorkflow,
}: ConfigChoices): string {
  const sections = [
    [
      `# yaml-language-server: $schema=${SCHEMA}`,
      '# A flag or an Action input beats this file. "arial run --help" lists all settings.',
    ],
    specs.length === 1
      ? [entry("specs", specs[0])]
      : [`# With "specs" unset, they are read from ${specs.join(" and ")}.`],
    setup
      ? ["# Readies each worktree.", entry("setup", setup)]
      : [
          "# A command that readies each worktree, if the project needs one. None was found.",
          "# setup: ./install-dependencies",
        ],
    setup && setupInputs.length > 0
      ? ["# It runs again only when one of these files has changed.", entry("setup-inputs", setupInputs)]
      : [],
    verify
      ? ["# Must pass before anything is merged.", entry("verify", verify)]
      : [
          "# The command that runs the tests. None was found: until it is set, work is merged unchecked.",
          "# verify: ./run-tests",
        ],
    testReports.length > 0
      ? [
          '# Which tests ran. It guards them, and "arial check" needs it.',
          entry("test-report", testReports.length > 1 ? testReports : testReports[0]),
        ]
      : [
          '# The JUnit XML that verify writes. It guards the tests, and "arial check" needs it.',
          "# test-report: junit.xml",
        ],
    ["# The most setup and verify commands at once. Raise it on a machine with many cores.", "verify-parallel: 2"],
    present(entry("agent", agent), agentCommand && entry("agent-command", agentCommand)),
    ADAPTERS[agent].capabilities.cost
      ? ["# A run pauses once it has spent this much.", "budget-usd: 20"]
      : ["# This agent reports no cost, so it can have no budget. This limits a run's time.", "deadline: 2h"],
    [
      "# Checks, with verify, that new tests fail without the work that they test.",
      verify ? "prove: true" : "# prove: true",
    ],
    ['# In a run with no pull request, work that needs a look waits for "arial accept".', "hold: attention"],
    hasWorkflow ? ["# Each spec gets a pull request of its own.", "pull-requests: each"] : [],
    ["# The specs of a pull request that is closed unmerged wait until they are edited.", "on-close: drop"],
    ["# judge: true # A second agent holds the work against its spec. Costs one more agent call a spec, or more."],
  ];
  return `${present(...sections.map((lines) => lines.join("\n"))).join("\n\n")}\n`;
}

/** Each paragraph is one short line, which no formatter wraps or joins. Biome would mangle front matter. */
export const EXAMPLE_SPEC = `# Add a health check

A file whose name starts with \`_\` is not run. Copy this to \`health-check.md\`.

Describe one unit of work, as for a colleague who cannot ask you anything:

Add \`GET /health\`, which answers 200 with \`{"status":"ok"}\` without sign-in.

## Done when

- A test covers the route.
- The README lists it.
`;
