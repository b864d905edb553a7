import { fail, ok, type Result } from "../common/result.js";
import { type Checkout, openCheckout } from "../engine/drift/open-checkout.js";
import type { Project } from "../engine/project.js";
import { readState } from "../engine/state/store.js";
import { branchRef, findBranch, refuseBranchName } from "../git/refs.js";
import { currentBranch, openRepository, type Repository } from "../git/repository.js";
import { localTarget, type Target } from "../git/target.js";
import type { PullLane } from "../reconcile/lane.js";
import { noSpecs } from "../reconcile/link.js";
import { loadSettings, type RawSettings } from "../settings/load.js";
import { isAbsence } from "../specs/discover.js";
import { loadSpecs } from "../specs/load.js";
import type { SpecSet } from "../specs/spec.js";
import type { Flags, Io } from "./io.js";
import { settingsOf } from "./setting-flags.js";

/** Where a command's commits go. */
export interface Course {
  readonly project: Project;
  readonly target: Target;
  /** Names the target's commit, or the one that it would be created at. It creates nothing. */
  tip(): Promise<string>;
  /** With `--pr`. `describe` brings the pull request up to date. */
  readonly destination?: PullLane & { describe(): Promise<void> };
}

export interface Opened extends Course {
  /** The `--specs` that a later bare `run` is to use. */
  readonly plannedSpecs: string | null;
}

/** Reads the repository, the settings and the specs for `plan` or `run`. It changes nothing. */
export async function openProject(
  io: Io,
  flags: Flags,
  command: "plan" | "run",
  defaults?: RawSettings,
): Promise<Result<Opened>> {
  const opened = await openRepository(io.cwd, io.env);
  if (!opened.ok) return opened;
  const repo = opened.value;
  const base = currentBranch(repo);
  if (!base.ok) return base;
  const stored = readState(repo.root);
  if (!stored.ok) return stored;

  const given = settingsOf(flags, io.cwd, repo.root);
  const remembered =
    command === "run" && !given.specs && typeof stored.value === "object" ? stored.value.plannedSpecs : null;
  const settings = loadSettings(repo.root, {
    given: remembered ? { ...given, specs: remembered } : given,
    nameOf: (key) => `--${key}`,
    defaults,
  });
  if (!settings.ok) return settings;
  const isolates = flags.pr === true && settings.value["pull-requests"] === "each";
  const readSpecs = (): Result<SpecSet> =>
    loadSpecs(repo.root, settings.value.specs, settings.value.findsSpecs, isolates);
  const read = readSpecs();
  // A project that works from issues need have no folder of specs.
  const specs =
    flags.pr && settings.value.issues && !read.ok && isAbsence(read.error) ? ok(noSpecs(settings.value.specs)) : read;
  if (!specs.ok)
    return remembered
      ? fail(`${specs.error} The last "arial plan" chose ${remembered}; a new one replaces that.`)
      : specs;

  const baseBranch = base.value.name;
  const targetBranch = settings.value.branch ?? baseBranch;
  const refusal = targetBranch === baseBranch ? undefined : await refuseBranchName(repo.git, targetBranch);
  if (refusal) return fail(refusal);
  return ok({
    project: {
      repo,
      env: io.env,
      settings: settings.value,
      specs: specs.value,
      rereadSpecs: readSpecs,
      baseBranch,
      targetBranch,
      now: io.now,
    },
    target: localTarget(repo, targetBranch, base.value.commit),
    tip: async () =>
      targetBranch === baseBranch
        ? branchRef(baseBranch)
        : ((await findBranch(repo.git, targetBranch))?.commit ?? base.value.commit),
    plannedSpecs: command === "plan" && given.specs && !flags.markDone ? settings.value.specs : remembered,
  });
}

/** For what only looks at merged specs. A report in the checkout is of the checkout's commit, whatever the target is. */
export async function openForCheck(io: Io, flags: Flags): Promise<Result<Checkout>> {
  const repo = await openRepository(io.cwd, io.env);
  if (!repo.ok) return repo;
  const { root } = repo.value;
  const settings = loadSettings(root, { given: settingsOf(flags, io.cwd, root), nameOf: (key) => `--${key}` });
  if (!settings.ok) return settings;
  const branch = flags.report ? undefined : settings.value.branch;
  return openCheckout({ repo: repo.value, env: io.env, settings: settings.value, now: io.now }, branch);
}

/** For the commands that need no settings and no specs. */
export async function inRepository(
  io: Io,
  use: (repo: Repository) => Promise<Result<number>>,
): Promise<Result<number>> {
  const repo = await openRepository(io.cwd, io.env);
  return repo.ok ? use(repo.value) : repo;
}
