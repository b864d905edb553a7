import { listOf } from "../common/text.js";
import type { Drop } from "../engine/drop/drop.js";
import { MOST_BODY_BYTES } from "../forge/forge.js";
import { listCommits } from "../git/history/commits.js";
import type { Destination, Link } from "../reconcile/link.js";
import { retitled } from "../reconcile/pull/description.js";
import { code } from "../report/escape.js";
import { isOpen } from "./closed-pulls.js";

/** The markers that begin Arial's part of a description. */
const TOP = /<!-- arial:start.*-->\s+<!--.*-->/;

/** Says at the top of Arial's description what it no longer describes. The next run writes all of it anew. */
export async function noteDrop(
  { repo, forge, warn }: Link,
  { targetBranch, basis }: Pick<Destination, "targetBranch" | "basis">,
  { ids, commit }: Drop,
): Promise<void> {
  const pulls = await forge.listPulls(targetBranch);
  if (!pulls.ok) return warn(pulls.error);
  const pull = pulls.value.find(isOpen);
  if (!pull || !TOP.test(pull.body)) return;
  const text = retitled(pull, await listCommits(repo.git, commit, `^${basis}`, "--"));
  const note = `> ⚠️ Dropped since this was written, in ${commit.slice(0, 7)}: ${listOf(ids.map(code))}.`;
  const body = text.body.replace(TOP, (top) => `${top}\n\n${note}`);
  if (Buffer.byteLength(body) > MOST_BODY_BYTES) return;
  const edited = await forge.editPull(pull, { ...text, body });
  if (!edited.ok) warn(edited.error);
}
