#!/usr/bin/env bash
# The yardstick: for each task, four at once, add a worktree, commit, merge and remove it.
# Usage: plain.sh AGENT ID...
set -euo pipefail
export AGENT=$1
shift

task() {
  set -e
  export ID=$1
  local tree=../worktree-$ID
  # Concurrent additions and removals race on .git/worktrees, and merges on the index.
  flock .git/worktrees.flock git worktree add -q -b "$ID" "$tree" main
  (cd "$tree" && sh -c "$AGENT" && git add -A && git commit -qm "$ID")
  flock .git/merge.flock git merge -q --no-edit "$ID"
  flock .git/worktrees.flock git worktree remove --force "$tree"
}
export -f task
printf '%s\n' "$@" | xargs -P 4 -n 1 bash -c 'task "$1"' _
