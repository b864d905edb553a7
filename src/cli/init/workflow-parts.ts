import picomatch from "picomatch";
import { stringify } from "yaml";
import { SANDBOX_STEP } from "../../sandbox/enabling.js";
import { present, type ToolchainStep } from "./toolchains/toolchain.js";

const quoted = (text: string): string =>
  /^[a-z][\w/.*-]*$/i.test(text) && !/^(true|false|null|yes|no|on|off|y|n)$/i.test(text) ? text : JSON.stringify(text);

/** GitHub reads these names as patterns. */
const literal = (name: string): string => name.replace(/[\\*?+[\]!]/g, "\\$&");

export const indented = (text: string, spaces: number): string => text.replace(/^(?=.)/gm, " ".repeat(spaces));

/** Prettier breaks a long list in brackets in a way of its own, and leaves a list of lines alone. */
function list(items: readonly string[]): string {
  const inline = ` [${items.map(quoted).join(", ")}]`;
  return inline.length <= 56 ? inline : items.map((item) => `\n      - ${quoted(item)}`).join("");
}

function pathFilter(specs: string): string {
  const { base, isGlob } = picomatch.scan(specs.replace(/^\.\/|(?<!\/)\/+$/g, ""));
  return !isGlob && /\.(md|markdown|json)$/i.test(base) ? literal(base) : `${literal(base)}/**`.replace(/^\.?\//, "");
}

/** `ci` names the workflows whose failures are to be repaired. Without `specs`, every push starts a run. */
export function triggers(
  base: string,
  specs: readonly string[] | undefined,
  ci: readonly string[],
  hasIssues: boolean,
): string {
  return `on:
  # zizmor: ignore[dangerous-triggers] The jobs and the Action both refuse runs of forks.
  push:
    branches:${list([literal(base)])}
    ${specs ? `paths:${list([...new Set(specs.map(pathFilter))])}` : "# With no filter on paths: merging one pull request may move another, or make room for one."}
  pull_request:
    types: [labeled]
  pull_request_review:
    types: [submitted]
  issue_comment:
    types: [created]
${hasIssues ? "  issues:\n    types: [labeled, unlabeled, edited, closed, reopened]\n" : ""}  # When one of these fails on a pull request with Arial's commits, an agent repairs it.
  workflow_run:
    workflows:${list(ci.map(literal))}
    types: [completed]
  workflow_dispatch:
    inputs:
      specs:
        description: A folder, a file or a glob of specs. Empty for all.
`;
}

/** For each event, what must hold for it to ask anything of Arial. */
export function askedIf(hasIssues: boolean, hasStatusIssue: boolean): string {
  const isSpec = "contains(github.event.issue.labels.*.name, 'arial:run')";
  const issues = present(hasIssues && isSpec, hasStatusIssue && "startsWith(github.event.issue.title, 'Arial:')");
  const isFollowed =
    issues.length > 0
      ? `(${["github.event.issue.pull_request", ...issues].join(" ||\n  ")})\n `
      : "github.event.issue.pull_request";
  return present(
    `(github.event_name != 'issue_comment' ||\n  (${isFollowed} && contains(github.event.comment.body, '/arial')))`,
    hasIssues && `(github.event_name != 'issues' || github.event.label.name == 'arial:run' ||\n  ${isSpec})`,
    "(github.event_name != 'pull_request' || github.event.label.name == 'arial:run')",
    "(github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested')",
    "(github.event_name != 'workflow_run' || (github.event.workflow_run.conclusion == 'failure' &&\n  github.event.workflow_run.head_repository.id == github.event.repository.id))",
  ).join(" &&\n");
}

const inQuotes = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/**
 * An expression for what a run takes up: the base with its issues and Arial's own pull requests, or a person's pull request.
 * Runs that agree in it can stand in for each other. A comment's event names no branch, so there it is a good guess.
 */
export function scopeOf(base: string, branch = "arial/pr/"): string {
  return `((startsWith(github.event.pull_request.head.ref || github.event.workflow_run.head_branch, ${inQuotes(branch)}) ||
  (github.event.issue && !github.event.issue.pull_request) ||
  (github.event.issue.state == 'open' && contains(github.event.issue.body, 'arial:start'))) && ${inQuotes(base)} ||
  github.event.issue.number || github.event.pull_request.number ||
  github.event.workflow_run.pull_requests[0].number || github.event.workflow_run.id || github.ref_name)`;
}

const NO_TOOLS =
  '# Install here what "setup" and "verify" in .arial/config.yml need, such as with actions/setup-node.\n';

const SANDBOX = `- name: Prepare the sandbox
  run: |
${indented(SANDBOX_STEP.join("\n"), 4)}
`;

/** The steps that ready a runner for agents, `setup` and `verify`. */
export function preparation(toolchain: readonly ToolchainStep[], isSandboxed: boolean): string {
  const tools = stringify(toolchain, { lineWidth: 0, aliasDuplicateObjects: false }).replaceAll("  with: {}\n", "");
  return indented((toolchain.length > 0 ? tools : NO_TOOLS) + (isSandboxed ? SANDBOX : ""), 6);
}

export function steps(inputs: readonly (string | false | undefined)[], prepare = ""): string {
  return `    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
${prepare}      - uses: arial/action@v1
        id: arial
        with:
${indented(present(...inputs).join("\n"), 10)}
`;
}
