// The trailer that says which workstream a commit is. Git's history is the record of what has landed.

const PREFIX = "Arial-Workstream: ";

export const workstreamTrailer = (id: string): string => PREFIX + id;

/** The workstream that a commit with this message is, if it is one. */
export const workstreamOf = ({ message }: { readonly message: string }): string | undefined =>
  message
    .split("\n")
    .slice(1)
    .findLast((line) => line.startsWith(PREFIX))
    ?.slice(PREFIX.length);
