import { listOf, plural } from "../../common/text.js";
import { planRun } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import { currentBranch } from "../../git/repository.js";
import { loadSpecs } from "../../specs/load.js";

const TRY_IT = '"arial doctor" tries it all at no cost, and "arial run" starts.';

/** Specs that were there before Arial may be implemented already, and nobody should pay for that twice. */
export async function nextStep(project: Pick<Project, "repo" | "env" | "settings" | "now">): Promise<string> {
  const { repo, settings } = project;
  const specs = loadSpecs(repo.root, settings.specs, settings.findsSpecs);
  if (!specs.ok) return specs.error;
  if (!repo.head) return `Next: make a first commit, and write a spec in ${specs.value.source}. Then ${TRY_IT}`;
  const base = currentBranch(repo);
  if (!base.ok) return base.error;
  const { name, commit } = base.value;
  const plan = await planRun({ ...project, specs: specs.value, baseBranch: name, targetBranch: name }, commit);
  if (!plan.ok) return plan.error;
  const { source } = specs.value;
  const waiting = plan.value.jobs.map(({ spec }) => spec.id);
  if (waiting.length === 0) return `Next: write a spec in ${source}. Then ${TRY_IT}`;
  return [
    `${source} holds ${plural(waiting.length, "spec")} that "arial run" would implement: ${listOf(waiting)}.`,
    'Adopt those that are implemented already with "arial plan --mark-done" (all) or "--mark-done --only <id>".',
    `Next: ${TRY_IT}`,
  ].join("\n");
}

export function stepsOnGitHub(secrets: readonly string[], base: string, hasCi: boolean): string {
  const allow = 'turn on "Allow GitHub Actions to create and approve pull requests" under Settings, Actions, General';
  const add = secrets.length > 0 ? `add the secret${secrets.length > 1 ? "s" : ""} ${secrets.join(" and ")}, and ` : "";
  const ci = hasCi
    ? ""
    : '\nFound no CI workflow. To have its failures repaired, name yours under "workflow_run" in place of CI.';
  const own = 'If GitHub cannot find arial/action@v1, or may not use it, point "uses" at your own copy of Arial.';
  return `On GitHub, ${add}${allow}. Then commit these files, and push a spec to ${base}.${ci}\n${own}`;
}
