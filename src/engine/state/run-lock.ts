import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { listIfThere, parseJson, readIfThere, writeAtomically } from "../../common/files.js";
import { fail, ok, type Result } from "../../common/result.js";
import type { Repository } from "../../git/repository.js";
import { endMarked, findMarked, isGit, processIdentity } from "../../process/table.js";

// Each process writes a claim of its own and then looks for others. No claim is ever taken over, so a stale
// one needs no breaking, and two processes cannot both win.

const claimSchema = z.object({
  pid: z.number(),
  identity: z.string(),
  mark: z.string().regex(/^ARIAL_RUN_[0-9a-f]{16}$/),
});
type Claim = z.infer<typeof claimSchema>;

export interface Lock {
  /** Whether the last holder died without letting go. */
  readonly followsCrash: boolean;
  release(): void;
}

const folderOf = (repo: Repository): string => join(repo.commonDir, "arial-runs");
const fileOf = (repo: Repository, mark: string): string => join(folderOf(repo), `${mark}.json`);
const isAlive = ({ pid, identity }: Claim): boolean => processIdentity(pid) === identity;

const otherClaims = (repo: Repository): Claim[] =>
  listIfThere(folderOf(repo))
    .filter((name) => name.endsWith(".json"))
    .flatMap((name) => parseJson(readIfThere(join(folderOf(repo), name)), claimSchema) ?? [])
    .filter(({ mark }) => mark !== repo.mark);

export const runIdOf = ({ mark }: { readonly mark: string }): string => mark.slice(-16);

/** The id of the run that another process has under way in this repository. */
export function activeRunId(repo: Repository): string | undefined {
  const claim = otherClaims(repo).find(isAlive);
  return claim && runIdOf(claim);
}

/** Claims the repository for this process, and ends whatever a dead run left running. */
export async function acquireLock(repo: Repository, retries = 2): Promise<Result<Lock>> {
  const own: Claim = { pid: process.pid, identity: processIdentity(process.pid) ?? "", mark: repo.mark };
  const release = (): void => rmSync(fileOf(repo, repo.mark), { force: true });
  mkdirSync(folderOf(repo), { recursive: true });
  writeAtomically(fileOf(repo, repo.mark), JSON.stringify(own));

  const others = otherClaims(repo);
  const rival = others.find(isAlive);
  if (rival) {
    release();
    if (retries === 0) {
      return fail(
        `Another run is active in this repository (process ${rival.pid}). Follow it with "arial status", or stop it first.`,
      );
    }
    // Two that start together see each other, and both step back.
    await sleep(20 + Math.random() * 80);
    return acquireLock(repo, retries - 1);
  }
  for (const { mark } of others) {
    await endOrphans(mark);
    rmSync(fileOf(repo, mark), { force: true });
  }
  return ok({ followsCrash: others.length > 0, release });
}

const GIT_PATIENCE_POLLS = 500;

async function endOrphans(mark: string): Promise<void> {
  await endMarked(`${mark}=`);
  // Git may be half-way through updating the user's checkout, and is best left to finish.
  for (let poll = 0; poll < GIT_PATIENCE_POLLS && findMarked(`${mark}_GIT=`).some(isGit); poll++) await sleep(20);
}
