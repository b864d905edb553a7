import { findTests } from "../../checks/drift/spec-status.js";
import { keyOf, lackingIn, type TestResult, unpaired } from "../../checks/reports/test-results.js";
import type { ProvenTest, TestId } from "../../common/evidence.js";
import type { TreeEdit } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { amendReceipt, type Receipt, readReceiptIn, receiptEdits } from "../../specs/receipts.js";
import type { Candidate } from "../screening/check-work.js";

// What a workstream's commit does to the tests that receipts name: its own, and those of the specs that it supersedes.

/** For each of `receipts` that has some, its tests that work which changes `paths` has `lost` from the run `before`. */
export function findEnded(
  receipts: readonly Receipt[],
  before: readonly TestResult[],
  lost: readonly TestId[],
  paths: ReadonlySet<string>,
): [Receipt, ProvenTest[]][] {
  const claims = receipts.flatMap(({ tests = [] }) => tests);
  const [was, is] = [findTests(claims, before), findTests(claims, unpaired(before, lost, keyOf)[0])];
  const hasEnded = (claim: ProvenTest): boolean => {
    const { status, isDoubtful } = is(claim);
    return status !== was(claim).status && (!isDoubtful || !claim.file || paths.has(claim.file));
  };
  return receipts
    .map((receipt): [Receipt, ProvenTest[]] => [receipt, receipt.tests?.filter(hasEnded) ?? []])
    .filter(([, ended]) => ended.length > 0);
}

/** The changes to the receipts in `tree`. An edited spec keeps the tests of its earlier versions, unless it ends them. */
export async function receiptEditsOf(git: Git, tree: string, candidate: Candidate): Promise<TreeEdit[]> {
  const { job, checkpoint, retires = [], ends = [] } = candidate;
  const without = (file: string, tests: readonly ProvenTest[] = []): ProvenTest[] =>
    unpaired(
      tests,
      ends.flatMap((it) => (it.file === file ? it.tests : [])),
      keyOf,
    )[0];
  const edits: TreeEdit[] = [];
  for (const file of new Set(ends.map((it) => it.file))) {
    const other = file === job.receipt?.file ? undefined : await readReceiptIn(git, tree, file);
    if (other)
      edits.push(await amendReceipt(git, other, { tests: without(file, other.tests), supersededBy: job.spec.id }));
  }

  const earlier = job.receipt && (await readReceiptIn(git, tree, job.receipt.file));
  const kept = earlier ? without(earlier.file, earlier.tests) : [];
  const [proven] = unpaired(checkpoint.proof?.tests ?? [], retires, keyOf);
  const fresh = proven.filter(({ borrowed }) => !borrowed);
  const borrowed = lackingIn(
    kept,
    proven.filter((test) => test.borrowed),
  );
  const tests = [...lackingIn(fresh, kept), ...fresh, ...borrowed];
  return [...edits, ...(await receiptEdits(git, job.spec, job.receipt, tests))];
}
