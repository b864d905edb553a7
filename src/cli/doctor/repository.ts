import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import type { Probe } from "../../engine/agent-calls/probe-agent.js";
import { ARIAL_FOLDER } from "../../engine/project.js";
import { readState } from "../../engine/state/store.js";
import { splitNul } from "../../git/git.js";
import { currentBranch, openRepository, type Repository, refuseGit } from "../../git/repository.js";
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
  const status = await repo.git(["status", "-z", "--porcelain", "--no-renames", "-uno", "--ignore-submodules"], {
    env: { GIT_OPTIONAL_LOCKS: "0" },
  });
  // Specs and the config are read from the checkout.
  const unseen = splitNul(status)
    .map((line) => line.slice(3))
    .filter((path) => !path.startsWith(`${ARIAL_FOLDER}/`) && !path.endsWith(".md"));
  const findings = [passed(`git ${version}, on ${base.value.name} at ${base.value.commit.slice(0, 7)}.`)];
  if (unseen.length > 0)
    findings.push(
      warned(
        `Agents and these checks do not see your changes to ${listOf(unseen, 5)}. Commit them with "git commit -a".`,
      ),
    );
  return ok({ repo, base: base.value, probe: combined(findings) });
}
