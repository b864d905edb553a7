import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import * as z from "zod";
import { parseJson, readIfThere } from "../../common/files.js";
import { fail, ok, type Result } from "../../common/result.js";
import { WORKSTREAM_BRANCH } from "../../engine/commits/checkpoint.js";
import { type KeptWork, listKeptWork } from "../../engine/plan/unmerged-work.js";
import { createArialFolder, filesOf } from "../../engine/project.js";
import { createLogReader } from "../../engine/state/log-reader.js";
import { logFileOf } from "../../engine/state/logs.js";
import { type RunState, stateSchema } from "../../engine/state/state.js";
import { findLeaks } from "../../git/content/leaks.js";
import type { Git } from "../../git/git.js";
import { listCommits } from "../../git/history/commits.js";
import { takeFromBundle, writeBundle } from "../../git/remote/bundle.js";
import { exportLfsFiles, findSecretIn, importLfsFiles, listLfsFiles } from "../../git/remote/lfs.js";
import { isPassing } from "../../git/remote/remote-refusals.js";
import type { Repository } from "../../git/repository.js";
import type { Environment } from "../../process/environment.js";
import { createScrub, declarePublic, findSecrets, isPublic, type Secret } from "../../process/secrets.js";
import { appendHistory, newestLines } from "../../telemetry/history.js";
import { type ActionContext, scratchFolder } from "../action-context.js";
import { ARTIFACT_VERSION, type Manifest, manifestSchema } from "./manifest.js";
import { unread } from "./transfer.js";

// The files of an artifact. The state, a plan and a shard's work all travel in this one form.

const [MANIFEST, STATE, BUNDLE, EVENTS] = ["arial.json", "state.json", "work.bundle", "events.jsonl"];
const [LOGS, LFS] = ["logs", "lfs"];

export interface ArtifactContents {
  readonly folder: string;
  readonly manifest: Manifest;
  readonly state: RunState;
}

interface Packing {
  readonly manifest: Manifest;
  readonly state: RunState;
  /** A commit of the target on the remote. */
  readonly pushed: string;
  readonly branches?: readonly string[];
}

/** `withheld` are the workstreams whose work holds a secret. */
export async function pack(
  repo: Repository,
  env: Environment,
  { manifest, state, pushed, branches: more = [] }: Packing,
): Promise<{ folder: string; withheld: string[] }> {
  const { root, git } = repo;
  const folder = scratchFolder(env);
  const secrets = findSecrets(env);
  const scrub = createScrub(secrets);
  // The step that saves a cancelled run has read no specs.
  const names = state.workstreams.flatMap(({ id, spec, title }) => [id, spec, title]);
  declarePublic([...names, ...state.upToDate], secrets);
  const write = (path: string, text = ""): unknown => text && writeFileSync(join(folder, path), scrub(text));
  mkdirSync(join(folder, LOGS));
  write(MANIFEST, `${JSON.stringify({ ...manifest, seen: readSeen(repo) }, null, 2)}\n`);
  write(STATE, `${JSON.stringify(state, null, 2)}\n`);
  write(EVENTS, readIfThere(filesOf(root).events));
  for (const { id } of state.workstreams) write(join(LOGS, basename(logFileOf(root, id))), createLogReader(root, id)());

  const upToDate = new Set(state.upToDate);
  const kept = (await listKeptWork(git, manifest.targetBranch)).filter(
    ({ checkpoint }) => !upToDate.has(checkpoint.id),
  );
  const unpublished = [`^${manifest.basis}`, `^${pushed}`];
  const leaky = await findLeaky(git, kept, unpublished, secrets);
  for (const work of kept.filter((other) => !leaky.includes(other))) {
    const files = await listLfsFiles(repo, [work.commit, ...unpublished]);
    if (await findSecretIn(files, secrets)) leaky.push(work);
    else exportLfsFiles(files, join(folder, LFS));
  }
  const branches = kept.filter((work) => !leaky.includes(work)).map(({ branch }) => branch);
  branches.push(...more);
  if (branches.length > 0) await writeBundle(git, join(folder, BUNDLE), branches, manifest.basis);
  return { folder, withheld: leaky.map(({ checkpoint }) => checkpoint.id) };
}

