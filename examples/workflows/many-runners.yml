name: Arial

on:
  # zizmor: ignore[dangerous-triggers] The jobs and the Action both refuse runs of forks.
  push:
    branches: [main]
    # With no filter on paths: merging one pull request may move another, or make room for one.
  pull_request:
    types: [labeled]
  pull_request_review:
    types: [submitted]
  issue_comment:
    types: [created]
  # When one of these fails on a pull request with Arial's commits, an agent repairs it.
  workflow_run:
    workflows: [CI]
    types: [completed]
  workflow_dispatch:
    inputs:
      specs:
        description: A folder, a file or a glob of specs. Empty for all.

permissions: {}

# One run at a time for Arial's own pull requests, and one for each of yours. Of those that wait, GitHub keeps the
# newest, which takes up what the others were for. An event that asks for nothing gets a group of its own.
concurrency:
  group: |-
    arial-${{
      (github.event_name != 'issue_comment' ||
        ((github.event.issue.pull_request ||
        startsWith(github.event.issue.title, 'Arial:'))
        && contains(github.event.comment.body, '/arial'))) &&
      (github.event_name != 'pull_request' || github.event.label.name == 'arial:run') &&
      (github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested') &&
      (github.event_name != 'workflow_run' || (github.event.workflow_run.conclusion == 'failure' &&
        github.event.workflow_run.head_repository.id == github.event.repository.id)) &&
      ((startsWith(github.event.pull_request.head.ref || github.event.workflow_run.head_branch, 'arial/pr/') ||
        (github.event.issue && !github.event.issue.pull_request) ||
        (github.event.issue.state == 'open' && contains(github.event.issue.body, 'arial:start'))) && 'main' ||
        github.event.issue.number || github.event.pull_request.number ||
        github.event.workflow_run.pull_requests[0].number || github.event.workflow_run.id || github.ref_name) ||
      github.run_id }}

jobs:
  # Looks for work, so that a run with none installs nothing.
  plan:
    if: |-
      (github.event_name != 'issue_comment' ||
        ((github.event.issue.pull_request ||
        startsWith(github.event.issue.title, 'Arial:'))
        && contains(github.event.comment.body, '/arial'))) &&
      (github.event_name != 'pull_request' || github.event.label.name == 'arial:run') &&
      (github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested') &&
      (github.event_name != 'workflow_run' || (github.event.workflow_run.conclusion == 'failure' &&
        github.event.workflow_run.head_repository.id == github.event.repository.id))
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      actions: read # the last run's state, and the logs of failed CI
      contents: read
      pull-requests: read # comments and reviews
      issues: read
    outputs:
      status: ${{ steps.arial.outputs.status }}
      matrix: ${{ steps.arial.outputs.matrix }}
      publish: ${{ steps.arial.outputs.publish }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: arial/action@v1
        id: arial
        with:
          mode: plan
          hand-over: true
          runners: 8
          # budget-usd: 20 # if .arial/config.yml, which "arial init" writes, has none
          specs: ${{ inputs.specs }}

  # Agents, "setup" and "verify" run only beside a token that reads.
  work:
    needs: plan
    if: needs.plan.outputs.status == 'done' && needs.plan.outputs.matrix != '[]'
    runs-on: ubuntu-latest
    timeout-minutes: 350 # Keep it above "deadline", so that a run has time to save its work.
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: ${{ fromJSON(needs.plan.result == 'success' && needs.plan.outputs.matrix || '[]') }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      # Install here what "setup" and "verify" in .arial/config.yml need, such as with actions/setup-node.
      - name: Prepare the sandbox
        run: |
          sudo apt-get update || true
          sudo apt-get install -y bubblewrap
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - uses: arial/action@v1
        id: arial
        with:
          mode: work
          shard: ${{ matrix.shard }}
          anthropic-api-key: ${{ secrets.ANTHROPIC_API_KEY }}
          sandbox: "on" # No agent starts unless it is confined.

  merge:
    needs: [plan, work]
    # Also after a shard has failed: the rest is merged.
    if: ${{ !cancelled() && needs.plan.outputs.status == 'done' }}
    runs-on: ubuntu-latest
    timeout-minutes: 350 # Keep it above "deadline", so that a run has time to save its work.
    permissions:
      actions: read # the last run's state, and the logs of failed CI
      contents: read
      pull-requests: read # comments and reviews
      issues: read
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      # Install here what "setup" and "verify" in .arial/config.yml need, such as with actions/setup-node.
      - name: Prepare the sandbox
        run: |
          sudo apt-get update || true
          sudo apt-get install -y bubblewrap
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - uses: arial/action@v1
        id: arial
        with:
          mode: merge
          hand-over: true
          specs: ${{ inputs.specs }}
          anthropic-api-key: ${{ secrets.ANTHROPIC_API_KEY }} # for conflicts between shards
          sandbox: "on" # No agent starts unless it is confined.

  # The one job that writes. It runs no agent, and none of the project's code.
  publish:
    needs: [plan, merge]
    if: ${{ !cancelled() && needs.plan.outputs.publish == 'true' }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: write # the branch
      pull-requests: write # the pull request, and the answers
      issues: write
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: arial/action@v1
        id: arial
        with:
          mode: publish
          specs: ${{ inputs.specs }}
