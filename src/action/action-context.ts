import { existsSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as core from "@actions/core";
import { context } from "@actions/github";
import { fail, ok, type Result } from "../common/result.js";
import { ARIAL_FOLDER, type Project } from "../engine/project.js";
import type { GitHub } from "../forge/github/github.js";
import { exportFiles } from "../git/content/export.js";
import { splitNul } from "../git/git.js";
import { isAncestor, resolveCommit } from "../git/refs.js";
import { basicCredential, holdsCredentials, openRemote, type Remote } from "../git/remote/remote.js";
import { openRepository, type Repository } from "../git/repository.js";
import type { Environment } from "../process/environment.js";
import type { Branches, Workplace } from "../reconcile/link.js";
import { CONFIG_FILE, loadSettings, type Settings } from "../settings/load.js";
import { loadSpecs } from "../specs/load.js";
import type { SpecSet } from "../specs/spec.js";
import { isAmongSpecs, mayBeRead } from "../specs/tools.js";
import { type Inputs, settingSources } from "./inputs.js";
import type { Log } from "./log.js";
import { fillingIn, isPartial, isSparse } from "./sparse-checkout.js";

/** What the runner has given the Action. */
export interface ActionCall {
  readonly env: Environment;
  readonly inputs: Inputs;
  readonly log: Log;
  readonly forge: GitHub;
  readonly signal: AbortSignal;
}

/** An invocation with its checkout opened. */
export type ActionContext = ActionCall & Workplace;

type Checkout = Pick<Project, "repo" | "env" | "settings">;

const BOT = { name: "github-actions[bot]", email: "41898282+github-actions[bot]@users.noreply.github.com" };

export async function openWorkspace(env: Environment): Promise<Result<Repository>> {
  const workspace = env.GITHUB_WORKSPACE ?? process.cwd();
  // In a container the checkout belongs to another user, and actions/checkout vouches for it only while it runs.
  const count = Number(env.GIT_CONFIG_COUNT) || 0;
  const vouched = {
    GIT_CONFIG_COUNT: String(count + 1),
    [`GIT_CONFIG_KEY_${count}`]: "safe.directory",
    [`GIT_CONFIG_VALUE_${count}`]: workspace,
  };
  // Git LFS has no token when it fills a worktree. What actions/checkout has not fetched stays a pointer, as it is there.
  const lfs = { GIT_LFS_SKIP_DOWNLOAD_ERRORS: "1" };
  const repo = await openRepository(workspace, { ...env, ...vouched, ...lfs }, BOT);
  if (repo.ok || !repo.error.includes("not in the checkout")) return repo;
  return fail("The workspace holds no checkout of the repository. Run actions/checkout before this step.");
}

export async function openStep(invocation: ActionCall): Promise<Result<ActionContext>> {
  const { env, inputs, log, signal } = invocation;
  core.setSecret(basicCredential(inputs["github-token"]));
  const repo = await openWorkspace(env);
  if (!repo.ok) return repo;
  const opened = await openRemote(repo.value, env, inputs["github-token"], signal);
  if (!opened.ok) return opened;
  const remote = (await isPartial(repo.value)) ? fillingIn(opened.value) : opened.value;
  const settings = await readSettings(repo.value, remote, env);
  if (!settings.ok) return settings;
  if (!["plan", "publish"].includes(inputs.mode) && (await holdsCredentials(repo.value))) {
    log.warn(
      'The checkout has persisted credentials, which agents can read unless they are sandboxed. Give actions/checkout "persist-credentials: false".',
    );
  }
  const checkout = { repo: repo.value, env, settings: settings.value };
  const read = new Map<string, Promise<Result<SpecSet>>>();
  return ok({
    ...{ ...invocation, ...checkout, remote, warn: log.warn, scrub: log.scrub },
    workflows: invocation.forge.workflows,
    isUnasked: context.eventName !== "workflow_dispatch" && !(context.runAttempt > 1),
    handsOver: inputs["hand-over"],
    wishes: { draft: inputs.draft, title: inputs["pr-title"] },
    readSpecs(commit) {
      const specs = read.get(commit) ?? readSpecs(checkout, commit, settings.value.specs);
      read.set(commit, specs);
      return specs;
    },
    projectOf: (branches, specs, chosen) => projectOf(checkout, branches, specs, chosen),
  });
}

/** A sparse checkout may lack the config, and a run without it would have no `verify` and no budget. */
async function readSettings(repo: Repository, remote: Remote, env: Environment): Promise<Result<Settings>> {
  if (existsSync(join(repo.root, CONFIG_FILE)) || !repo.head || !(await isSparse(repo))) {
    return loadSettings(repo.root, settingSources(env));
  }
  const filled = await remote.fillIn(["HEAD"]);
  if (!filled.ok) return filled;
  const folder = scratchFolder(env);
  await exportFiles(repo, "HEAD", folder, (path) => path.startsWith(`${ARIAL_FOLDER}/config.`));
  return loadSettings(folder, settingSources(env));
}

/** A new folder outside the workspace, which the runner removes after the job. */
export const scratchFolder = (env: Environment): string => mkdtempSync(join(env.RUNNER_TEMP ?? tmpdir(), "arial-"));

export const runLink = ({ webUrl }: GitHub): string => `[Workflow run](${webUrl}/actions/runs/${context.runId})`;

/** The specs as `commit` has them; or as the checkout does, where an earlier step of the job has written some. */
export async function readSpecs(
  { repo, env, settings }: Checkout,
  commit: string,
  source: string,
): Promise<Result<SpecSet>> {
  const read = (root: string) => loadSpecs(root, source, settings.findsSpecs, settings["pull-requests"] === "each");
  const head = await resolveCommit(repo.git, "HEAD");
  const hasOwn = async (): Promise<boolean> =>
    (await isAncestor(repo.git, "HEAD", commit)) &&
    splitNul(await repo.git(["status", "--porcelain", "-z", "--no-renames", "--untracked-files=all"]))
      .map((entry) => entry.slice("XY ".length))
      .some(isAmongSpecs(repo.root, source, settings.findsSpecs));
  if ((head === commit && !(await isSparse(repo))) || (await hasOwn())) return read(repo.root);
  const folder = scratchFolder(env);
  await exportFiles(repo, commit, folder, mayBeRead(source));
  return read(folder);
}

function projectOf(
  { repo, env, settings }: Checkout,
  { baseBranch, targetBranch, basis }: Branches,
  specs: SpecSet,
  chosen: Partial<Settings> = {},
): Project {
  const own = { ...settings, ...chosen };
  return {
    repo,
    env,
    settings: own,
    specs,
    baseBranch,
    baseCommit: basis,
    targetBranch,
    confinesOnAuto: true,
    now: Date.now,
  };
}
