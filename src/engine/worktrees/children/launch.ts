import { fail, ok, type Result } from "../../../common/result.js";
import { childEnvironment, type Environment } from "../../../process/environment.js";
import { supervise } from "../../../process/supervise.js";
import { ENABLING, unconfinedWarning } from "../../../sandbox/enabling.js";
import { type HostPattern, parseHostPattern } from "../../../sandbox/network/hosts.js";
import type { Project } from "../../project.js";
import type { Launcher } from "../pool/placement.js";

export type { Launcher, Placement } from "../pool/placement.js";

/** Whether the settings ask for the sandbox, and whether a run may go on without. Only the sandbox can keep to `network`. */
export function sandboxDemand({
  settings,
  confinesOnAuto,
}: Pick<Project, "settings" | "confinesOnAuto">): Result<"none" | "wanted" | "required"> {
  const limitsNetwork = settings.network.length > 0;
  if (settings.sandbox === "off") {
    return limitsNetwork
      ? fail('"network" needs the sandbox, but "sandbox" is off. Set it to on, or remove "network".')
      : ok("none");
  }
  if (settings.sandbox === "on" || limitsNetwork) return ok("required");
  return ok(confinesOnAuto ? "wanted" : "none");
}

export function hostsOf({ network }: Project["settings"]): Result<HostPattern[]> {
  const parsed = network.map(parseHostPattern);
  return parsed.find((entry) => !entry.ok) ?? ok(parsed.flatMap((entry) => (entry.ok ? entry.value : [])));
}

/** Refuses if the sandbox is required and children cannot be confined. */
export async function createLauncher(project: Project): Promise<Result<{ launch: Launcher; warnings: string[] }>> {
  const { repo, settings } = project;
  const launch: Launcher = ({ worktree }, command, options) =>
    supervise(
      { ...command, env: { ...command.env, PWD: worktree.path } },
      { ...options, cwd: worktree.path, mark: repo.mark },
    );
  const demand = sandboxDemand(project);
  if (!demand.ok) return demand;
  if (demand.value === "none") return ok({ launch, warnings: [] });

  const network = hostsOf(settings);
  if (!network.ok) return network;
  const { createConfiningLauncher } = await import("./confine.js");
  const confining = await createConfiningLauncher(project, network.value);
  if (confining.ok) return ok({ launch: confining.value, warnings: [] });
  if (settings.network.length > 0) {
    return fail(
      `"network" needs the sandbox, but ${confining.error}. ${ENABLING} To run unconfined, remove "network".`,
    );
  }
  if (demand.value === "required") {
    return fail(`"sandbox" is on, but ${confining.error}. ${ENABLING} To run unconfined, set "sandbox" to off.`);
  }
  return ok({ launch, warnings: [unconfinedWarning(confining.error)] });
}

/** What a child inherits. `credentials` matches the withheld variables that an agent gets back. */
export function environmentFor({ env, settings, repo }: Project, credentials?: RegExp): Environment {
  const isPassed = (name: string): boolean => settings["pass-env"].includes(name) || credentials?.test(name) === true;
  return { ...childEnvironment(env, isPassed), ...repo.identity };
}
