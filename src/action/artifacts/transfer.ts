import { subscribe } from "node:diagnostics_channel";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { ClientRequest, IncomingMessage } from "node:http";
import { dirname, join, sep } from "node:path";
import artifacts, { type FindOptions } from "@actions/artifact";
import { unzipSync } from "fflate";
import * as z from "zod";
import { fail, messageOf, ok, type Result } from "../../common/result.js";
import { type Outlook, retry } from "../../common/retry.js";
import { safeName } from "../../common/text.js";
import { causeOf, outlookOf, statusOf } from "../../forge/client.js";
import type { Environment } from "../../process/environment.js";
import { type ActionCall, scratchFolder } from "../action-context.js";

export interface Listed {
  readonly id: number;
  readonly name: string;
  readonly digest?: string | null;
  readonly size?: number;
}

export const STATE_PREFIX = "arial-state-";
export const PLAN_PREFIX = "arial-plan-";

// A later run looks these two up by name.
export const stateArtifactName = (target: string): string => STATE_PREFIX + safeName(target, target);
export const planArtifactName = (target: string): string => PLAN_PREFIX + safeName(target, target);
export const handOverArtifactName = (target: string): string => `arial-hand-over-${safeName(target, target)}`;
export const shardArtifactName = (shard: string): string => `arial-shard-${shard.replace("/", "-of-")}`;

/** The artifact service that the client speaks to is not part of GitHub Enterprise Server. */
export const hasArtifacts = ({ GITHUB_SERVER_URL }: Environment): boolean =>
  /^github\.com$|\.ghe\.com$|\.localhost$/.test(new URL(GITHUB_SERVER_URL || "https://github.com").hostname);

/** A name is taken once in a workflow run: by an earlier attempt, or by an upload that broke off. So each has a spare. */
export const namesOf = (name: string): [string, string] => [name, `${name}-again`];

const exchangeSchema = z.object({ request: z.instanceof(ClientRequest), response: z.instanceof(IncomingMessage) });

// The library waits for a reply's "end", which one that is cut off never has. Node would then exit without a word.
subscribe("http.client.response.finish", (message) => {
  const { request, response } = exchangeSchema.safeParse(message).data ?? {};
  if (String(request?.getHeader("user-agent")).startsWith("@actions/artifact"))
    response?.once("close", () => response.complete || response.emit("end"));
});

/** The library gives up at once on a lost connection and on the REST API, and has been patient with the rest. */
const outlookAfterLibrary = (error: unknown): Outlook =>
  /after \d+ (retries|attempts)/.test(messageOf(error))
    ? false
    : outlookOf(error) || /Unable to make request|Request timeout/.test(messageOf(error));

const attempted = <T>(call: Promise<T>): Promise<Result<T, unknown>> => call.then((value) => ok(value), fail<unknown>);

export async function upload(name: string, folder: string, retentionDays?: number): Promise<Result<void>> {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  async function attempt(as: string): Promise<Result<void>> {
    const sent = await retry(
      () => attempted(artifacts.uploadArtifact(as, files, folder, { retentionDays })),
      outlookAfterLibrary,
    );
    return sent.ok ? ok() : fail(messageOf(sent.error));
  }
  const isTaken = (result: Result<void>): boolean => !result.ok && /\b409\b|already exists/.test(result.error);

  for (const as of namesOf(name)) {
    const result = await attempt(as);
    if (!isTaken(result)) return result;
  }
  // Of the two, the older makes room.
  const own = await listOwn();
  const older = (own.ok && own.value.findLast((other) => namesOf(name).includes(other.name))?.name) || name;
  await artifacts.deleteArtifact(older).catch(() => {});
  return attempt(older);
}

/** The artifacts of this workflow run, newest first. It takes no permission, and no request of the REST API. */
export async function listOwn(): Promise<Result<Listed[]>> {
  const listed = await retry(() => attempted(artifacts.listArtifacts()), outlookAfterLibrary);
  if (!listed.ok)
    return fail(`The artifacts of this run cannot be listed (${messageOf(listed.error)}). Re-run the failed jobs.`);
  return ok(listed.value.artifacts.toSorted((a, b) => b.id - a.id));
}

const UNREAD = "it cannot be downloaded";

/** Tells an artifact that a later try may well get from one that is gone or damaged. */
export const isUnread = (cause: string): boolean => cause.includes(UNREAD);
export const unread = (why: string): Result<never> => fail(`${UNREAD} (${why})`);

/**
 * Unpacks an artifact outside the workspace, and gives the folder. `findBy` is for one of another run. A failure
 * completes "It cannot be used: …".
 */
export async function download(
  { env, forge, signal }: ActionCall,
  { id, digest, size = 0 }: Listed,
  findBy?: FindOptions["findBy"],
): Promise<Result<string>> {
  /** Nothing if it does not match its digest, twice. */
  async function fetchArchive(isAgain: boolean): Promise<Buffer | undefined> {
    const path = scratchFolder(env);
    // Unpacked as it arrives, half of an archive could not be told from a damaged one.
    const options = { path, findBy, expectedHash: digest ?? undefined, skipDecompress: true };
    const { digestMismatch } = await artifacts.downloadArtifact(id, options);
    const archive = readFileSync(join(path, readdirSync(path)[0] ?? ""));
    rmSync(path, { recursive: true });
    if (digest ? !digestMismatch : archive.includes(END_OF_ZIP, -LONGEST_END)) return archive;
    if (isAgain && archive.length >= size) return undefined;
    throw Object.assign(new Error("the reply was cut off"), { mayPass: true });
  }
  const patience = { ...forge.patience, signal };
  const archive = await retry((isAgain) => attempted(fetchArchive(isAgain)), outlookAfterLibrary, patience);
  if (archive.ok)
    return archive.value ? unzip(archive.value, scratchFolder(env)) : fail("it is damaged: its digest does not match");
  return [404, 410].includes(statusOf(archive.error) ?? 0) ? fail("it has expired") : unread(causeOf(archive.error));
}

/** The record that every zip file ends with, and how far from the end it can begin. */
const [END_OF_ZIP, LONGEST_END] = ["PK\x05\x06", 65_557];

function unzip(archive: Buffer, folder: string): Result<string> {
  let files: Record<string, Uint8Array>;
  try {
    files = unzipSync(archive, { filter: ({ name }) => !name.endsWith("/") });
  } catch {
    return fail("it is damaged");
  }
  for (const [name, content] of Object.entries(files)) {
    const file = join(folder, name);
    if (!file.startsWith(folder + sep)) return fail("it is damaged");
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  }
  return ok(folder);
}
