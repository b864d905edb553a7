import type { Probe } from "../../engine/agent-calls/probe-agent.js";
import { probeSandbox } from "../../engine/agent-calls/probe-sandbox.js";
import { planRun } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import { findBranch, refuseBranchName } from "../../git/refs.js";
import { CONFIG_FILE, findConfigFile, loadSettings } from "../../settings/load.js";
import { loadSpecs } from "../../specs/load.js";
import type { Flags, Io } from "../io.js";
import { settingsOf } from "../setting-flags.js";
import { CHECK_NAMES, type Check, failed, notTried, passed } from "./check.js";
import { checkGitHub, hasToken, NO_TOKEN } from "./github.js";
import { checkRepository } from "./repository.js";
import { checkScripts } from "./scripts.js";
import { checkSpecs, examineAgents } from "./specs-and-agents.js";

/** Reports each check once, in the order of `CHECK_NAMES`. One that fails stops only those that need it. */
export async function examine(
  io: Io,
  flags: Flags,
  signal: AbortSignal,
  onCheck: (check: Check) => void,
): Promise<void> {
  const report = (name: Check["name"], probe: Probe): void => onCheck({ name, ...probe });
  function giveUp(name: Check["name"], message: string): void {
    report(name, failed(message));
    for (const later of CHECK_NAMES.slice(CHECK_NAMES.indexOf(name) + 1))
      report(later, notTried(`the check of ${name} failed`));
  }

  const checkout = await checkRepository(io);
  if (!checkout.ok) return giveUp("git", checkout.error);
  const { repo, base, probe } = checkout.value;
  report("git", probe);

  const loaded = loadSettings(repo.root, { given: settingsOf(flags, io.cwd, repo.root), nameOf: (key) => `--${key}` });
  if (!loaded.ok) return giveUp("config", loaded.error);
  const settings = loaded.value;
  const targetBranch = settings.branch ?? base.name;
  const refusal = targetBranch === base.name ? undefined : await refuseBranchName(repo.git, targetBranch);
  if (refusal) return giveUp("config", refusal);
  const config = findConfigFile(repo.root);
  report("config", passed(config ? `${config} is valid.` : `There is no ${CONFIG_FILE}. "arial init" writes one.`));

  const specs = loadSpecs(repo.root, settings.specs, settings.findsSpecs);
  const none = {
    source: settings.specs,
    specs: [],
    context: "",
    warnings: [],
    covers: () => false,
    exists: () => false,
  };
  const project: Project = {
    repo,
    env: io.env,
    settings,
    specs: specs.ok ? specs.value : none,
    baseBranch: base.name,
    targetBranch,
    now: io.now,
  };
  const tip = (await findBranch(repo.git, targetBranch))?.commit ?? base.commit;
  const plan = specs.ok ? await planRun(project, tip) : specs;
  report("specs", checkSpecs(project, plan));
  report("agent", await examineAgents(project, plan.ok ? plan.value : undefined));

  const sandbox = await probeSandbox(project);
  report("sandbox", sandbox);
  if (sandbox.status !== "failed") await checkScripts(project, base.commit, signal, report);
  else for (const name of ["setup", "verify"] as const) report(name, notTried("it needs the sandbox"));
  if (!signal.aborted) report("github", hasToken(io) ? await checkGitHub(io, project, signal) : NO_TOKEN);
}
