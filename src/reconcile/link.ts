import { fail, ok, type Result } from "../common/result.js";
import type { Drop } from "../engine/drop/drop.js";
import type { Plan } from "../engine/plan/plan.js";
import type { Project } from "../engine/project.js";
import type { RunState } from "../engine/state/state.js";
import type { Forge, Pull } from "../forge/forge.js";
import type { Remote } from "../git/remote/remote.js";
import { excerptOf, explainPush } from "../git/remote/remote-refusals.js";
import type { Repository } from "../git/repository.js";
import type { Target } from "../git/target.js";
import type { SummaryOptions } from "../report/markdown.js";
import type { Settings } from "../settings/load.js";

/** A checkout, and the ways to its repository on a forge. */
export interface Link {
  readonly repo: Repository;
  readonly remote: Remote;
  readonly forge: Forge;
  readonly settings: Settings;
  readonly signal: AbortSignal;
  readonly warn: (text: string) => void;
}

export type Wording = Omit<SummaryOptions, "maxBytes">;

export interface Publication {
  readonly pull?: Pick<Pull, "number" | "url">;
  /** What could not be done. The work is pushed all the same. */
  readonly problem?: string;
}

/** A branch on the forge that receives the commits, and the pull request in which people are told of them. */
export interface Destination {
  readonly baseBranch: string;
  readonly targetBranch: string;
  /** The base's commit on the remote. */
  readonly basis: string;
  /** The commit that holds the specs. */
  readonly specsAt: string;
  /** The commit that the run builds on. */
  readonly start: string;
  /** The commit of the base that the target has yet to take in. */
  readonly merges?: string;
  /** Where the base was rewritten, the commit of it that the target builds on. `merges` then stands in for the base. */
  readonly formerBase?: string;
  readonly target: Target;
  /** What there is to do on the target. */
  plan(project: Project): Promise<Result<Plan>>;
  /** Finds what the token or the branch's rules forbid, before money is spent. */
  check(plan?: Plan): Promise<Result<void>>;
  /** Tells people that a run begins, where they have asked for it and are waiting. */
  announce?(planned: RunState, wording: Wording): Promise<Result<void>>;
  /** Tells people of a drop. */
  noteDrop(drop: Drop): Promise<void>;
  publish(project: Project, state: RunState, wording: Wording): Promise<Publication>;
}

/** The remote checks the token for a dry run too, though not the rules of the branch. */
export async function checkPush(
  { remote }: Link,
  branch: string,
  head: string | undefined,
  commit: string,
): Promise<Result<void>> {
  const pushed = await remote.push(branch, head, commit, "--dry-run");
  if (pushed.ok || pushed.error.includes("stale info")) return ok();
  return fail(`${explainPush(branch, pushed.error).message} Nothing was started.\n${excerptOf(pushed.error)}`);
}
