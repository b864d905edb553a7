import { safeName } from "../../common/text.js";
import type { Pull } from "../../forge/forge.js";

// Arial's branches for the base `main` are its root, `arial/pr/main`, and those that add `--<name>` to that.

export const PULL_BRANCH_PREFIX = "arial/pr/";

export const isUnder = (root: string, branch: string): boolean => branch === root || branch.startsWith(`${root}--`);

/** Takes the place of the root, while that has a pull request that someone gave another base. */
export const nextRoot = (root: string, retargeted: Pull): string => `${root}--after-${retargeted.number}`;

/** Whether it is named for all of a base's specs, and not for one group of them. */
export const isRoot = (branch: string, root: string): boolean =>
  branch === root || /--after-\d+$/.test(branch) || !branch.includes("--");

/** The one of `branches` that `branch` was made for. Nothing if that was renamed or deleted since. */
export function homeOf(branch: string, branches: ReadonlyMap<string, string>): string | undefined {
  if (!branch.startsWith(PULL_BRANCH_PREFIX)) return undefined;
  const parts = branch.slice(PULL_BRANCH_PREFIX.length).split("--");
  return parts.map((_, cut) => parts.slice(0, parts.length - cut).join("--")).find((name) => branches.has(name));
}

/** The branch of the specs in a group, or of one spec. Git allows few signs in a name. */
export const groupBranch = (root: string, name: string): string =>
  `${root}--${/^[\p{L}\p{N}_]+(?:[.-]-*[\p{L}\p{N}_]+)*$/u.test(name) && !name.endsWith(".lock") && name.length <= 60 ? name : safeName(name, name)}`;

/** What a branch adds to its root's name, which need not be the base's any more. */
export const groupOf = (branch: string, root: string): string =>
  isUnder(root, branch) ? branch.slice(root.length) : branch.slice(`${branch}--`.indexOf("--"));
