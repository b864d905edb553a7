import { ADAPTERS } from "../agents/registry.js";
import { fail, ok, type Result } from "../common/result.js";
import { findExecutable } from "../process/executable.js";
import type { AgentName } from "../settings/values.js";
import { isImplemented, type Plan } from "./plan.js";
import type { Project } from "./project.js";

/** The agent's executable or shell command, or what to do about its absence. */
export function findProgram({ env, settings }: Project, name: AgentName): Result<string> {
  const { cli } = ADAPTERS[name];
  const program = cli ? findExecutable(cli.program, env) : settings["agent-command"];
  if (program) return ok(program);
  if (!cli) return fail('The agent is "command", and no command is given. Set "agent-command".');
  return fail(
    `The agent "${name}" is not installed: there is no ${cli.program} on the PATH. ` +
      `Install it with "npm install -g ${cli.package}@${cli.version}", or choose another "agent".`,
  );
}

/** Checks, before any money is spent, that each agent with work to do is there. */
export function checkAgents(project: Project, { jobs }: Plan): Result<void> {
  for (const name of new Set(jobs.filter((job) => !isImplemented(job, job.kept)).map((job) => job.agent.name))) {
    const program = findProgram(project, name);
    if (!program.ok) return program;
  }
  return ok();
}
