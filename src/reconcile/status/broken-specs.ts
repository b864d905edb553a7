import type * as z from "zod";
import { parseJson } from "../../common/files.js";
import { clip, sha256 } from "../../common/text.js";
import { createArialFolder, type Project } from "../../engine/project.js";
import { treeIdOf } from "../../git/content/objects.js";
import { code, plain } from "../../report/escape.js";
import { readReceipts } from "../../specs/receipts.js";
import type { Workplace } from "../link.js";
import { brokenSchema } from "../report.js";

// Which merged specs are broken on the base is noted in the status issue. That is only a cache: without it, `verify` runs again.

export type Broken = z.infer<typeof brokenSchema>;

const NOTE = /<!-- arial:checked ([\w-]+) -->/;
const MOST_LISTED = 20;
const MOST_CHARS = 300;

/**
 * Runs `verify` on `base`, unless the issue's `body` has the answer for those files. `putOff` is for a job that runs no
 * `verify`, and is called where one that does is needed.
 */
export async function findBroken(
  { signal, warn, scrub }: Pick<Workplace, "signal" | "warn" | "scrub">,
  project: Project,
  base: string,
  body = "",
  putOff?: () => void,
): Promise<Broken | undefined> {
  const { repo, settings } = project;
  if (!settings.verify || settings["test-report"].length === 0) return undefined;
  const key = sha256(`${await treeIdOf(repo.git, base)} ${settings.verify} ${settings["test-report"]}`).slice(0, 16);
  const known = parseJson(Buffer.from(NOTE.exec(body)?.[1] ?? "", "base64url").toString(), brokenSchema);
  if (known?.key === key || signal.aborted) return known;
  const receipts = await readReceipts(repo.git, base);
  if (!receipts.ok || !receipts.value.some(({ tests }) => tests?.length)) return undefined;
  putOff?.();
  if (putOff) return known;

  const { testsOfCommit } = await import("../../engine/drift/current-tests.js");
  const { checkSpecs, whyBroken } = await import("../../engine/drift/check-specs.js");
  createArialFolder(repo.root);
  const tests = await testsOfCommit(project, base, signal, warn);
  if (!tests.ok && !signal.aborted) warn(tests.error);
  if (!tests.ok) return known;
  const { specs } = await checkSpecs(project, base, receipts.value, tests.value);
  const broken = specs.filter(({ status }) => status === "broken");
  const listed = broken
    .slice(0, MOST_LISTED)
    .map((spec) => ({ id: spec.id, why: clip(scrub(whyBroken(spec)), MOST_CHARS) }));
  return { key, count: broken.length, specs: listed };
}

/** The section of the status issue, and its note. */
export function brokenText(broken: Broken | undefined): string {
  if (!broken) return "";
  const { count, specs } = broken;
  const note = `<!-- arial:checked ${Buffer.from(JSON.stringify(broken)).toString("base64url")} -->\n`;
  if (count === 0) return `\n${note}`;
  const lines = specs.map(({ id, why }) => `- ${code(id)}. ${plain(why)}`);
  const more = count > specs.length ? [`- and ${count - specs.length} more`] : [];
  const advice = "These are merged, and no longer hold. `arial check` says what to do.";
  return `\n### Broken\n\n${advice}\n\n${[...lines, ...more].join("\n")}\n\n${note}`;
}
