import { plural, typed } from "../common/text.js";
import { brokenTests, type Checked, type CheckedSpec, whyBroken } from "../engine/drift/check-specs.js";
import { deletedText } from "../engine/drift/deleted-specs.js";
import { code, plain } from "./escape.js";

export const brokenIn = ({ specs }: Checked): CheckedSpec[] => specs.filter(({ status }) => status === "broken");

/** As in "4 specs: 2 hold, 1 broken, 1 untested." */
export function tallyText({ specs }: Checked): string {
  if (specs.length === 0) return "There is no merged spec to check.";
  const counts = (["holds", "broken", "superseded", "untested"] as const).flatMap((status) => {
    const count = specs.filter((spec) => spec.status === status).length;
    return count > 0 ? `${count} ${status === "holds" && count > 1 ? "hold" : status}` : [];
  });
  const why = ' A spec gets its tests when it is merged with "prove" and "test-report" set.';
  return `${plural(specs.length, "spec")}: ${counts.join(", ")}.${specs.every(({ status }) => status === "untested") ? why : ""}`;
}

/** Only a test that is gone can be accepted. */
export function adviceFor(spec: CheckedSpec): string {
  const accept = `run "arial check --accept ${typed(spec.id)}"`;
  return brokenTests(spec).every(({ status }) => status === "missing")
    ? `If a test was renamed, or is meant to go, ${accept}. To have an agent mend it, run "arial check --fix".`
    : `Mend it, or have an agent do so with "arial check --fix". If a test is meant to go, delete it and ${accept}.`;
}

/** It names only what is wrong. */
export function checkText(checked: Checked): string {
  const broken = brokenIn(checked);
  const lines = broken.map((spec) => `${spec.id} (${spec.path}) is broken. ${whyBroken(spec)}`);
  return [...lines, tallyText(checked), ...broken.slice(0, 1).map(adviceFor), deletedText(checked.deleted) ?? []]
    .flat()
    .join("\n");
}

const MOST_LISTED = 100;

/** A line of markdown for each broken spec. */
export function brokenList(checked: Checked): string[] {
  const broken = brokenIn(checked);
  const lines = broken.slice(0, MOST_LISTED).map((spec) => `- ❌ ${code(spec.id)}: ${plain(whyBroken(spec))}`);
  return broken.length > MOST_LISTED ? [...lines, `- and ${broken.length - MOST_LISTED} more`] : lines;
}

export function checkMarkdown(checked: Checked): string {
  const notes = [...brokenIn(checked).slice(0, 1).map(adviceFor), deletedText(checked.deleted) ?? ""].map(plain);
  return `${["## Arial: which specs still hold", tallyText(checked), brokenList(checked).join("\n"), ...notes].filter(Boolean).join("\n\n")}\n`;
}

export const checkJson = ({ specs, deleted }: Checked) => ({
  version: 1,
  specs: specs.map(({ id, status, tests, suspect, receipt }) => ({
    id,
    status,
    tests: tests.map(({ claim, status }) => ({ name: claim.name, status })),
    commit: suspect?.commit,
    supersededBy: receipt.supersededBy,
  })),
  deleted: deleted.length > 0 ? deleted.map(({ id, spec }) => ({ id, spec })) : undefined,
});
