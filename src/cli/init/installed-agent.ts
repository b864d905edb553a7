import { ADAPTERS } from "../../agents/registry.js";
import type { Environment } from "../../process/environment.js";
import { findExecutable } from "../../process/executable.js";
import type { AgentName } from "../../settings/values.js";

export interface FoundAgent {
  readonly name: AgentName;
  readonly why: string;
}

/** Of the agents on the PATH, the first with a key in the environment, or else the first. None is started. */
export function installedAgent(env: Environment): FoundAgent {
  const all = Object.values(ADAPTERS).flatMap(({ name, cli }) => (cli ? { name, cli } : []));
  const installed = all.filter(({ cli }) => findExecutable(cli.program, env));
  const keyed = installed.find(({ cli }) => Object.keys(env).some((name) => env[name] && cli.keys.test(name)));
  const chosen = keyed ?? installed[0];
  if (!chosen) {
    const why = [
      `Found no agent on the PATH, so it is claude. To run here, "npm install -g ${ADAPTERS.claude.cli?.package}".`,
      'For a command of your own: "arial run --agent-command <command>".',
    ];
    return { name: "claude", why: why.join("\n") };
  }
  const others = installed.filter((agent) => agent !== chosen).map(({ name }) => name);
  const also = others.length > 0 ? ` Also there: ${others.join(", ")}.` : "";
  return { name: chosen.name, why: `Found the agent ${chosen.name} on the PATH${keyed ? ", with a key" : ""}.${also}` };
}
