import { platform } from "../../process/platform.js";
import { openSandbox } from "../../sandbox/bubblewrap.js";
import { ENABLING } from "../../sandbox/enabling.js";
import type { Project } from "../project.js";
import { hostsOf, sandboxDemand } from "../worktrees/children/launch.js";
import type { Probe } from "./probe-agent.js";

/** Whether a run with these settings would be confined. */
export async function probeSandbox(project: Pick<Project, "env" | "settings" | "confinesOnAuto">): Promise<Probe> {
  const { settings } = project;
  const demand = sandboxDemand(project);
  if (!demand.ok) return { status: "failed", message: demand.error };
  const network = hostsOf(settings);
  if (!network.ok) return { status: "failed", message: network.error };
  if (settings.sandbox === "off") return { status: "ok", message: '"sandbox" is off: agents run with your rights.' };
  if (!platform.hasSandbox && demand.value === "none")
    return { status: "ok", message: "The sandbox needs Linux, so here agents run with your rights." };
  const sandbox = await openSandbox(project.env, settings.network.length > 0);
  if (sandbox.ok) {
    const use = demand.value === "none" ? 'Set "sandbox" to on to use it outside the Action.' : "Agents are confined.";
    return { status: "ok", message: `bubblewrap works. ${use}` };
  }
  const status = demand.value === "required" ? "failed" : "warning";
  return { status, message: `Agents cannot be confined here: ${sandbox.error}. ${ENABLING}` };
}
