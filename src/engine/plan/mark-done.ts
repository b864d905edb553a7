import { fail, ok, type Result } from "../../common/result.js";
import { plural } from "../../common/text.js";
import { editTree } from "../../git/content/edit-tree.js";
import { commitForTarget, type TreeEdit } from "../../git/content/trees.js";
import type { Target } from "../../git/target.js";
import { receiptEdits } from "../../specs/receipts.js";
import { finishMessage } from "../commits/commit-rules.js";
import type { Project } from "../project.js";
import type { Job } from "./plan.js";

/** Commits the receipts of `jobs` to the target, with no agent. Returns the commit. */
export async function markDone(project: Project, jobs: readonly Job[], target: Target): Promise<Result<string>> {
  const { repo } = project;
  const edits: TreeEdit[] = [];
  for (const { spec, receipt } of jobs) edits.push(...(await receiptEdits(repo.git, spec, receipt)));
  const tip = await target.tip();
  const message = `chore: mark ${plural(jobs.length, "spec")} as done\n\n${jobs.map(({ spec }) => `- ${spec.path}`).join("\n")}`;
  const commit = await commitForTarget(
    repo,
    await editTree(repo, tip, edits),
    [tip],
    await finishMessage(project, message),
  );
  const advance = await target.advance(tip, commit);
  if (advance.kind === "advanced") return ok(commit);
  return fail(advance.kind === "refused" ? advance.problem.message : "The target moved meanwhile. Try again.");
}
