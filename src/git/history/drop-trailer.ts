import type { Commit } from "./commits.js";
import { readName, writeName } from "./inert-message.js";
import { workstreamOf } from "./workstream-trailer.js";

// The trailer that names a workstream whose earlier commits a commit takes back.

const PREFIX = "Arial-Dropped: ";

export const dropTrailer = (id: string): string => PREFIX + writeName(id);

export const droppedBy = ({ message }: Commit): string[] =>
  message.split("\n").flatMap((line) => (line.startsWith(PREFIX) ? readName(line.slice(PREFIX.length)) : []));

/** The workstreams' commits among `commits`, oldest first, that no later one takes back. */
export function standingAmong(commits: readonly Commit[]): Commit[] {
  const gone = new Set<string>();
  const standing = commits.toReversed().filter((commit) => {
    for (const id of droppedBy(commit)) gone.add(id);
    const id = workstreamOf(commit);
    return id !== undefined && !gone.has(id);
  });
  return standing.reverse();
}
