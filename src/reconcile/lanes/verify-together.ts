import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { listOf } from "../../common/text.js";
import type { LaneChange } from "../../engine/plan/whole-tip.js";
import { createArialFolder, type Project } from "../../engine/project.js";
import { treeIdOf } from "../../git/content/objects.js";
import type { Lanes } from "../lane.js";
import type { Workplace } from "../link.js";
import type { Together } from "../report.js";
import { type Failures, findConflicts, findFailures, keyOf } from "./together.js";
import { changeOn } from "./work-on-lanes.js";

// What `verify` said of a set of heads is noted in each description. That is only a cache: without it, it runs again.

const NOTE = /<!-- arial:verified ([\w-]+) -->/;
const verifiedSchema = z.object({ key: z.string(), failures: z.array(z.array(z.string())) });

interface Verified {
  readonly key: string;
  readonly failures: Failures;
}

const noteOf = (verified: Verified): string => Buffer.from(JSON.stringify(verified)).toString("base64url");
const readNote = (body = ""): Verified | undefined =>
  parseJson(Buffer.from(NOTE.exec(body)?.[1] ?? "", "base64url").toString(), verifiedSchema);

/** Holds the open pull requests of `each` to `verify` together, once for each set of heads. */
export interface TogetherCheck {
  /** The lanes that fail on the base as it is now, and those that they stand on. */
  failing(project: Project): Promise<string[]>;
  /** What each lane's pull request is to say of the others. */
  byLane(project: Project): Promise<Map<string, Together>>;
}

/** `putOff` is for a job that runs no `verify`, and is called where one that does is needed. */
export function createTogetherCheck(place: Workplace, lanes: Lanes, putOff?: () => void): TogetherCheck {
  const { repo, settings, signal, warn } = place;
  const base = lanes[0].specsAt;
  const known = new Map(lanes.flatMap(({ pull }) => readNote(pull?.body) ?? []).map((one) => [one.key, one]));

  async function changesNow(): Promise<LaneChange[]> {
    const changes: LaneChange[] = [];
    for (const lane of settings["pull-requests"] === "each" ? lanes : []) {
      const change = await changeOn(repo.git, lane);
      const isBelowIn = !change.parent || changes.some(({ branch }) => branch === change.parent);
      if (isBelowIn && change.since !== change.tip && (change.parent || !lane.waits)) changes.push(change);
    }
    return changes;
  }

  const isBehind = ({ parent, since }: LaneChange): boolean => !parent && since !== base;
  /** A stack that is up to date was verified whole as it was built. */
  const isOneStack = (changes: readonly LaneChange[]): boolean =>
    changes.every(({ since }, at) => since === (changes[at - 1]?.tip ?? base));

  async function verify(project: Project, changes: readonly LaneChange[]): Promise<Verified | undefined> {
    if (!settings.verify || isOneStack(changes)) return undefined;
    // Signing and rebasing change a commit's id, and not its files.
    const trees = await Promise.all(
      [base, ...changes.map(({ tip }) => tip)].map((commit) => treeIdOf(repo.git, commit)),
    );
    const key = keyOf(trees, settings.verify);
    if (known.has(key) || signal.aborted) return known.get(key);
    if (putOff) return void putOff();
    const failures = await runVerify(project, changes);
    if (failures && !signal.aborted) known.set(key, { key, failures });
    return known.get(key);
  }

  async function runVerify(project: Project, changes: readonly LaneChange[]): Promise<Failures | undefined> {
    createArialFolder(repo.root);
    const { openCleanWorktrees } = await import("../../engine/worktrees/pool/clean-worktrees.js");
    const opened = await openCleanWorktrees(project, () => {});
    if (!opened.ok) return void warn(`The pull requests were not verified together. ${opened.error}`);
    const stop = settings.deadline
      ? AbortSignal.any([signal, AbortSignal.timeout(Math.max(Math.ceil(settings.deadline - performance.now()), 0))])
      : signal;
    async function passes(commit: string): Promise<boolean> {
      if (!opened.ok) return stop.aborted;
      const ran = await opened.value.use({ commit, logId: "together", signal: stop }, ({ run }) => run("verify"));
      return stop.aborted || (ran.ok && !ran.value);
    }
    // What fails is tried twice, so that chance blames nobody.
    const twice = async (commit: string): Promise<boolean> => (await passes(commit)) || passes(commit);
    const failures = await findFailures(repo.git, base, changes, twice).finally(opened.value.close);
    for (const [first, second] of failures) if (second) warn(`${first} and ${second} fail "verify" together.`);
    return stop.aborted ? undefined : failures;
  }

  return {
    async failing(project) {
      const changes = await changesNow();
      const verified = changes.some(isBehind) ? await verify(project, changes) : undefined;
      const failing = new Set(verified?.failures.flatMap((names) => (names.length === 1 ? names : [])));
      for (const { branch, parent } of changes.toReversed()) if (parent && failing.has(branch)) failing.add(parent);
      return [...failing];
    },
    async byLane(project) {
      const changes = await changesNow();
      const [verified, conflicts] = [await verify(project, changes), await findConflicts(repo.git, base, changes)];
      const found = [
        ...conflicts.map(({ branches, paths }) => ({ branches, paths: listOf(paths, 5) })),
        ...(verified?.failures ?? []).map((branches) => ({ branches, paths: undefined })),
      ];
      const clashesOf = (own: string): Together["clashes"] =>
        found
          .filter(({ branches }) => branches.includes(own))
          .map(({ branches, paths }) => {
            const other = branches.find((branch) => branch !== own);
            return { other, pull: lanes.find(({ targetBranch }) => targetBranch === other)?.pull?.number, paths };
          });
      return new Map(
        changes.map(({ branch }) => [branch, { note: verified && noteOf(verified), clashes: clashesOf(branch) }]),
      );
    },
  };
}
