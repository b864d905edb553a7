name: Arial

on:
  push:
    branches: [main]
    paths: [specs/**]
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
  group: arial-${{ github.event.pull_request.head.ref || format('arial/pr/{0}', github.ref_name) }}
  queue: max

jobs:
  plan:
    if: >-
      (github.event_name != 'pull_request' || github.event.label.name == 'arial:run') &&
      (github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested')
    runs-on: ubuntu-latest
    permissions:
      actions: read # the last run's state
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
          budget-usd: 20

  work:
    needs: plan
    if: needs.plan.outputs.matrix != '[]'
    runs-on: ubuntu-latest
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: ${{ fromJSON(needs.plan.outputs.matrix) }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      # Install here what "setup" and "verify" in .arial/config.yml need, such as with actions/setup-node.
      # To confine the agents, which Ubuntu's runners do not allow as they come, add this step and "sandbox: on":
      # - run: sudo apt-get install -y bubblewrap && sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - uses: arial/action@v1
        id: arial
        with:
          mode: work
          shard: ${{ matrix.shard }}
          anthropic-api-key: ${{ secrets.ANTHROPIC_API_KEY }}

  merge:
    needs: [plan, work]
    # Also after a shard has failed: the rest is merged.
    if: ${{ !cancelled() && needs.plan.outputs.status == 'done' }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      # Install here what "setup" and "verify" in .arial/config.yml need, such as with actions/setup-node.
      # To confine the agents, which Ubuntu's runners do not allow as they come, add this step and "sandbox: on":
      # - run: sudo apt-get install -y bubblewrap && sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - uses: arial/action@v1
        id: arial
        with:
          mode: merge
          specs: ${{ inputs.specs }}
          anthropic-api-key: ${{ secrets.ANTHROPIC_API_KEY }} # for conflicts between shards
