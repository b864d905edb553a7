import { sha256 } from "../../common/text.js";
import type { Commit } from "./commits.js";

// After a squash or a force push, git cannot tell the base's former commits from a branch's own. So the commit that
// starts a branch, or takes its base in, names the base's commit. It names the branch too, since commits are copied to
// others. Branches are named by a hash, which keeps the line within commitlint's limit.

const TRAILER = /^Arial-Base: ([0-9a-f]{12}) for ([0-9a-f]{6})(?: on ([0-9a-f]{6}))?$/gm;

const markOf = (branch: string): string => sha256(branch).slice(0, 6);

/** `parent` is the branch below it in a stack. */
export const baseTrailer = (commit: string, branch: string, parent?: string): string =>
  `Arial-Base: ${commit.slice(0, 12)} for ${markOf(branch)}${parent ? ` on ${markOf(parent)}` : ""}`;

export interface NamedBase {
  /** The start of the commit's id. */
  readonly prefix: string;
  /** Set if the base was another branch of a stack. It tells which. */
  readonly isOn?: (parent: string) => boolean;
}

export const basesNamedBy = ({ message }: Commit, branch: string): NamedBase[] =>
  [...message.matchAll(TRAILER)]
    .filter(([, , own]) => own === markOf(branch))
    .map(([, prefix = "", , on]) => ({ prefix, isOn: on ? (parent) => markOf(parent) === on : undefined }));

/** The same commits for another base: the first of Arial's has `trailer`, and none has an older one. */
export function withBaseTrailer(commits: readonly Commit[], trailer: string | undefined): Commit[] {
  const first = commits.find(({ message }) => /^Arial-\w+: /m.test(message));
  return commits.map((commit) => {
    const lines = commit.message.split("\n").filter((line) => !line.match(TRAILER));
    const at = lines.findIndex((line) => /^Arial-\w+: /.test(line));
    const message = (trailer && commit === first && at >= 0 ? lines.toSpliced(at, 0, trailer) : lines).join("\n");
    return { ...commit, message };
  });
}
