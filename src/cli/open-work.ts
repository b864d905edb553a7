import type { Command } from "commander";
import { ok, type Result } from "../common/result.js";
import { readCurrentRun } from "../engine/state/current-run.js";
import type { RunState } from "../engine/state/state.js";
import { findSpec } from "../engine/story/standing.js";
import { branchRef, resolveCommit } from "../git/refs.js";
import { openRepository } from "../git/repository.js";
import type { Flags, Io } from "./io.js";
import { type Opened, openProject } from "./open-project.js";
import { addSettingFlags } from "./setting-flags.js";

/** Of the settings, only those that say which work is meant matter to a command that starts nothing. */
export function addPlaceFlags(command: Command): Command {
  const own = new Set(command.options);
  for (const option of addSettingFlags(command).options)
    if (!own.has(option) && !["specs", "branch"].includes(option.name())) option.hideHelp();
  return command;
}

export interface OpenedWork extends Opened {
  /** The current or last run, if it was for the same target. */
  readonly run?: RunState;
}

/** Opens the project for a command about the spec `name`: with the specs and the target of the last run, unless flags say otherwise. */
export async function openWork(io: Io, flags: Flags, name: string): Promise<Result<OpenedWork>> {
  const repo = await openRepository(io.cwd, io.env);
  if (!repo.ok) return repo;
  const { git, root, head } = repo.value;
  const stored = await readCurrentRun(repo.value);
  if (!stored.ok) return stored;
  const last =
    typeof stored.value === "object" && head?.ref === branchRef(stored.value.baseBranch) ? stored.value : undefined;

  const asLast = { branch: last?.targetBranch, ...flags };
  const withItsSpecs =
    last && !flags.specs
      ? await openProject({ ...io, cwd: root }, { ...asLast, specs: last.specs.replaceAll(", ", "\n") }, "run")
      : undefined;
  const hasIt = withItsSpecs?.ok && findSpec(withItsSpecs.value.project.specs.specs, name).ok;
  const opened = hasIt ? withItsSpecs : await openProject(io, asLast, "run");
  if (!opened.ok) return opened;

  const { targetBranch } = opened.value.project;
  const run = last?.targetBranch === targetBranch ? last : undefined;
  // The branch of a pull request is only on the remote.
  const pushed = run?.workstreams.find(({ id }) => id === name)?.commit;
  async function tip(): Promise<string> {
    for (const revision of [branchRef(targetBranch), `refs/remotes/origin/${targetBranch}`, pushed, "HEAD"]) {
      const commit = revision && (await resolveCommit(git, revision));
      if (commit) return commit;
    }
    return "HEAD";
  }
  return ok({ ...opened.value, tip, run });
}
