import { basename, dirname, join } from "node:path";
import type { Attention } from "../../common/attention.js";
import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import { diffTrees } from "../../git/content/trees.js";
import { type Git, splitNul } from "../../git/git.js";
import { areNumbersUnique, isNumbered, lastNumbered, sameNumberAs } from "../../join/numbers.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../screening/check-work.js";

/** A file or a folder that a workstream adds, and the one beside it on the target that has its number. */
export interface NumberClash {
  readonly path: string;
  readonly other: string;
}

/** Its agent is to choose another number. */
export interface SameNumber {
  readonly kind: "same-number";
  /** The folders. */
  readonly paths: readonly string[];
  readonly clashes: readonly NumberClash[];
  readonly problem: Problem;
}

async function namesIn(git: Git, commit: string, folder: string): Promise<string[]> {
  const within = folder === "." ? [] : ["--", `${folder}/`];
  return splitNul(await git(["ls-tree", "-z", "--name-only", commit, ...within])).map((path) => basename(path));
}

/**
 * The numbers that `candidate` and the commits since its base have both taken, in folders whose numbers were unique.
 * In the folders that its agent was `told` of, a clash also counts once the work stands on the other file.
 */
export async function findNumberClashes(
  git: Git,
  top: string,
  { base, commit }: Candidate,
  told: readonly SameNumber[],
): Promise<NumberClash[]> {
  if (base === top && told.length === 0) return [];
  const added = (await diffTrees(git, base, commit))
    .filter(({ before }) => !before)
    .flatMap(({ path }) => path.split("/").map((_, depth, parts) => parts.slice(0, depth + 1).join("/")))
    .filter((path) => isNumbered(basename(path)));
  const clashes: NumberClash[] = [];
  for (const folder of new Set(added.map((path) => dirname(path)))) {
    const [before = [], own = [], now = []] = await Promise.all(
      [base, commit, top].map((at) => namesIn(git, at, folder)),
    );
    const wasTold = told.some(({ paths }) => paths.includes(folder));
    if (!wasTold && !areNumbersUnique(before)) continue;
    const rivals = now.filter((name) => (before.includes(name) ? wasTold && own.includes(name) : true));
    for (const name of own.filter((name) => !before.includes(name) && !now.includes(name))) {
      const other = sameNumberAs(name, rivals);
      if (other) clashes.push({ path: join(folder, name), other });
    }
  }
  return clashes;
}

const describe = (clashes: readonly NumberClash[]): string =>
  `${listOf(clashes.map(({ path, other }) => `${path} has the same number as ${other}`))}.`;

export const keptNumber = (clashes: readonly NumberClash[]): Attention => ({
  code: "same-number",
  message: describe(clashes),
});

export const sameNumber = (clashes: readonly NumberClash[]): SameNumber => ({
  kind: "same-number",
  paths: [...new Set(clashes.map(({ path }) => dirname(path)))],
  clashes,
  problem: { code: "conflict", message: describe(clashes) },
});

/** Whether the work lands as it is: its agent was told of these very clashes, or has used up its tries. */
export const keepsNumber = (clashes: readonly NumberClash[], told: readonly SameNumber[], repairs: number): boolean =>
  told.length >= repairs ||
  clashes.every(({ other }) => told.some((earlier) => earlier.clashes.some((clash) => clash.other === other)));

/** What to tell the agent. This is asked when its turn has come, since others may have taken more numbers by then. */
export async function askToRenumber(context: RunContext, { paths, problem }: SameNumber): Promise<Problem> {
  const tip = await context.target.tip();
  const last = await Promise.all(
    paths.map(async (folder) => join(folder, lastNumbered(await namesIn(context.repo.git, tip, folder)) ?? "")),
  );
  const message = `${problem.message} That was merged meanwhile, and the last on ${context.targetBranch} is now ${listOf(last)}. Take the next free number, also wherever the old one is named. If the number has to stay, change nothing.`;
  return { ...problem, message: context.scrub(message) };
}
