import type { Capabilities } from "../../agents/adapter.js";
import { ADAPTERS } from "../../agents/registry.js";
import { fail, ok, type Result } from "../../common/result.js";
import { findExecutable } from "../../process/executable.js";
import { CONFIG_FILE, type Settings } from "../../settings/load.js";
import type { AgentName } from "../../settings/values.js";
import type { Project } from "../project.js";
import type { AgentChoice } from "./choose-agent.js";
import { chooseJudge } from "./choose-judge.js";
import { isImplemented, type Plan } from "./plan.js";

/** `chooser` is the spec or the experiment that chose it, if one did. */
const named = (name: AgentName, chooser?: string): string =>
  `The agent "${name}"${chooser ? `, which ${chooser} asks for,` : ""}`;

/** The agent's executable or shell command, or what to do about its absence. */
export function findProgram(
  { env, settings }: Pick<Project, "env" | "settings">,
  name: AgentName,
  chooser?: string,
): Result<string> {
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
  const lacks = (what: string, setting: string, ability: keyof Capabilities, remedy: string): Result<void> => {
    const able = Object.values(ADAPTERS).flatMap((other) => (other.capabilities[ability] ? other.name : []));
    return fail(`${agent} ${what}, so "${setting}" cannot hold. ${remedy}, or choose ${able.join(" or ")}.`);
  };
  if (settings["budget-usd"] && !settings.hasStandingBudget && !capabilities.cost) {
    const remedy = "Remove that flag or input";
    return lacks("reports no cost", "budget-usd", "cost", remedy);
  }
  if (settings["max-turns"] && !capabilities.maxTurns)
    return lacks("counts no turns", "max-turns", "maxTurns", "Remove that setting");
  const refusal = model && refuseModel?.(model);
  return refusal ? fail(`${agent} does not understand the model "${model}". ${refusal}`) : ok();
}

interface AgentUse {
  readonly agent: AgentChoice;
  readonly chooser?: string;
  /** If not, it is called only should finished work conflict or fail `verify`. */
  readonly isNeeded: boolean;
}

/** Each agent that a plan may call, once for each job. */
export function agentUses(settings: Settings, { jobs }: Plan): AgentUse[] {
  return jobs.flatMap((job) => {
    const { spec, agent } = job;
    const isExperiment = agent.variant && settings.experiment?.[agent.variant].agent;
    const chooser = isExperiment ? `the experiment's ${agent.variant}` : spec.agent && spec.path;
    const author = { agent, chooser, isNeeded: !isImplemented(job, job.kept) };
    if (!settings.judge || !job.kind.isAuthored) return author;
    const judge = { agent: chooseJudge(agent, settings), chooser: settings["judge-agent"] ? '"judge-agent"' : chooser };
    return [author, { ...author, ...judge }];
  });
}

/** A budget that was given for this run is refused. The config file's may be all that `init` wrote, and only warns. */
export function budgetWarnings(settings: Settings, uses: readonly Pick<AgentUse, "agent">[]): string[] {
  if (!settings["budget-usd"] || !settings.hasStandingBudget) return [];
  return [...new Set(uses.map(({ agent }) => agent.name))]
    .filter((name) => !ADAPTERS[name].capabilities.cost)
    .map(
      (name) =>
        `${named(name)} reports no cost, so the "budget-usd" in ${CONFIG_FILE} cannot hold for it. To limit its time, set "deadline".`,
    );
}

/** Checks, before any money is spent, that each agent with work to do is there, and is up to it. */
export function checkAgents(project: Project, plan: Plan): Result<void> {
  const uses = agentUses(project.settings, plan);
  // Nobody is to install an agent, only to hear that it will not do.
  for (const { agent, chooser } of uses) {
    const able = checkAbilities(project, agent, chooser);
    if (!able.ok) return able;
  }
  const needed = new Map(uses.filter(({ isNeeded }) => isNeeded).map(({ agent, chooser }) => [agent.name, chooser]));
  for (const [name, chooser] of needed) {
    const program = findProgram(project, name, chooser);
    if (!program.ok) return program;
  }
  return ok();
}
