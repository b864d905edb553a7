import type { Target } from "../git/target.js";
import type { Spec } from "../specs/spec.js";
import type { Project } from "./project.js";

/**
 * A branch that work is merged into, with its own base and its own merge queue. All the lanes of a run share its
 * worktrees, its budget and its state.
 */
export interface Lane extends Pick<Project, "baseBranch" | "targetBranch"> {
  readonly target: Target;
  /** The trailer for a commit that builds on `commit`, if that is the base's. */
  trailerOn?(commit: string): Promise<string | undefined>;
  /** Whether `hold` counts: no pull request lets a person look at its work before that is on the base. */
  readonly holds?: boolean;
  /** The branch that the specs were read from, unless that is the checkout's. */
  readonly specsBranch?: {
    readonly readAt: string;
    /** Its commit now, as far as that matters to `spec`. */
    now(spec: Spec): Promise<string | undefined>;
  };
}

/** The lanes of a run that has only the project's own target. */
export const oneLane = ({ baseBranch, targetBranch }: Project, target: Target): Lane[] => [
  { baseBranch, targetBranch, target },
];
