import { pathWithin } from "../../common/files.js";
import { fail, ok, type Result } from "../../common/result.js";
import { findLeftBranches } from "../../engine/plan/leftover-branches.js";
import { activeRunId } from "../../engine/state/run-lock.js";
import { readState } from "../../engine/state/store.js";
import { readLease } from "../../engine/worktrees/pool/lease.js";
import { leftWorktrees } from "../../engine/worktrees/saving/recover.js";
import { withRunLock } from "../../engine/worktrees/with-run-lock.js";
import { deleteBranch } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { type CliCommand, EXIT, type Flags, type Io, print } from "../io.js";
import { inRepository } from "../open-project.js";

export const cleanup: CliCommand = {
  define: (program) =>
    program
      .command("cleanup")
      .description("remove Arial's stale worktrees and branches")
      .option("--dry-run", "only say what would be removed")
      .option("--force", "also remove branches with work that is not merged"),

  run: (io, flags) =>
    inRepository(io, async (repo) => {
      const left = leftWorktrees(repo);
      const worktrees = left.map(({ path }) => path);
      if (!flags.dryRun) return withRunLock(repo, (rescues) => removeBranches(io, flags, repo, worktrees, rescues));
      if (activeRunId(repo)) return fail("Another run is active in this repository. Clean up after it has ended.");
      const leases = left.flatMap((worktree) => readLease(repo, worktree) ?? []);
      const rescues = leases.map(({ checkpoint, branch }) => `Would rescue the work on ${checkpoint.id} to ${branch}.`);
      return removeBranches(
        io,
        flags,
        repo,
        worktrees,
        rescues,
        leases.map(({ branch }) => branch),
      );
    }),
};

async function removeBranches(
  io: Io,
  { dryRun, force }: Flags,
  repo: Repository,
  worktrees: readonly string[],
  rescues: readonly string[],
  unsaved: readonly string[] = [],
): Promise<Result<number>> {
  const stored = readState(repo.root);
  if (!stored.ok) return stored;
  const last = typeof stored.value === "object" ? stored.value : undefined;
  const verb = dryRun ? "Would remove" : "Removed";
  const lines = [
    ...rescues,
    ...worktrees.map((path) => `${verb} the worktree ${pathWithin(repo.root, path) ?? path}.`),
  ];

  const planned = last?.workstreams.map(({ branch }) => branch) ?? [];
  for (const { name, commit, checkout, holdsWork } of await findLeftBranches(repo.git, planned, last?.targetBranch)) {
    const isUnmerged = holdsWork || unsaved.includes(name);
    if (checkout && !worktrees.includes(checkout)) lines.push(`Kept ${name}: it is checked out in ${checkout}.`);
    else if (isUnmerged && !force)
      lines.push(`Kept ${name}: its work is not merged. Run its spec again to continue it, or remove it with --force.`);
    else {
      if (!dryRun) await deleteBranch(repo.git, name);
      lines.push(`${verb} the branch ${name} (at ${commit.slice(0, 7)}).`);
    }
  }
  print(io.stdout, lines.join("\n") || "Nothing to clean up.");
  return ok(EXIT.done);
}
