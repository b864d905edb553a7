import { delimiter, join } from "node:path";
import { getExecOutput } from "@actions/exec";
import { ADAPTERS } from "../agents/registry.js";
import { fail, messageOf, ok, type Result } from "../common/result.js";
import { endOf } from "../common/text.js";
import { agentUses } from "../engine/plan/check-agents.js";
import type { Plan } from "../engine/plan/plan.js";
import type { Project } from "../engine/project.js";
import { childEnvironment } from "../process/environment.js";
import { findExecutable } from "../process/executable.js";
import { scratchFolder } from "./action-context.js";
import type { Log } from "./log.js";

/** Installs the pinned version of each agent that the plan may call and the PATH lacks. Gives a project that finds them. */
export async function installAgents(project: Project, plan: Plan, log: Log): Promise<Result<Project>> {
  let { env } = project;
  const uses = agentUses(project.settings, plan);
  for (const name of new Set(uses.map(({ agent }) => agent.name))) {
    const { cli } = ADAPTERS[name];
    if (!cli || findExecutable(cli.program, env)) continue;
    const wanted = `${cli.package}@${cli.version}`;
    const prefix = scratchFolder(env);
    const { exitCode, output } = await npmInstall(project, cli.package, wanted, prefix);
    log.group(`Installing ${wanted}`, output);
    if (exitCode === 0) {
      env = { ...env, PATH: [env.PATH, join(prefix, "bin")].join(delimiter) };
      continue;
    }
    const message = `npm could not install ${wanted}. Install it in an earlier step, so that ${cli.program} is on the PATH.`;
    // Finished work needs an agent only if it conflicts or fails verify.
    const isNeeded = uses.some((use) => use.agent.name === name && use.isNeeded);
    if (isNeeded) return fail(`${message}\n${endOf(output, 2000)}`);
    log.warn(message);
  }
  return ok({ ...project, env });
}

async function npmInstall({ env, settings }: Project, name: string, wanted: string, prefix: string) {
  const inherited = Object.entries(childEnvironment(env, (variable) => settings["pass-env"].includes(variable)));
  const args = ["install", "--global", "--prefix", prefix, "--ignore-scripts=false", "--no-audit", "--no-fund", wanted];
  try {
    const { exitCode, stdout, stderr } = await getExecOutput("npm", args, {
      // Away from the repository and its .npmrc.
      cwd: prefix,
      // An agent's install script puts its binary in place, and npm 12 runs only those that are named.
      env: {
        ...Object.fromEntries(inherited.map(([key, value = ""]) => [key, value])),
        npm_config_allow_scripts: name,
      },
      input: Buffer.alloc(0),
      silent: true,
      ignoreReturnCode: true,
    });
    return { exitCode, output: (stdout + stderr).trim() };
  } catch (error) {
    return { exitCode: 1, output: messageOf(error) };
  }
}
