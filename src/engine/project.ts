import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readIfThere } from "../common/files.js";
import type { Result } from "../common/result.js";
import type { Repository } from "../git/repository.js";
import type { Environment } from "../process/environment.js";
import type { Settings } from "../settings/load.js";
import type { SpecSet } from "../specs/spec.js";

/** What a front end has read before it asks the engine for anything. */
export interface Project {
  readonly repo: Repository;
  /** Arial's own variables. The values of those that are named as secrets are never shown or merged. */
  readonly env: Environment;
  readonly settings: Settings;
  readonly specs: SpecSet;
  /** Reads the specs again. A run that has this is steered from other terminals. */
  readonly rereadSpecs?: () => Result<SpecSet>;
  readonly baseBranch: string;
  /** The commit from which agents get their instructions and rules. By default it is the checkout's. */
  readonly baseCommit?: string;
  readonly targetBranch: string;
  /** Who is told of each spec, by its id: logins or teams, the first of whom bears its cost. */
  readonly owners?: ReadonlyMap<string, readonly string[]>;
  /** Whether a push, a schedule or another event started the run, and not a person. */
  readonly isUnasked?: boolean;
  /** Whether `sandbox: auto` means on. */
  readonly confinesOnAuto?: boolean;
  readonly now: () => number;
}

export const ARIAL_FOLDER = ".arial";

/** Arial's uncommitted files in the checkout at `root`. */
export const filesOf = (root: string) => ({
  state: join(root, ARIAL_FOLDER, "state.json"),
  worktrees: join(root, ARIAL_FOLDER, "worktrees"),
  logs: join(root, ARIAL_FOLDER, "logs"),
  kept: join(root, ARIAL_FOLDER, "kept"),
  events: join(root, ARIAL_FOLDER, "events.jsonl"),
});

/** It ignores itself too, so that `git status` stays clean and no file of the user's needs an edit. */
const IGNORE = "*\n!/config.yml\n!/config.yaml\n!/done/\n!/done/**\n!/dropped/\n!/dropped/**\n";

export function createArialFolder(root: string): void {
  const file = join(root, ARIAL_FOLDER, ".gitignore");
  if (readIfThere(file)) return;
  mkdirSync(join(root, ARIAL_FOLDER), { recursive: true });
  writeFileSync(file, IGNORE);
}
