import { startTimeLimit } from "../../common/time-limit.js";
import { diffTrees, undo } from "../../git/content/trees.js";
import type { Commit } from "../../git/history/commits.js";
import type { Merge } from "../../git/merging/merge.js";
import { revert, undoBeside } from "../../git/merging/revert.js";
import { type Settler, settleBy, settleFiles } from "../../git/merging/settle.js";
import { joinFile } from "../../join/join-file.js";
import { isLockFile } from "../../join/lock-files.js";
import { RECEIPTS_FOLDER } from "../../specs/receipts.js";
import type { Spec } from "../../specs/spec.js";
import type { Project } from "../project.js";
import { withProgressOf } from "../screening/write-progress.js";

const BETWEEN_WORDS = /((?<!\s)\s*(?:"[^"\n]*"|'[^'\n]*'|\w+|\S))/;
/** Comparing words takes long. */
const MOST_BYTES = 100_000;

/** Takes a change out from among the later ones that were joined to it. */
export const unjoin: Settler = async (...versions) => {
  const parted = await startTimeLimit()(() => takeApart(...versions));
  return parted.ok ? parted.value : undefined;
};

function takeApart(path: string, after: Buffer, now: Buffer, before: Buffer): Buffer | undefined {
  const byLines = undoBeside(path, after, now, before);
  if (byLines || isLockFile(path)) return byLines;
  const joined = joinFile(path, after, now, before);
  // Nobody would be shown a join that is not safe by rule.
  if (joined?.hunks.length === 0) return joined.bytes;
  if (now.length > MOST_BYTES) return undefined;
  // Joined names share a line, or a comma. They are rightly parted if joining them again gives what is there now.
  const rest = undoBeside(path, after, now, before, BETWEEN_WORDS);
  return rest && joinFile(path, before, after, rest)?.bytes.equals(now) ? rest : undefined;
}

/** `top` without the work in `commit`, and with the ticks and status that its `spec` had before, whoever set them since. */
export async function takeOut(
  { repo: { git }, settings }: Project,
  top: string,
  commit: Commit,
  spec?: Spec,
): Promise<Merge> {
  const joins = settings.join && settings.verify !== undefined;
  const reverted = await revert(git, top, commit);
  // Its receipt may have got other tests since, and goes back all the same.
  const receipts = (await diffTrees(git, `${commit.id}^`, commit.id)).filter(
    ({ path }) => path.startsWith(`${RECEIPTS_FOLDER}/`) && reverted.conflict?.paths.includes(path),
  );
  const { tree, conflict } = await settleFiles(
    git,
    await settleBy(git, reverted, receipts.map(undo)),
    (path, after, now, before) => {
      if (spec?.progress?.files.includes(path)) return now;
      return joins ? unjoin(path, after, now, before) : undefined;
    },
  );
  return { tree: spec && !conflict ? await withProgressOf(git, tree, spec, `${commit.id}^`) : tree, conflict };
}
