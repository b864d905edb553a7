import { fail, ok, type Result } from "../../common/result.js";
import type { Probe } from "../../engine/agent-calls/probe-agent.js";
import { readState } from "../../engine/state/store.js";
import { currentBranch, openRepository, type Repository, refuseGit } from "../../git/repository.js";
import { unseenChanges } from "../checkout-warnings.js";
import type { Io } from "../io.js";
import { combined, passed, warned } from "./check.js";

export interface ExaminedRepository {
  readonly repo: Repository;
  readonly base: { readonly name: string; readonly commit: string };
  readonly probe: Probe;
}

export async function checkRepository({ cwd, env }: Io): Promise<Result<ExaminedRepository>> {
  const opened = await openRepository(cwd, env);
  if (!opened.ok) return opened;
  const repo = opened.value;
  const refusal = await refuseGit(repo.git);
  if (refusal) return fail(refusal);
  const base = currentBranch(repo);
  if (!base.ok) return base;
  const stored = readState(repo.root);
  if (!stored.ok) return stored;

  const version = /\d[\d.]*\d/.exec(await repo.git(["version"]))?.[0];
  const findings = [passed(`git ${version}, on ${base.value.name} at ${base.value.commit.slice(0, 7)}.`)];
  const unseen = await unseenChanges(repo);
  if (unseen) findings.push(warned(unseen));
  return ok({ repo, base: base.value, probe: combined(findings) });
}