/** A bundle holds a branch's history too, so each commit counts that `unpublished` does not rule out. */
async function findLeaky(
  git: Git,
  kept: readonly KeptWork[],
  unpublished: readonly string[],
  secrets: readonly Secret[],
): Promise<KeptWork[]> {
  if (kept.length === 0) return [];
  const range = [...kept.map(({ commit }) => commit), ...unpublished];
  const tainted = new Set<string>();
  for (const { id, parents, message } of await listCommits(git, ...range, "--")) {
    const isTainted =
      !parents[0] ||
      parents.some((parent) => tainted.has(parent)) ||
      secrets.some((secret) => message.includes(secret.value) && !isPublic(secret)) ||
      (await findLeaks(git, parents[0], id, secrets)).length > 0;
    if (isTainted) tainted.add(id);
  }
  return kept.filter(({ commit }) => tainted.has(commit));
}

/** Reads a downloaded artifact. A failure completes "It cannot be used: …". */
export function unpack({ log }: ActionContext, folder: string): Result<ArtifactContents> {
  const read = (path: string): string => log.scrub(readIfThere(join(folder, path)) ?? "");
  const manifest = parseJson(read(MANIFEST), manifestSchema);
  const state = parseJson(read(STATE), stateSchema);
  if (manifest && state) return ok({ folder, manifest, state });
  const isNewer = parseJson(read(MANIFEST), z.object({ version: z.number().gt(ARTIFACT_VERSION) }));
  return fail(isNewer ? "a newer Arial wrote it" : "it is damaged");
}

/** Makes the artifact's `wanted` workstream branches local, where a plan finds them, and any `others`. Gives their names. */
export async function takeWork(
  { repo, remote }: ActionContext,
  { folder, manifest }: ArtifactContents,
  wanted: (branch: string) => boolean = () => true,
  others: readonly string[] = [],
): Promise<Result<string[]>> {
  const bundle = join(folder, BUNDLE);
  if (!existsSync(bundle)) return ok([]);
  // The base may have been rewritten since. Without its old commit, git says below what is missing.
  const obtained = await remote.obtain([manifest.basis]);
  const isWanted = (branch: string): boolean =>
    others.includes(branch) || (WORKSTREAM_BRANCH.test(branch) && wanted(branch));
  const taken = await takeFromBundle(repo.git, bundle, isWanted);
  if (!taken.ok && !obtained.ok && isPassing(obtained.error)) return unread("git cannot fetch what it builds on");
  if (!taken.ok) return fail(`its bundle is damaged (${taken.error})`);
  await importLfsFiles(repo, join(folder, LFS));
  return taken;
}

const seenFile = ({ gitDir }: Repository): string => join(gitDir, "arial-states-seen");
const readSeen = (repo: Repository): number | undefined => {
  const text = readIfThere(seenFile(repo));
  return text ? Number(text) : undefined;
};

/** Notes that this checkout has taken in the states up to the artifact `id`. The post step is another process. */
export const noteSeen = (repo: Repository, id: number): void =>
  writeFileSync(seenFile(repo), String(Math.max(id, readSeen(repo) ?? 0)));

/** Adds the artifact's history of events to this checkout's. Histories overlap, and each event is kept once. */
export function takeEvents({ repo }: ActionContext, { folder, manifest }: ArtifactContents): void {
  const isOfThisRun = manifest.split ?? manifest.handOver;
  if (isOfThisRun && manifest.seen !== undefined) noteSeen(repo, manifest.seen);
  const known = new Set(newestLines(filesOf(repo.root).events).split("\n"));
  const events = newestLines(join(folder, EVENTS))
    .split("\n")
    .filter((line) => !known.has(line))
    .join("\n");
  if (!events) return;
  createArialFolder(repo.root);
  appendHistory(filesOf(repo.root).events, `${events.trimEnd()}\n`);
}
