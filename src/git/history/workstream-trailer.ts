import { readName, writeName } from "./inert-message.js";

// The trailer that says which workstream a commit is. Git's history is the record of what has landed.

const PREFIX = "Arial-Workstream: ";

export const workstreamTrailer = (id: string): string => PREFIX + writeName(id);

/** The workstream that a commit with this message is, if it is one. */
export function workstreamOf({ message }: { readonly message: string }): string | undefined {
  const written = message
    .split("\n")
    .slice(1)
    .findLast((line) => line.startsWith(PREFIX))
    ?.slice(PREFIX.length);
  return written && readName(written);
}
