import type { Evidence } from "../../common/evidence.js";
import type { Entry } from "../../common/story.js";
import { diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { type Commit, listCommits } from "../../git/history/commits.js";
import { droppedBy, standingAmong } from "../../git/history/drop-trailer.js";
import { readEvidence } from "../../git/history/evidence-trailers.js";
import { writeName } from "../../git/history/inert-message.js";
import { costIn, entriesIn } from "../../git/history/story-trailers.js";
import { workstreamOf, workstreamTrailer } from "../../git/history/workstream-trailer.js";
import { ARIAL_FOLDER } from "../project.js";

/** One commit of a workstream, which no drop has taken back. */
export interface MergedWork {
  readonly commit: string;
  /** Its parent; itself, where a shallow clone lacks that. */
  readonly base: string;
  readonly subject: string;
  readonly files: readonly string[];
  readonly evidence: Evidence;
  readonly costUsd?: number;
}

/** The part of a workstream's story that the target's history holds. */
export interface MergedStory {
  /** Oldest first. */
  readonly commits: readonly MergedWork[];
  readonly entries: readonly Entry[];
}

export const NEVER_MERGED: MergedStory = { commits: [], entries: [] };

/** A squash holds many workstreams, and nothing tells their files or their words apart. */
const isSquash = ({ message }: Commit): boolean => message.split(`\n${workstreamTrailer("")}`).length > 2;

/** What the history of `tip` says of the workstream that goes by one of `ids`. */
export async function readMergedStory(git: Git, tip: string, ids: readonly string[]): Promise<MergedStory> {
  // Earlier versions wrote every id as it is.
  const patterns = ids.flatMap((id) => [id, writeName(id)]).map((name) => `--grep=: ${name}`);
  const found = await listCommits(git, "--no-merges", "-F", ...patterns, tip, "--");
  const own = found.filter(
    (commit) => !isSquash(commit) && [workstreamOf(commit) ?? "", ...droppedBy(commit)].some((id) => ids.includes(id)),
  );
  const entries = own.flatMap((commit): Entry[] => [
    ...entriesIn(commit.message),
    workstreamOf(commit)
      ? { kind: "merged", text: `${commit.id.slice(0, 7)} ${commit.subject}` }
      : { kind: "drop", text: "" },
  ]);
  return { entries, commits: await Promise.all(standingAmong(own).map((commit) => describe(git, commit))) };
}

async function describe(git: Git, { id, parents: [parent], subject, message }: Commit): Promise<MergedWork> {
  const changes = parent ? await diffTrees(git, parent, id) : [];
  const files = changes.map(({ path }) => path).filter((path) => !path.startsWith(`${ARIAL_FOLDER}/`));
  return { commit: id, base: parent ?? id, subject, files, evidence: readEvidence(message), costUsd: costIn(message) };
}
