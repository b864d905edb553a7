import { existsSync, lstatSync, realpathSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import type { Problem } from "../../../common/problem.js";
import { type Change, diffTrees } from "../../../git/content/trees.js";
import { splitNul } from "../../../git/git.js";
import { copy } from "../../../git/worktree/private-repo.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { type ScriptContext, type Services, startSetup } from "../children/run-script.js";
import type { Surroundings } from "../children/surroundings.js";
import { DEPENDENCIES } from "../folder-kinds.js";
import { dropsDependency, findDerived, matchInputs } from "./setup-inputs.js";
import { type Care, type Inventory, sweep, takeInventory } from "./sweep.js";

/** Keeps track of what `setup` has made of one worktree. */
export interface Setup {
  /** After a checkout, removes what the last use left. */
  sweep(): Promise<void>;
  /** Runs `setup` on `commit`, which is checked out, unless what it made earlier still holds. */
  run(
    commit: string,
    logId: string | undefined,
    signal: AbortSignal,
    onStart?: () => void,
  ): Promise<Problem | undefined>;
  /** Tells it what an agent left, who may have installed other packages. */
  noteWork(tree: string): Promise<void>;
  /** Ends the services that it started. */
  endUse(): Promise<void>;
}

export function trackSetup(context: ScriptContext, surroundings: Surroundings, worktree: Worktree, care: Care): Setup {
  const { repo, settings } = context;
  const inputs = settings["setup-inputs"];
  const isInput = matchInputs(inputs);
  const shelf = `${worktree.path}.setup`;
  let inventory: Inventory = new Map();
  /** The commit on which it last passed, and the committed files that it changed there. */
  let last: { commit: string; edited: readonly string[] } | undefined;
  let holds = false;
  let services: Services | undefined;

  async function sweepNow(): Promise<void> {
    if (!(await sweep(worktree, inventory, care))) holds = false;
    await surroundings.furnish(worktree);
  }

  /** Removes what could let a commit pass that fails in a fresh clone. */
  async function dropStale(changes: readonly Change[]): Promise<void> {
    const stale = await findDerived(repo.git, worktree.path, inventory, changes, !holds);
    if (!holds && (await dropsDependency(repo.git, changes, isInput)))
      stale.push(
        ...[...inventory.keys()].filter(
          (root) => inputs.length > 0 || DEPENDENCIES.test(relative(worktree.path, root)),
        ),
      );
    if (stale.length === 0) return;
    holds = false;
    for (const root of stale) inventory.delete(root);
    await sweepNow();
  }

  /** A checkout undoes these, so they are put aside for the uses that go without `setup`. */
  async function shelveEdits(): Promise<string[]> {
    const edited = [
      ...new Set(splitNul(await worktree.git(["diff-files", "-z", "--name-only", "--ignore-submodules"]))),
    ];
    rmSync(shelf, { recursive: true, force: true });
    for (const path of edited) {
      const file = join(worktree.path, path);
      if (existsSync(file) && lstatSync(file).isFile() && realpathSync(file) === file) copy(file, join(shelf, path));
      else holds = false;
    }
    return edited;
  }

  async function run(
    commit: string,
    logId: string | undefined,
    signal: AbortSignal,
    onStart?: () => void,
  ): Promise<Problem | undefined> {
    if (!settings.setup) return undefined;
    const changes = last ? await diffTrees(repo.git, last.commit, commit) : [];
    if (changes.some((change) => isInput(change) || last?.edited.includes(change.path))) holds = false;
    if (care === "strict") await dropStale(changes);
    if (holds) {
      for (const path of last?.edited ?? []) copy(join(shelf, path), join(worktree.path, path));
      return undefined;
    }

    onStart?.();
    // It may count on finding none of its files, other than those that git ignores.
    if (last) await worktree.git(["clean", "-ffdq"]);
    const started = await surroundings.inTurn(() => startSetup(context, { worktree }, logId, signal));
    if (!started.ok) return started.error;
    services = started.value;
    const taken = await takeInventory(worktree, care);
    inventory = taken.inventory;
    surroundings.checkLinks(worktree, taken.links);
    // A service ends with this use, and may have loaded this commit's code. The next use needs its own.
    holds = inputs.length > 0 && services.find().length === 0;
    last = { commit, edited: holds ? await shelveEdits() : [] };
    return undefined;
  }

  return {
    sweep: sweepNow,
    run,
    async noteWork(tree) {
      if (!holds || !last) return;
      const { commit, edited } = last;
      const isSetups = ({ path }: Change): boolean => edited.includes(path) || inventory.has(join(worktree.path, path));
      holds = !(await diffTrees(repo.git, commit, tree)).some((change) => isInput(change) && !isSetups(change));
    },
    async endUse() {
      const ending = services;
      services = undefined;
      if (ending) surroundings.checkServices(ending.find());
      await ending?.end();
    },
  };
}
