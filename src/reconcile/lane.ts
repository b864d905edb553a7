import type { Result } from "../common/result.js";
import type { Lane } from "../engine/lane.js";
import type { Plan } from "../engine/plan/plan.js";
import type { Project } from "../engine/project.js";
import type { Pull } from "../forge/forge.js";
import type { Incoming } from "../git/merging/incoming.js";
import type { SpecSet } from "../specs/spec.js";
import type { Branches, Publication, Wording } from "./link.js";
import type { News } from "./report.js";
import type { BaseRequest } from "./start/base.js";

/** Arial's own branches for a base, or the branch of a pull request that someone has pointed it at. */
export type Scope = ({ readonly kind: "base" } & BaseRequest) | { readonly kind: "pull"; readonly pull: Pull };

export interface PlanOptions {
  /** Plans the specs, on all lanes, and each base comes in first where it should. Otherwise all is for this lane. */
  readonly catchesUp: boolean;
  /** The lanes that fail `verify` on their base as it is now. */
  readonly failing?: readonly string[];
  /** The specs that an earlier job of this run has started. They are not put off now. */
  readonly started?: readonly string[];
}

export interface LanePlan extends Plan {
  /** The lane that has, or is to have, the work of each spec that is not on the base. */
  readonly branchOf?: ReadonlyMap<string, string>;
  /** Why each lane waits that does, as the rest of a sentence that begins "It waits: ". */
  readonly waitingLanes?: ReadonlyMap<string, string>;
}

/** A branch on the forge that receives commits, and the pull request in which people are told of them. */
export interface PullLane extends Lane, Branches {
  /** Whether the branch and the description are Arial's. On a person's pull request it only adds commits and comments. */
  readonly isOwn: boolean;
  /** The first lane's. A run on any lane is that one's project, and keeps its work under that name. */
  readonly home: Branches;
  /** The lane that it is stacked on. */
  readonly parent?: PullLane;
  /** Why no spec's work may be added to it, as the rest of a sentence that begins "It waits: ". */
  readonly waits?: string;
  /** Whether someone gave its pull request another base than the one that it was made for. */
  readonly isRetargeted?: boolean;
  /** The commit that holds the specs. */
  readonly specsAt: string;
  /** The branch's commit on the remote, if it is there, and the commit that the run builds on. */
  readonly head?: string;
  readonly start: string;
  /** The one that was open when the run began. */
  readonly pull?: Pull;
  /** Arial's latest for the base, from any lane, that were merged or closed when the run began. */
  readonly closedPulls: readonly Pull[];
  /** Its base's commit as it is now, and what the branch has yet to take in of that. */
  baseNow(): Promise<{ readonly commit: string; readonly incoming?: Incoming }>;
  /** A commit with the histories and the receipts of all lanes. */
  wholeTip(): Promise<string>;
  /** The lane that has a spec's work, if one does. */
  laneOf(specs: SpecSet, name: string): Promise<PullLane | undefined>;
  /** Adds a lane that another job of this run has planned. Nothing if the base may have no branch of that name. */
  addLane(branch: string, baseBranch: string): Promise<Result<PullLane | undefined>>;
  /** What there is to do, with the targets as they are now. */
  planFor(project: Project, options: PlanOptions): Promise<Result<LanePlan>>;
  /** Finds what the token or the branches' rules forbid, before money is spent. */
  check(plan?: Plan): Promise<Result<void>>;
  /** Whether `publish` would write anything. */
  isOutdated(news: News): Promise<boolean>;
  /** Opens the pull request, or brings it up to date. */
  publish(news: News, wording: Wording): Promise<Publication>;
}

/**
 * The first is for all of the base's specs, or where each has its own lane, for none. Planning adds those that it
 * starts. Each comes after the one that it is stacked on.
 */
export type Lanes = readonly [PullLane, ...PullLane[]];
