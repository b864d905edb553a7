import * as core from "@actions/core";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { fail, messageOf, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { readCurrentRun } from "../../engine/state/current-run.js";
import type { RunState } from "../../engine/state/state.js";
import { withRunLock } from "../../engine/worktrees/with-run-lock.js";
import type { Repository } from "../../git/repository.js";
import type { Environment } from "../../process/environment.js";
import { openWorkspace } from "../action-context.js";
import { bringBackWork } from "../hand-over/unpushed-work.js";
import type { Log } from "../log.js";
import { unland } from "../modes/shard-branch.js";
import { pack } from "./contents.js";
import { manifestSchema, objectId } from "./manifest.js";
import { hasArtifacts, upload } from "./transfer.js";

/** An artifact that is yet to be uploaded. */
const shipmentSchema = z.object({
  name: z.string(),
  manifest: manifestSchema,
  /** The commit that the run began on. */
  start: objectId,
  retentionDays: z.number().optional(),
  /** For its bundle, beside those of the workstreams. */
  branches: z.array(z.string()).optional(),
});
export type Shipment = Readonly<z.infer<typeof shipmentSchema>>;

const UNSAVED = "unsaved";

/** Has the post step save the state, unless `save` gets to it first. */
export const saveAtTheLatestInPost = (shipment: Shipment): void => core.saveState(UNSAVED, shipment);

/** Uploads the state, with all work that is not pushed. Gives the ids of those that had to be left out. */
export async function save(
  { repo, env, log }: { repo: Repository; env: Environment; log: Log },
  { name, manifest, start, retentionDays, branches }: Shipment,
  state: RunState,
): Promise<Result<string[]>> {
  if (!hasArtifacts(env)) return fail("Work that is not pushed cannot be saved on GitHub Enterprise Server.");
  try {
    await bringBackWork(repo.git);
    const shard = manifest.shard && { ...manifest.shard, landed: await unland(repo, state) };
    const { folder, withheld } = await pack(repo, env, {
      manifest: { ...manifest, shard },
      state,
      pushed: start,
      branches,
    });
    if (withheld.length > 0) log.warn(`The work on ${listOf(withheld)} contains a secret, and is not uploaded.`);
    const uploaded = await core.group(`Uploading ${name}`, () => upload(name, folder, retentionDays));
    if (!uploaded.ok) return fail(`The artifact ${name} cannot be uploaded: ${uploaded.error}`);
    if (!manifest.handOver) core.saveState(UNSAVED, "");
    return ok(withheld);
  } catch (error) {
    return fail(`The artifact ${name} cannot be made: ${messageOf(error)}`);
  }
}

/** Saves what the main step could not: it was cancelled or killed, or its upload failed. */
export async function saveInPost(env: Environment, log: Log): Promise<Result<unknown>> {
  const shipment = parseJson(core.getState(UNSAVED), shipmentSchema);
  if (!shipment || !hasArtifacts(env)) return ok();
  const repo = await openWorkspace(env);
  if (!repo.ok) return repo;
  return withRunLock<unknown>(repo.value, async (rescues) => {
    rescues.forEach(log.info);
    const state = await readCurrentRun(repo.value);
    if (!state.ok || typeof state.value === "string") return state;
    return save({ repo: repo.value, env, log }, shipment, state.value);
  });
}
