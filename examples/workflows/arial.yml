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

jobs:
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

  arial:
    needs: route
    if: |-
      !cancelled() &&
      (github.event_name != 'issue_comment' || needs.route.outputs.status == 'done') &&
      (github.event_name != 'pull_request' || github.event.label.name == 'arial:run') &&
      (github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested') &&
      (github.event_name != 'workflow_run' || (github.event.workflow_run.conclusion == 'failure' &&
        github.event.workflow_run.head_repository.id == github.event.repository.id))
    runs-on: ubuntu-latest
    timeout-minutes: 350 # Keep it above "deadline", so that a run has time to save its work.
    # One run at a time for each branch that Arial pushes to. Of those that wait, GitHub keeps the newest.
    concurrency:
      group: arial-${{ needs.route.outputs.branch || github.event.workflow_run.head_branch || github.event.pull_request.head.ref || format('arial/pr/{0}', github.ref_name) }}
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
