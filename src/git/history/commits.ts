import { type Git, splitNul } from "../git.js";

export interface Commit {
  readonly id: string;
  readonly parents: readonly string[];
  readonly author: string;
  readonly email: string;
  /** When it was written, as git takes it back. */
  readonly date: string;
  readonly committer: string;
  readonly subject: string;
  readonly message: string;
}

/** The commits that `git log` selects with these arguments, oldest first. */
export async function listCommits(git: Git, ...selection: string[]): Promise<Commit[]> {
  const log = await git([
    "log",
    "-z",
    "--reverse",
    "--topo-order",
    "--format=%H %P%n%an%n%ae%n%aI%n%cn%n%B",
    ...selection,
  ]);
  return splitNul(log).map((entry) => {
    const [ids = "", author = "", email = "", date = "", committer = "", ...lines] = entry.split("\n");
    const [id = "", ...parents] = ids.trim().split(" ");
    return { id, parents, author, email, date, committer, subject: lines[0] ?? "", message: lines.join("\n") };
  });
}
