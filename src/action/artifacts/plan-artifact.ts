import type { FindOptions } from "@actions/artifact";
import { fail, ok, type Result } from "../../common/result.js";
import type { ActionContext } from "../action-context.js";
import { type ArtifactContents, unpack } from "./contents.js";
import type { Shard, Split } from "./manifest.js";
import { download, type Listed, listOwn, namesOf, PLAN_PREFIX, shardArtifactName } from "./transfer.js";

/** A plan, and the way to what its shards have made of it. */
export interface PlanArtifact {
  readonly split: Split;
  readonly contents: ArtifactContents;
  /** Tells the branches of a shard's workstreams, which are all that it has a say in. */
  branchesOf(shard: Shard): (branch: string) => boolean;
  /** What a shard of this plan has uploaded last. A failure completes "It cannot be used: …". */
  receiveShard(shard: Shard): Promise<Result<ArtifactContents | undefined>>;
}

export const NO_PLAN =
  'This workflow run has no plan. Run a step with "mode: plan" in an earlier job; if its artifact has expired, re-run all jobs.';

export const unusablePlan = (cause: string): Result<never> =>
  fail(`The plan cannot be used: ${cause}. Re-run all jobs.`);

export async function receive(
  step: ActionContext,
  artifact: Listed,
  findBy?: FindOptions["findBy"],
): Promise<Result<ArtifactContents>> {
  const folder = await download(step, artifact, findBy);
  return folder.ok ? unpack(step, folder.value) : folder;
}

/** What the plan job of this workflow run has left, if it has. */
export async function receivePlan(step: ActionContext): Promise<Result<PlanArtifact | undefined>> {
  const listed = await listOwn();
  if (!listed.ok) return listed;
  const artifact = listed.value.find(({ name }) => name.startsWith(PLAN_PREFIX));
  if (!artifact) return ok(undefined);
  const contents = await receive(step, artifact);
  return contents.ok ? ok(planArtifactOf(step, contents.value, listed.value)) : unusablePlan(contents.error);
}

/** Nothing if the artifact is not a plan. `listed` are the artifacts of its run, newest first. */
export function planArtifactOf(
  step: ActionContext,
  contents: ArtifactContents,
  listed: readonly Listed[],
  findBy?: FindOptions["findBy"],
): PlanArtifact | undefined {
  const { split } = contents.manifest;
  if (!split) return undefined;
  return {
    split,
    contents,
    branchesOf({ ids }) {
      const own = contents.state.workstreams.filter(({ id }) => ids.includes(id));
      const branches = new Set(own.map(({ branch }) => branch));
      return (branch) => branches.has(branch);
    },
    async receiveShard(shard) {
      const artifact = listed.find(({ name }) => namesOf(shardArtifactName(shard.name)).includes(name));
      if (!artifact) return ok(undefined);
      const work = await receive(step, artifact, findBy);
      return work.ok && work.value.manifest.shard?.splitId !== split.id ? ok(undefined) : work;
    },
  };
}
