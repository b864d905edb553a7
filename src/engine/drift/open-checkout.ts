import { existsSync } from "node:fs";
import { join } from "node:path";
import { fail, ok, type Result } from "../../common/result.js";
import { findBranch } from "../../git/refs.js";
import { currentBranch } from "../../git/repository.js";
import { loadSpecs } from "../../specs/load.js";
import { type Receipt, readReceipts } from "../../specs/receipts.js";
import { placeOf, type SpecSet } from "../../specs/spec.js";
import type { Project } from "../project.js";

export interface Checkout {
  readonly project: Project;
  readonly tip: string;
  readonly receipts: readonly Receipt[];
}

/**
 * The receipts of `branch` if there is one, else of the checkout's commit. Unlike a run, a check can do without a
 * branch, as in CI, and without specs, as when the last is deleted.
 */
export async function openCheckout(
  given: Pick<Project, "repo" | "env" | "settings" | "now">,
  branch?: string,
): Promise<Result<Checkout>> {
  const { repo, settings } = given;
  const current = currentBranch(repo);
  const baseBranch = current.ok ? current.value.name : "HEAD";
  const other = branch ? (await findBranch(repo.git, branch))?.commit : undefined;
  const tip = other ?? repo.head?.commit;
  if (!tip) return fail("The repository has no commit yet, so there is nothing to check.");
  const loaded = loadSpecs(repo.root, settings.specs, settings.findsSpecs);
  const exists = (path: string): boolean => existsSync(join(repo.root, placeOf(path)));
  const none: SpecSet = { source: settings.specs, specs: [], context: "", warnings: [], covers: () => false, exists };
  const receipts = await readReceipts(repo.git, tip);
  if (!receipts.ok) return receipts;
  const project = {
    ...given,
    specs: loaded.ok ? loaded.value : none,
    baseBranch,
    targetBranch: (other && branch) || baseBranch,
  };
  return ok({ project, tip, receipts: receipts.value });
}
