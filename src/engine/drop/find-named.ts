import { fail, ok, type Result } from "../../common/result.js";
import { listCommits } from "../../git/history/commits.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { resolveCommit } from "../../git/refs.js";
import { createLookup, splitNames } from "../../specs/names.js";
import { matchReceipts, type Receipt, readReceipts } from "../../specs/receipts.js";
import type { Spec } from "../../specs/spec.js";
import { findCheckpoint } from "../commits/checkpoint.js";
import { createWorkFinder, listArialBranches } from "../plan/kept-work.js";
import { type KeptWork, listKeptWork } from "../plan/unmerged-work.js";
import type { Project } from "../project.js";

/** Work that is to be dropped and is not merged. A review's has no spec. */
export interface Waiting extends KeptWork {
  readonly id: string;
  readonly spec?: Spec;
  /** Of the spec's merged work. */
  readonly receipt?: Receipt;
  /** It was named by its own commit, so the merged work is not meant. */
  readonly isAlone?: boolean;
}

/** The ids of the workstreams that a person means by `names`, and their work that waits on a branch. */
export async function findNamed(
  project: Project,
  tip: string,
  names: readonly string[],
): Promise<Result<{ ids: string[]; waiting: Waiting[] }>> {
  const { repo, specs, targetBranch } = project;
  const receipts = await readReceipts(repo.git, tip);
  if (!receipts.ok) return receipts;
  const landedAs = matchReceipts(specs, receipts.value);
  const lookUp = createLookup(specs.specs);
  const findWork = await createWorkFinder(project, tip);
  const waiting = new Map<string, Waiting | undefined>();

  for (const given of splitNames(names, lookUp)) {
    const name = lookUp(given).length > 0 ? ok(given) : await nameOfCommit(project, given);
    if (!name.ok) return name;
    const [spec, rival] = lookUp(name.value);
    if (!spec || rival) {
      // It may still be the id of a workstream: a review's, or that of a spec that is gone.
      const id = name.value.normalize();
      const work = (await listKeptWork(repo.git, targetBranch)).find(({ checkpoint }) => checkpoint.id === id);
      waiting.set(id, work && { ...work, id });
      continue;
    }
    // A spec that was renamed has its commits under the id in its receipt.
    const { id } = landedAs.get(spec) ?? spec;
    const { branch, kept, checkout } = await findWork(spec, landedAs.get(spec));
    if (kept && checkout)
      return fail(`The branch of ${id} is checked out in ${checkout}. Switch away from it there first.`);
    const isAlone = given !== name.value && kept?.commit.startsWith(given.toLowerCase()) && !waiting.has(id);
    waiting.set(id, kept && { ...kept, branch, id, spec, receipt: landedAs.get(spec), isAlone });
  }
  return ok({ ids: [...waiting.keys()], waiting: [...waiting.values()].flatMap((work) => work ?? []) });
}

/** The hash of a workstream's commit stands for its id. Any other name stays as it is. */
async function nameOfCommit({ repo: { git } }: Project, name: string): Promise<Result<string>> {
  const hash = /^[0-9a-f]{4,64}$/i.test(name) ? await resolveCommit(git, name) : undefined;
  const [commit] = hash ? await listCommits(git, "-1", hash, "--") : [];
  if (!commit) return ok(name);
  const saved = await findCheckpoint(git, commit.id, commit.parents[0]);
  const isNewest = saved && (await listArialBranches(git)).some((branch) => branch.commit === commit.id);
  if (saved && !isNewest)
    return fail(`The work of ${saved.checkpoint.id} has moved on from ${name}. Look at it again with "show".`);
  const id = workstreamOf(commit) ?? saved?.checkpoint.id;
  return id ? ok(id) : fail(`The commit ${name} is no workstream's, so Arial does not drop it. Use "git revert".`);
}
