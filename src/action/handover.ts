import type { Artifact } from "@actions/artifact";
import { fail, messageOf, ok, type Result } from "../common/result.js";
import { download, listOwn, namesOf } from "./artifacts.js";
import type { Shard, Split } from "./manifest.js";
import { type Parcel, unpack } from "./parcel.js";
import type { Step } from "./step.js";

// How the jobs of one workflow run hand on to each other.

export const PLAN_ARTIFACT = "arial-plan";
export const shardArtifactName = (shard: string): string => `arial-shard-${shard.replace("/", "-of-")}`;

export interface Handover {
  readonly split: Split;
  readonly parcel: Parcel;
  /** Tells the branches of a shard's workstreams, which are all that it has a say in. */
  branchesOf(shard: Shard): (branch: string) => boolean;
  /** What a shard of this plan has uploaded last. A failure completes "It cannot be used: …". */
  receiveShard(shard: Shard): Promise<Result<Parcel | undefined>>;
}

export const NO_PLAN =
  'This workflow run has no plan. Run a step with "mode: plan" in an earlier job; if its artifact has expired, re-run all jobs.';

/** What the plan job has left, if it has. */
export async function receivePlan(step: Step): Promise<Result<Handover | undefined>> {
  let listed: Artifact[];
  try {
    listed = await listOwn();
  } catch (error) {
    return fail(`The artifacts of this run cannot be listed (${messageOf(error)}). Re-run the failed jobs.`);
  }
  async function receive(name: string): Promise<Result<Parcel | undefined>> {
    const artifact = listed.find((other) => namesOf(name).includes(other.name));
    if (!artifact) return ok(undefined);
    const folder = await download(step.env, artifact);
    return folder.ok ? unpack(step, folder.value) : folder;
  }
  const received = await receive(PLAN_ARTIFACT);
  if (!received.ok) return unusablePlan(received.error);
  const parcel = received.value;
  const split = parcel?.manifest.split;
  if (!parcel || !split) return ok(undefined);

  return ok({
    split,
    parcel,
    branchesOf({ ids }) {
      const branches = new Set(
        parcel.state.workstreams.filter(({ id }) => ids.includes(id)).map(({ branch }) => branch),
      );
      return (branch) => branches.has(branch);
    },
    async receiveShard({ name }) {
      const work = await receive(shardArtifactName(name));
      return work.ok && work.value?.manifest.shard?.splitId !== split.id ? ok(undefined) : work;
    },
  });
}

export const unusablePlan = (cause: string): Result<never> =>
  fail(`The plan cannot be used: ${cause}. Re-run all jobs.`);
