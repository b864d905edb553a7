import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { listIfThere, parseJson, readIfThere, writeAtomically } from "../../common/files.js";
import type { Repository } from "../../git/repository.js";
import type { Project } from "../project.js";
import { type Request, requestSchema, takeRequest } from "./requests.js";

// Only the holder of the lock changes a workstream's branch. So while a run is live, a terminal leaves its request in a
// file. That stays until it is taken: by this run, or else by the next.

const letterSchema = z.object({ target: z.string(), request: requestSchema });

/** In `.git`, out of the reach of agents and of `git clean`. */
const inboxOf = ({ commonDir }: Repository): string => join(commonDir, "arial-requests");

export function postRequest({ repo, targetBranch }: Project, request: Request): void {
  mkdirSync(inboxOf(repo), { recursive: true });
  const name = `${Date.now()}-${process.hrtime.bigint()}.json`;
  writeAtomically(join(inboxOf(repo), name), JSON.stringify({ target: targetBranch, request }));
}

export interface Posted {
  readonly request: Request;
  remove(): void;
}

/** The requests about work for the project's target, oldest first. */
export const readInbox = ({ repo, targetBranch }: Project): Posted[] =>
  listIfThere(inboxOf(repo))
    .filter((name) => name.endsWith(".json"))
    .sort()
    .flatMap((name) => {
      const file = join(inboxOf(repo), name);
      const letter = parseJson(readIfThere(file), letterSchema);
      const remove = (): void => rmSync(file, { force: true });
      return letter?.target === targetBranch ? { request: letter.request, remove } : [];
    });

/** Takes one request, and gives a warning if it has come to make no sense. */
export async function takePosted(
  project: Project,
  tip: string,
  { request, remove }: Posted,
): Promise<string | undefined> {
  const taken = await takeRequest(project, tip, request);
  remove();
  const { verb, workstream, text } = request;
  if (taken.ok || verb === "stop") return undefined;
  return `"${[verb, workstream, text].filter(Boolean).join(" ")}" was not done: ${taken.error}`;
}

/** Takes what a run has left there. The caller holds the lock. Gives warnings. */
export async function emptyInbox(project: Project, tip: string): Promise<string[]> {
  const warnings: (string | undefined)[] = [];
  for (const posted of readInbox(project)) warnings.push(await takePosted(project, tip, posted));
  return warnings.flatMap((text) => text ?? []);
}
