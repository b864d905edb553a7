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

  specs:
    description: "A folder, a file or a glob of specs. Default: specs."
  only:
    description: "The ids to run, with what they need, as lines or with commas. Default: all."
  force:
    description: "Run even where a receipt matches. Default: false."
  branch:
    description: "The target branch, created if missing. Default: arial/pr/<base>."
  parallel:
    description: "Agents at once. Default: 8."
  agent:
    description: "claude, codex, gemini, opencode or command. It is installed if it is missing. Default: claude."
  agent-command:
    description: A shell command to use as the agent.
  model:
    description: The agent's model.
  max-turns:
    description: The most turns in one agent call.
  agent-args:
    description: More arguments for the agent.
  setup:
    description: A shell command that readies a worktree, such as "npm ci".
  verify:
    description: A shell command that must pass on the merged result before it is pushed.
  repairs:
    description: "The tries that an agent gets after a conflict or a failed verify. Default: 2."
  timeout:
    description: "The limit for one agent call or command. Default: 60m."
  stall-timeout:
    description: "The limit for silence within an agent call. Default: 15m."
  deadline:
    description: "Pause the run after this long. Keep it below the job's own limit. Default: 5h30m."
  budget-usd:
    description: Pause the run once this much is spent.
  protect:
    description: "Globs that a workstream may not change, as lines or with commas. Default: .github/workflows/**."
  pass-env:
    description: Withheld variables that agents and commands may see after all, as lines or with commas.
  sandbox:
    description: "on, off or auto: confine agents and commands with bubblewrap. Default: auto, on where it works."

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
    description: run, for one runner. For many, plan, work and merge, each in a job of its own.
    default: run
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

runs:
  using: node24
  main: dist/index.js
  post: dist/index.js
