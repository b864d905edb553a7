import type { Problem } from "../../common/problem.js";
import { findId } from "../../git/content/objects.js";
import { workstreamTrailer } from "../../git/history/workstream-trailer.js";
import { branchRef, resolveCommit } from "../../git/refs.js";
import { placeOf, type Spec } from "../../specs/spec.js";
import type { RunContext } from "../context.js";

/** Stops the work on a spec that someone has cancelled, put off or deleted since the run read it. */
export async function refuseWithdrawn(context: RunContext, spec: Spec): Promise<Problem | undefined> {
  const withdrawal = await spec.findWithdrawal?.();
  if (withdrawal) return { code: "interrupted", message: withdrawal };
  const { repo, settings, specsBranch } = context;
  const readAt = specsBranch?.readAt ?? repo.head?.commit;
  const now = await (specsBranch ? specsBranch.now(spec) : resolveCommit(repo.git, branchRef(context.baseBranch)));
  if (!readAt || !now || now === readAt) return undefined;

  const places = [...new Set([placeOf(spec.path), ...(spec.progress?.files ?? [])])];
  const versionsIn = (commit: string): Promise<(string | undefined)[]> =>
    Promise.all(places.map((place) => findId(repo.git, `${commit}:${place}`)));
  const [before, after] = [await versionsIn(readAt), await versionsIn(now)];
  if (!before[0] || before.join() === after.join()) return undefined;
  const byPeople = ["--invert-grep", "-F", `--grep=${workstreamTrailer("")}`];
  if (!(await repo.git(["rev-list", "-1", ...byPeople, now, `^${readAt}`, "--", ...places]))) return undefined;

  const { specsAt } = await import("../../specs/at-commit.js");
  const specs = await specsAt(repo, now, settings.specs, settings.findsSpecs);
  const current =
    specs?.find(({ path }) => path === spec.path) ??
    specs?.find(({ id, hash }) => id === spec.id || hash === spec.hash);
  // Git keeps no empty folder, so the specs cannot be read once the last is gone.
  const what = current ? changeOf(spec, current) : specs || !after[0] ? "removed" : undefined;
  if (!what) return undefined;
  const message = `${spec.path} was ${what} during the run, so its work is not merged. To have it after all, open the spec again and run.`;
  return { code: "interrupted", message };
}

function changeOf(before: Spec, now: Spec): string | undefined {
  if (now.skip) return 'given "skip: true"';
  if (now.isCancelled && !before.isCancelled) return "cancelled";
  return now.state && now.state !== before.state ? `marked as ${now.state.replace("-", " ")}` : undefined;
}
