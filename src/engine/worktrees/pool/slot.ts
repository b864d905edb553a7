import { lstatSync, rmSync } from "node:fs";
import type { Problem } from "../../../common/problem.js";
import { listOf, plural } from "../../../common/text.js";
import { backdateFiles } from "../../../git/worktree/backdate.js";
import { readPrivateConfig } from "../../../git/worktree/private-config.js";
import { followBranch, resetPrivateRepo } from "../../../git/worktree/private-repo.js";
import { findDamage, proveWorktree } from "../../../git/worktree/seal.js";
import type { Snapshot } from "../../../git/worktree/stage-all.js";
import { fillWithWhatIsThere, fillWorktree, switchWorktree, type Worktree } from "../../../git/worktree/worktree.js";
import type { ScriptContext } from "../children/run-script.js";
import type { Surroundings } from "../children/surroundings.js";
import { type Setup, trackSetup } from "../setup/setup.js";
import type { Care } from "../setup/sweep.js";
import { hasLease } from "./lease.js";
import { claimWorktree, removeWorktree } from "./location.js";

export interface ReadyWorktree extends Worktree {
  /** Runs `setup` if it is due, with its output in the log of workstream `logId`. */
  setUp(logId: string | undefined, signal: AbortSignal, onStart?: () => void): Promise<Problem | undefined>;
  /** The outcome of a child's `use` of it. Throws if the worktree was lost meanwhile: that outcome would mean nothing. */
  during<T>(use: Promise<T>): Promise<T>;
}

/** A place for one worktree. Making and removing worktrees is most of a run's own cost, so each is used again. */
export interface Slot {
  /** Begins a use: the worktree holds `commit`, and what `setup` has left. */
  checkout(commit: string, branch?: string): Promise<ReadyWorktree>;
  /** Ends the services of that use. */
  endUse(): Promise<void>;
  /** Tells it what the use has left, which may spare it a search. Nothing is left of one that was lost. */
  noteSnapshot(snapshot?: Snapshot): Promise<void>;
  /** Lets whoever works in it see that a branch has moved. */
  follow(branch: string, commit: string): void;
  /** Whether it holds work that could not be saved. */
  isLeased(): boolean;
  remove(): Promise<void>;
}

/** A worktree that has lain idle for longer may have been touched, so each of its files is looked at again. */
const TRUSTED_MS = 200;

export function createSlot(context: ScriptContext, surroundings: Surroundings, care: Care): Slot {
  const { repo, settings } = context;
  let made: { worktree: Worktree; setup: Setup } | undefined;
  let held: string | undefined;
  /** Whether every file in it is in its index, so that a checkout leaves nothing over. */
  let isTidy = false;
  let stagedAt = 0;
  /** When it was made, until its first use has ended. */
  let newSince: number | undefined;
  let isPartial = false;
  const isLeased = (): boolean => made !== undefined && hasLease(repo, made.worktree);

  async function endUse(): Promise<void> {
    await made?.setup.endUse();
    const since = newSince;
    newSince = undefined;
    // What `setup` has made is known by its times.
    if (made && since && isLeased() && !settings.setup && !findDamage(made.worktree))
      await backdateFiles(made.worktree, since);
  }

  async function fill(worktree: Worktree, commit: string): Promise<void> {
    // Each try to fetch may take as long as the network needs to give up.
    if (isPartial && (await fillWithWhatIsThere(worktree, commit)).length > 0) return;
    try {
      const pointers = await fillWorktree(worktree, commit);
      if (pointers.length > 0)
        surroundings.warn(
          "lfs",
          `Git LFS cannot fetch ${plural(pointers.length, "file")} (${listOf(pointers, 3)}), so agents and "verify" see only pointers. If they matter, run "git lfs fetch", then run again.`,
        );
    } catch (error) {
      const missing = await fillWithWhatIsThere(worktree, commit);
      if (missing.length === 0) throw error;
      isPartial = true;
      surroundings.warn(
        "partial",
        `This partial clone cannot fetch ${plural(missing.length, "file")} (${listOf(missing, 3)}). Agents and "verify" do not see them, and they stay as they are. If they matter, run again when the remote can be reached.`,
      );
    }
  }

  async function checkout(commit: string, branch?: string): Promise<ReadyWorktree> {
    await endUse();
    const isUsed = made !== undefined;
    if (!made) {
      newSince = Date.now();
      const worktree = claimWorktree(context);
      made = { worktree, setup: trackSetup(context, surroundings, worktree, care) };
    }
    const { worktree, setup } = made;
    async function place(): Promise<void> {
      // Whatever has taken their place, or a link there leads to, must not be cleaned.
      if (isUsed && (findDamage(worktree) || !lstatSync(worktree.gitDir).isDirectory()))
        throw new Error(`${worktree.path} was replaced`);
      // The last snapshot has put `setup`'s files into the index, and the checkout would remove them.
      if (isUsed && held && settings.setup && !isPartial) await worktree.git(["read-tree", "--reset", held]);
      const isAsStaged = isTidy && performance.now() - stagedAt < TRUSTED_MS;
      if (!(isAsStaged && (await switchWorktree(worktree, commit)))) await fill(worktree, commit);
      if (isUsed && !isTidy) await setup.sweep();
      else await surroundings.furnish(worktree);
    }
    try {
      const placed = place();
      const read = Promise.all([
        surroundings.listRefs(commit),
        readPrivateConfig(repo, context.launch.confines === true),
      ]);
      await Promise.allSettled([placed, read]);
      await placed;
      const [refs, config] = await read;
      resetPrivateRepo(repo, worktree, { commit, branch, refs }, config);
    } catch (error) {
      if (isLeased()) throw error;
      // Its last user may have broken it.
      await remove();
      if (!isUsed) throw error;
      return checkout(commit, branch);
    }
    [held, isTidy] = [commit, false];
    const during: ReadyWorktree["during"] = (use) => use.finally(() => proveWorktree(repo.git, worktree, commit));
    return { ...worktree, during, setUp: (...args) => during(setup.run(commit, ...args)) };
  }

  async function noteSnapshot(snapshot?: Snapshot): Promise<void> {
    if (!snapshot) return remove();
    const { tree, ignored, submodules, isSparse, objection } = snapshot;
    stagedAt = performance.now();
    isTidy = !settings.setup && !isSparse && !objection && ignored.length === 0 && submodules.length === 0;
    // A checkout would not bring back what the index says is left out.
    if (isSparse && made) rmSync(made.worktree.index, { force: true });
    await made?.setup.noteWork(tree);
  }

  async function remove(): Promise<void> {
    await endUse();
    const used = made;
    if (!used || isLeased()) return;
    made = undefined;
    await removeWorktree(repo, used.worktree);
  }

  function follow(branch: string, commit: string): void {
    try {
      if (made) followBranch(made.worktree, branch, commit);
    } catch {
      // Its user has broken the private repository, and has no use for the news.
    }
  }

  return { checkout, endUse, noteSnapshot, follow, isLeased, remove };
}

export interface Readying {
  readonly commit: string;
  readonly signal: AbortSignal;
  readonly setUp: boolean;
}

/** Does ahead of a slot's first use what that would wait for. What fails here fails again there, and is reported then. */
export async function readySlot(slot: Slot, { commit, signal, setUp }: Readying): Promise<Slot> {
  await slot
    .checkout(commit)
    .then((worktree) => (setUp ? worktree.setUp(undefined, signal) : undefined))
    .finally(slot.endUse)
    .catch(() => {});
  return slot;
}
