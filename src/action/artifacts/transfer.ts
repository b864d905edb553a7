import { readdirSync } from "node:fs";
import { join } from "node:path";
import artifacts, { type FindOptions } from "@actions/artifact";
import { fail, messageOf, ok, type Result } from "../../common/result.js";
import { safeName } from "../../common/text.js";
import type { Environment } from "../../process/environment.js";
import { scratchFolder } from "../action-context.js";

export interface Listed {
  readonly id: number;
  readonly name: string;
  readonly digest?: string | null;
}

export const PLAN_PREFIX = "arial-plan-";

// A later run looks these two up by name.
export const stateArtifactName = (target: string): string => `arial-state-${safeName(target, target)}`;
export const planArtifactName = (target: string): string => PLAN_PREFIX + safeName(target, target);
export const shardArtifactName = (shard: string): string => `arial-shard-${shard.replace("/", "-of-")}`;

/** The artifact service that the client speaks to is not part of GitHub Enterprise Server. */
export const hasArtifacts = ({ GITHUB_SERVER_URL }: Environment): boolean =>
  /^github\.com$|\.ghe\.com$|\.localhost$/.test(new URL(GITHUB_SERVER_URL || "https://github.com").hostname);

/** A name is taken once in a workflow run: by an earlier attempt, or by an upload that broke off. So each has a spare. */
export const namesOf = (name: string): [string, string] => [name, `${name}-again`];

export async function upload(name: string, folder: string, retentionDays?: number): Promise<Result<void>> {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  const attempt = (as: string): Promise<Result<void>> =>
    artifacts.uploadArtifact(as, files, folder, { retentionDays }).then(
      () => ok(),
      (error: unknown) => fail(messageOf(error)),
    );
  const isTaken = (result: Result<void>): boolean => !result.ok && /\b409\b|already exists/.test(result.error);

  for (const as of namesOf(name)) {
    const result = await attempt(as);
    if (!isTaken(result)) return result;
  }
  // Of the two, the older makes room.
  const older = (await listOwn().catch(() => [])).findLast((other) => namesOf(name).includes(other.name))?.name ?? name;
  await artifacts.deleteArtifact(older).catch(() => {});
  return attempt(older);
}

/** The artifacts of this workflow run, newest first. It takes no permission, and no request of the REST API. */
export async function listOwn(): Promise<Listed[]> {
  return (await artifacts.listArtifacts()).artifacts.toSorted((a, b) => b.id - a.id);
}

/** Unpacks an artifact outside the workspace, and gives the folder. `findBy` is for one of another run. */
export async function download(
  env: Environment,
  { id, digest }: Listed,
  findBy?: FindOptions["findBy"],
): Promise<Result<string>> {
  const path = scratchFolder(env);
  try {
    const { digestMismatch } = await artifacts.downloadArtifact(id, {
      path,
      findBy,
      expectedHash: digest ?? undefined,
    });
    return digestMismatch ? fail("it is damaged: its digest does not match") : ok(path);
  } catch (error) {
    return fail(`it cannot be downloaded: ${messageOf(error)}`);
  }
}
