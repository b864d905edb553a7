name: Arial
description: Coding agents implement your markdown specs in parallel, and merge verified commits into a pull request.
branding:
  icon: git-merge
  color: purple

# The settings have no default here, which would beat .arial/config.yml.
inputs:
  anthropic-api-key:
    description: The key for Claude Code, or for OpenCode with Anthropic's models.
  claude-oauth-token:
    description: A subscription token for Claude Code, from "claude setup-token".
  openai-api-key:
    description: The key for Codex, or for OpenCode with OpenAI's models.
  gemini-api-key:
    description: The key for Gemini CLI.
  github-token:
    description: Pushes, and opens the pull request. With an app's token, your CI runs on that without approval.
    default: ${{ github.token }}

  # Start of what "npm run generate" writes.
  specs:
    description: "Where the specs are: a folder, a file or a glob. Give several as lines or with commas. Default: specs, or else the folder of a known tool."
  only:
    description: "Ids to run, with what they need. Give several as lines or with commas. Default: all."
  force:
    description: "Run even where a receipt matches. With only, just the ids that it names. Default: false."
  branch:
    description: "The target branch, created if missing. Default: arial/pr/<base>."
  parallel:
    description: "Agents at once, up to 256. Default: 8."
  agent:
    description: "claude, codex, gemini, opencode, acp or command. Default: claude."
  agent-command:
    description: "A shell command to use as the agent. Implies agent: command, unless agent is acp."
  model:
    description: "The model of agent. A spec that chooses another agent does not get it. Default: the agent's own."
  max-turns:
    description: "The most turns in one agent call. Default: the agent's own."
  agent-args:
    description: More arguments for the run's agent.
  setup:
    description: A shell command that readies a worktree, such as npm ci.
  setup-inputs:
    description: Run setup once in a worktree, and again only when one of these files has changed. Give several as lines or with commas.
  verify:
    description: A shell command that must pass on the merged result before the target moves.
  verify-parallel:
    description: The most setup and verify commands that run at once. Unset, it is as parallel.
  repairs:
    description: "How often an agent may try again when its work is sent back. Default: 2."
  join:
    description: "Settle simple conflicts, such as two new imports, with no agent. It needs verify. Default: true."
  tests:
    description: "Globs that say which files are tests. Give several as lines or with commas. Default: the usual folders and names."
  test-report:
    description: The JUnit XML files that verify writes, from the top of the worktree. Give several as lines or with commas.
  prove:
    description: "Check that a workstream's tests fail without its other changes. Default: false."
  judge:
    description: "Have a second agent check the work against the spec before it is merged. Default: false."
  judge-agent:
    description: "The agent that judges. Default: the workstream's."
  judge-model:
    description: "The model that judges. Default: the workstream's."
  hold:
    description: "In a run with no pull request, which verified work waits for accept: always, or with attention. Default: never."
  timeout:
    description: "The limit for one agent call or command. Default: 60m."
  stall-timeout:
    description: "The limit for silence within an agent call. Default: 15m."
  deadline:
    description: "Pause the whole run after this long. Keep it below a job's own limit. Default: 5h30m."
  budget-usd:
    description: "Pause the run once this much is spent. none is no limit. Default: none."
  protect:
    description: "Globs or folders that a workstream may not change. Give several as lines or with commas. Default: .github/workflows/**."
  pull-requests:
    description: "each gives every spec, or group of specs, a pull request of its own. Default: one."
  max-open:
    description: "With each, the most pull requests that may be open for one base. 0 is no limit. Default: 5."
  status-issue:
    description: "Keep one issue that shows every spec that is not merged. Default: on with each."
  on-close:
    description: "With drop, the specs of a pull request that was closed unmerged wait until they are edited. Default: restart."
  issues:
    description: "An open issue with the label is a spec. It counts in the Action and with --pr. Default: false."
  sign-commits:
    description: "on makes commits through GitHub's API, which signs them. auto does where a rule demands it. Default: auto."
  sign-off:
    description: "Add the committer's Signed-off-by to each commit. Default: false."
  worktrees:
    description: "The folder that holds the worktrees. Default: outside the checkout."
  pass-env:
    description: Secret variables that agents and commands may see. Others are withheld. Give several as lines or with commas.
  sandbox:
    description: "Confine agents and commands: on, off or auto, which is on only in the Action, if bubblewrap works. Default: auto."
  network:
    description: "The only hosts that agents and commands may reach, besides the agent's provider. Turns the sandbox on. Give several as lines or with commas. Default: open."
  # End of what "npm run generate" writes.

  label:
    description: The label that runs the specs of a pull request.
    default: arial:run
  draft:
    description: Open the pull request as a draft, and leave it one when all work is done.
    default: "false"
  pr-title:
    description: "The title of the pull request. Default: made from the titles of its specs."
  retention-days:
    description: "How long artifacts are kept. Default: as long as the repository keeps them."
  mode:
    description: run, for one runner. For many, plan, work and merge, each in a job of its own. publish, to write what one of them handed over. route, to find the branch of a comment. check, to say which merged specs the test-report of an earlier step breaks.
    default: run
  hand-over:
    description: Write nothing to GitHub, and leave what is to be written to a later job with mode publish. This job then needs only a token that reads.
    default: "false"
  runners:
    description: For mode plan, the most shards to split the work into, up to 256.
    default: "4"
  shard:
    description: For mode work, one value of the plan's output "matrix".

outputs:
  status:
    description: done, failed, paused, or skipped when there was nothing to do.
  branch:
    description: The target branch.
  pr-number:
    description: The number of the pull request, if there is one.
  pr-url:
    description: The address of the pull request, if there is one.
  done:
    description: The ids of the workstreams that this run finished, as a JSON list.
  failed:
    description: The ids of the workstreams that failed, as a JSON list.
  cost-usd:
    description: What the agents cost. Empty where that is unknown.
  matrix:
    description: From mode plan, a JSON list of strings, each a value for the input "shard".
  publish:
    description: With hand-over, whether a job with mode publish has anything to write.

runs:
  using: node24
  main: dist/index.js
  post: dist/index.js
