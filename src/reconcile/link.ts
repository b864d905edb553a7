import type { Result } from "../common/result.js";
import type { Project } from "../engine/project.js";
import type { Forge, Pull } from "../forge/forge.js";
import type { Workflows } from "../forge/github/workflows.js";
import type { Remote } from "../git/remote/remote.js";
import type { Repository } from "../git/repository.js";
import type { Scrub } from "../process/secrets.js";
import type { SummaryOptions } from "../report/markdown.js";
import type { Settings } from "../settings/load.js";
import type { SpecSet } from "../specs/spec.js";

/** A checkout, and the ways to its repository on a forge. */
export interface Link {
  readonly repo: Repository;
  readonly remote: Remote;
  readonly forge: Forge;
  readonly settings: Settings;
  readonly signal: AbortSignal;
  readonly warn: (text: string) => void;
}

/** All that a front end gives the loop. */
export interface Workplace extends Link {
  /** Where CI runs can be read. */
  readonly workflows?: Workflows;
  /** Whether all that is to be written is left to another job. */
  readonly handsOver?: boolean;
  /** Whether a push, a schedule or another event started the run, and not a person. */
  readonly isUnasked?: boolean;
  /** What the user has chosen for Arial's own pull requests. */
  readonly wishes?: { readonly draft?: boolean; readonly title?: string };
  readonly scrub: Scrub;
  readSpecs(commit: string): Promise<Result<SpecSet>>;
  projectOf(branches: Branches, specs: SpecSet, chosen?: Partial<Settings>): Project;
}

export interface Branches extends Pick<Project, "baseBranch" | "targetBranch"> {
  /** The base's commit on the remote. */
  readonly basis: string;
}

export const noSpecs = (source: string, ...warnings: string[]): SpecSet => ({
  source,
  specs: [],
  context: "",
  warnings,
  covers: () => false,
  exists: () => true,
});

/** For a follow-up the specs are only background, and they may never have been committed. */
export const orNoSpecs = (specs: Result<SpecSet>, source: string): SpecSet =>
  specs.ok ? specs.value : noSpecs(source, specs.error);

export type Wording = Omit<SummaryOptions, "maxBytes">;

export interface Publication {
  readonly pull?: Pick<Pull, "number" | "url">;
  /** That of each lane, by its branch. */
  readonly pulls?: ReadonlyMap<string, Pick<Pull, "number" | "url">>;
  /** What could not be done. The work is pushed all the same. */
  readonly problem?: string;
}
