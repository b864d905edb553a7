import type { Capabilities } from "../../agents/adapter.js";
import { ADAPTERS } from "../../agents/registry.js";
import { fail, ok, type Result } from "../../common/result.js";
import { findExecutable } from "../../process/executable.js";
import type { AgentName } from "../../settings/values.js";
import type { AgentChoice } from "../plan/choose-agent.js";
import { isImplemented, type Job, type Plan } from "../plan/plan.js";
import type { Project } from "../project.js";

/** `chooser` is the spec or the experiment that chose it, if one did. */
const named = (name: AgentName, chooser?: string): string =>
  `The agent "${name}"${chooser ? `, which ${chooser} asks for,` : ""}`;

/** The agent's executable or shell command, or what to do about its absence. */
export function findProgram({ env, settings }: Project, name: AgentName, chooser?: string): Result<string> {
  const { cli } = ADAPTERS[name];
  const program = cli ? findExecutable(cli.program, env) : settings["agent-command"];
  if (program) return ok(program);
  if (!cli) return fail(`${named(name, chooser)} has no command to run. Set "agent-command".`);
  return fail(
    `${named(name, chooser)} is not installed: there is no ${cli.program} on the PATH. ` +
      `Install it with "npm install -g ${cli.package}@${cli.version}", or choose another "agent".`,
  );
}

/** Checks that an agent can do what the settings ask of it. */
export function checkAbilities({ settings }: Project, { name, model }: AgentChoice, chooser?: string): Result<void> {
  const { capabilities, refuseModel } = ADAPTERS[name];
  const agent = named(name, chooser);
  const lacks = (what: string, setting: string, ability: keyof Capabilities): Result<void> => {
    const able = Object.values(ADAPTERS).flatMap((other) => (other.capabilities[ability] ? other.name : []));
    return fail(`${agent} ${what}, so "${setting}" cannot hold. Remove that setting, or choose ${able.join(" or ")}.`);
  };
  if (settings["budget-usd"] && !capabilities.cost) return lacks("reports no cost", "budget-usd", "cost");
  if (settings["max-turns"] && !capabilities.maxTurns) return lacks("counts no turns", "max-turns", "maxTurns");
  const refusal = model && refuseModel?.(model);
  return refusal ? fail(`${agent} does not understand the model "${model}". ${refusal}`) : ok();
}

/** Checks, before any money is spent, that each agent with work to do is there, and is up to it. */
export function checkAgents(project: Project, { jobs }: Plan): Result<void> {
  const { experiment } = project.settings;
  const chooserOf = ({ spec, agent: { variant } }: Job): string | undefined =>
    variant && experiment?.[variant].agent ? `the experiment's ${variant}` : spec.agent && spec.path;
  // Nobody is to install an agent, only to hear that it will not do.
  for (const job of jobs) {
    const able = checkAbilities(project, job.agent, chooserOf(job));
    if (!able.ok) return able;
  }
  const needed = new Map(jobs.filter((job) => !isImplemented(job, job.kept)).map((job) => [job.agent.name, job]));
  for (const [name, job] of needed) {
    const program = findProgram(project, name, chooserOf(job));
    if (!program.ok) return program;
  }
  return ok();
}
