import { ok } from "../../common/result.js";
import { listOf, plural } from "../../common/text.js";
import { resolveCommit } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { loadSpecs } from "../../specs/load.js";
import { matchReceipts, readReceipts } from "../../specs/receipts.js";

/** Specs that were there before Arial may be implemented already, and nobody should pay for that twice. */
export async function nextStep({ root, git }: Repository, source: string): Promise<string> {
  const specs = loadSpecs(root, source);
  if (!specs.ok) return specs.error;
  const head = await resolveCommit(git, "HEAD");
  const receipts = head ? await readReceipts(git, head) : ok([]);
  if (!receipts.ok) return receipts.error;
  const matched = matchReceipts(specs.value, receipts.value);
  const waiting = specs.value.specs
    .filter((spec) => !spec.skip && matched.get(spec)?.hash !== spec.hash)
    .map(({ id }) => id);
  const tryIt = '"arial doctor" tries it all at no cost, and "arial run" starts.';
  if (waiting.length === 0) return `Next: write a spec in ${source}. ${tryIt}`;
  return [
    `${source} holds ${plural(waiting.length, "spec")} that "arial run" would implement: ${listOf(waiting)}.`,
    'Adopt those that are implemented already with "arial plan --mark-done" (all) or "--mark-done --only <id>".',
    `Next: ${tryIt}`,
  ].join("\n");
}

export function stepsOnGitHub(secrets: readonly string[], base: string, hasCi: boolean): string {
  const allow = 'turn on "Allow GitHub Actions to create and approve pull requests" under Settings, Actions, General';
  const add = secrets.length > 0 ? `add the secret${secrets.length > 1 ? "s" : ""} ${secrets.join(" and ")}, and ` : "";
  const ci = hasCi
    ? ""
    : '\nFound no CI workflow. To have its failures repaired, name yours under "workflow_run" in place of CI.';
  return `On GitHub, ${add}${allow}. Then commit these files, and push a spec to ${base}.${ci}`;
}
