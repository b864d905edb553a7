import { ok, type Result } from "../../common/result.js";
import type { Forge } from "../../forge/forge.js";
import { isSameName } from "../../forge/replies.js";
import { isAbsence } from "../../specs/discover.js";
import { orderSpecs } from "../../specs/graph.js";
import { type IssueText, isIssuePath, issueSpec } from "../../specs/issue.js";
import type { Spec, SpecSet } from "../../specs/spec.js";
import { noSpecs, type Workplace } from "../link.js";

/** `specs` and the issues. A project that works from issues need have no folder of specs. */
export function withIssueSpecs(specs: Result<SpecSet>, source: string, issues: readonly Spec[]): Result<SpecSet> {
  if (!specs.ok && !isAbsence(specs.error)) return specs;
  const files = specs.ok ? specs.value : noSpecs(source);
  const taken = new Set(files.specs.map(({ id }) => id));
  const clashes = issues.filter(({ id }) => taken.has(id));
  const own = issues
    .filter((issue) => !clashes.includes(issue))
    .map((issue) => ({ ...issue, needs: issue.needs.filter((need) => !taken.has(need)) }));
  const ordered = orderSpecs(own, () => false);
  if (!ordered.ok) return ordered;
  return ok({
    ...files,
    specs: [...files.specs, ...ordered.value],
    warnings: [
      ...files.warnings,
      ...clashes.map(({ id }) => `A file has the id ${id}, so that issue is left out. Rename the file.`),
    ],
    // Otherwise a closed issue's receipt would pass for that of a file which was deleted or renamed.
    exists: (path) => isIssuePath(path) || files.exists(path),
  });
}

/** The same workplace, in which these issues are specs too. */
export function withIssues(place: Workplace, texts: readonly IssueText[], label: string): Workplace {
  const issues = texts.map((text) => ({
    ...issueSpec(text),
    findWithdrawal: () => findWithdrawal(place.forge, text.number, label),
  }));
  const add = (specs: Result<SpecSet>): Result<SpecSet> => withIssueSpecs(specs, place.settings.specs, issues);
  return {
    ...place,
    readSpecs: async (commit) => add(await place.readSpecs(commit)),
    projectOf(...parts) {
      const project = place.projectOf(...parts);
      const { rereadSpecs } = project;
      return { ...project, rereadSpecs: rereadSpecs && (() => add(rereadSpecs())) };
    },
  };
}

/** If the forge cannot say, the work goes on: it only reaches a pull request. */
async function findWithdrawal(forge: Forge, number: number, label: string): Promise<string | undefined> {
  const issue = await forge.getIssue(number);
  if (!issue.ok || (issue.value.isOpen && issue.value.labels.some((name) => isSameName(name, label)))) return undefined;
  const what = issue.value.isOpen ? "lost its label" : "was closed";
  return `Issue ${number} ${what} during the run, so its work is not merged. It is kept, should that be taken back.`;
}
