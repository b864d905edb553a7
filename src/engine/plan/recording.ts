import { splitNul } from "../../git/git.js";
import type { Spec } from "../../specs/spec.js";
import { refuseProtected } from "../commits/protect.js";
import type { Project } from "../project.js";

/**
 * Takes from a spec's progress the files that its commit must leave alone: those that are protected, and those that
 * the user has changed in the checkout, which could then not follow the target.
 */
export function recordingWhereSafe(project: Project): (spec: Spec) => Promise<Spec> {
  const { repo, baseBranch, targetBranch } = project;
  let changed: Promise<Set<string>> | undefined;
  async function listChanged(): Promise<Set<string>> {
    if (targetBranch !== baseBranch) return new Set();
    const args = ["status", "-z", "--porcelain", "--no-renames", "--untracked-files=no", "--ignore-submodules"];
    return new Set(splitNul((await repo.git.attempt(args)).stdout.toString()).map((line) => line.slice(3)));
  }
  return async (spec) => {
    if (!spec.progress) return spec;
    changed ??= listChanged();
    const uncommitted = await changed;
    const files = spec.progress.files.filter((path) => !uncommitted.has(path) && !refuseProtected(project, [{ path }]));
    if (files.length === spec.progress.files.length) return spec;
    return { ...spec, progress: files.length > 0 ? { ...spec.progress, files } : undefined };
  };
}
