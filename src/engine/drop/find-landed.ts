import { fail, ok, type Result } from "../../common/result.js";
import { didYouMean, listOf } from "../../common/text.js";
import { diffTrees, type TreeFile } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { type Commit, listCommits } from "../../git/history/commits.js";
import { droppedBy, standingAmong } from "../../git/history/drop-trailer.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { type DroppedSpec, parseDropped } from "../../specs/dropped.js";
import { RECEIPTS_FOLDER, readReceiptIn, readReceipts } from "../../specs/receipts.js";
import type { Project } from "../project.js";
import { findNeeding } from "./find-needing.js";

export interface Landed {
  /** Newest first. */
  readonly commits: readonly Commit[];
  readonly specs: readonly DroppedSpec[];
  /** The workstreams' commits that stay. */
  readonly others: readonly Commit[];
}

const BY_HAND = 'Take the work out yourself, and give the spec "skip: true".';
/** How GitHub words a pull request of several commits that it has squashed. */
const SQUASH = /^.* \(#\d+\)\n\n\* /;

/** The commits of these workstreams that `tip` has and `base` lacks; or why they cannot be dropped. Those that are `waiting` need have none. */
export async function findLanded(
  project: Project,
  named: readonly string[],
  tip: string,
  base: string | undefined,
  waiting: readonly string[],
): Promise<Result<Landed>> {
  const { repo, baseBranch, targetBranch } = project;
  const range = [tip, ...(base ? [`^${base}`] : []), "--"];
  const history = await listCommits(repo.git, "--no-merges", "--grep=^Arial-", ...range);
  const standing = standingAmong(history).reverse();
  const known = [...new Set(standing.flatMap((commit) => workstreamOf(commit) ?? []))];
  const ids = named.filter((id) => known.includes(id) || !waiting.includes(id));
  const isNamed = (commit: Commit): boolean => ids.includes(workstreamOf(commit) ?? "");
  const receipts = await readReceipts(repo.git, tip);
  if (!receipts.ok) return receipts;
  const unknown = ids.find((id) => !known.includes(id));
  if (unknown !== undefined) {
    if (history.flatMap(droppedBy).includes(unknown))
      return fail(`${unknown} is already dropped from ${targetBranch}.`);
    if (receipts.value.some(({ id }) => id === unknown)) {
      const cause = base
        ? `Its work may be on ${baseBranch} already`
        : "It was squashed or adopted, or the clone is shallow";
      return fail(`${unknown} has no commit of its own on ${targetBranch}. ${cause}. ${BY_HAND}`);
    }
    const place = base ? `${targetBranch} adds to ${baseBranch}` : `${targetBranch} has`;
    const advice =
      didYouMean(
        unknown,
        [...known, ...project.specs.specs.map(({ id }) => id)].filter((id) => id !== unknown),
      ) || (known.length > 0 ? ` Choose from ${listOf(known, 20)}.` : "");
    return fail(`"${unknown}" is not among the workstreams that ${place}.${advice}`);
  }

  const commits = standing.filter(isNamed);
  const specs = new Map<string, DroppedSpec>();
  for (const commit of commits) {
    const which = `The commit ${commit.id.slice(0, 7)} of ${workstreamOf(commit)}`;
    if (commit.parents.length === 0)
      return fail(`${which} has no parent here. If the clone is shallow, run "git fetch --unshallow".`);
    const written = await receiptsWrittenBy(repo.git, commit);
    const strangers = written.map(({ id }) => id).filter((id) => id !== workstreamOf(commit));
    if (strangers.length > 0 || SQUASH.test(commit.message)) {
      const others = strangers.length > 0 ? listOf(strangers) : "other commits";
      return fail(`${which} also holds the work of ${others}, as after a squash. ${BY_HAND}`);
    }
    for (const spec of written) if (!specs.has(spec.id)) specs.set(spec.id, spec);
  }
  // Work that was forced changes no receipt.
  for (const receipt of receipts.value)
    if (ids.includes(receipt.id) && !specs.has(receipt.id)) specs.set(receipt.id, receipt);

  const needing = await findNeeding(project, ids, receipts.value, standing);
  if (needing.length > 0) {
    return fail(
      `${listOf(ids)} cannot be dropped alone: it is needed by ${listOf(needing)}, on ${targetBranch} too. Drop them together: ${[...ids, ...needing].join(" ")}`,
    );
  }
  return ok({ commits, specs: [...specs.values()], others: standing.filter((commit) => !isNamed(commit)) });
}

async function receiptsWrittenBy(git: Git, commit: Commit): Promise<DroppedSpec[]> {
  const { id } = commit;
  const changes = (await diffTrees(git, `${id}^`, id)).filter(({ path }) => path.startsWith(`${RECEIPTS_FOLDER}/`));
  const written: TreeFile[] = [];
  for (const { path, before, after } of changes) {
    // To supersede a spec is not to hold its work.
    const isSuperseded = before && (await readReceiptIn(git, id, path))?.supersededBy === workstreamOf(commit);
    if (after && !isSuperseded) written.push({ path, id: after.id });
  }
  return parseDropped(git, written);
}
