name: Arial

on:
  # zizmor: ignore[dangerous-triggers] The jobs and the Action both refuse runs of forks.
  push:
    branches: [main]
    paths: [specs/**]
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

# One run at a time for each branch that Arial pushes to. Of those that wait, GitHub keeps the newest.
# An event that asks for no run gets a group of its own, so that it displaces none.
concurrency:
  group: |-
    arial-${{ github.event_name != 'issue_comment' &&
      (github.event_name != 'pull_request' || github.event.label.name == 'arial:run') &&
      (github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested') &&
      (github.event_name != 'workflow_run' || (github.event.workflow_run.conclusion == 'failure' &&
        github.event.workflow_run.head_repository.id == github.event.repository.id)) &&
      (github.event.workflow_run.head_branch || github.event.pull_request.head.ref || format('arial/pr/{0}', github.ref_name)) || github.run_id }}

jobs:
  plan:
    if: |-
      github.event_name != 'issue_comment' &&
      (github.event_name != 'pull_request' || github.event.label.name == 'arial:run') &&
      (github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested') &&
      (github.event_name != 'workflow_run' || (github.event.workflow_run.conclusion == 'failure' &&
        github.event.workflow_run.head_repository.id == github.event.repository.id))
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      actions: read # the last run's state, and the logs of failed CI
      contents: read
      pull-requests: write # the label, and the comment if there is nothing to do
    outputs:
      status: ${{ steps.arial.outputs.status }}
      matrix: ${{ steps.arial.outputs.matrix }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: arial/action@v1
        id: arial
        with:
          mode: plan
          runners: 8
          specs: ${{ inputs.specs }}
          # budget-usd: 20 # if .arial/config.yml, which "arial init" writes, has none

  work:
    needs: plan
    if: needs.plan.outputs.matrix != '[]'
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
      actions: read # the logs of failed CI
      contents: write # the branch
      pull-requests: write # the pull request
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
          specs: ${{ inputs.specs }}
          anthropic-api-key: ${{ secrets.ANTHROPIC_API_KEY }} # for conflicts between shards
          sandbox: "on" # No agent starts unless it is confined.

  # A comment names no branch. This checks who wrote it, and looks the branch up.
  route:
    if: |-
      github.event_name == 'issue_comment' &&
      github.event.issue.pull_request &&
      contains(github.event.comment.body, '/arial')
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      pull-requests: write # the reaction, and the answer
    outputs:
      status: ${{ steps.arial.outputs.status }}
      branch: ${{ steps.arial.outputs.branch }}
    steps:
      - uses: arial/action@v1
        id: arial
        with:
          mode: route

  # What a comment asks for runs on one runner.
  comment:
    needs: route
    if: needs.route.outputs.status == 'done'
    runs-on: ubuntu-latest
    timeout-minutes: 350 # Keep it above "deadline", so that a run has time to save its work.
    # One run at a time for each branch that Arial pushes to. Of those that wait, GitHub keeps the newest.
    concurrency:
      group: arial-${{ needs.route.outputs.branch }}
    permissions:
      actions: read # the last run's state, and the logs of failed CI
      contents: write # the branch
      pull-requests: write # the pull request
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
          anthropic-api-key: ${{ secrets.ANTHROPIC_API_KEY }}
          sandbox: "on" # No agent starts unless it is confined.
          specs: ${{ inputs.specs }}
          # budget-usd: 20 # if .arial/config.yml, which "arial init" writes, has none
