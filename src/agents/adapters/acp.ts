import { join } from "node:path";
import type { Adapter, AgentCall } from "../adapter.js";
import { ANTHROPIC, GOOGLE, OPENAI, OPENROUTER } from "../providers.js";

/** Where agents that Arial knows only over ACP keep their logins and sessions, below HOME. */
const HOMES: Readonly<Record<string, readonly string[]>> = {
  copilot: [".copilot"],
  cursor: [".cursor", ".config/cursor"],
  goose: [".config/goose", ".local/share/goose", ".local/state/goose"],
  kiro: [".kiro", ".local/share/kiro-cli"],
  qwen: [".qwen"],
};

async function run(call: AgentCall, preamble?: string) {
  return (await import("../acp/session.js")).converseOverAcp(call, preamble);
}

/** Whatever speaks the Agent Client Protocol on stdio. */
export const acp: Adapter = {
  name: "acp",
  // Cost is up to the agent. One that tells none is warned of.
  capabilities: { cost: true, resume: false, messages: false, maxTurns: false },
  credentials: () => undefined,
  homes: () => [],
  // An agent that has been given an address is known to heed it. Others might take a placeholder to the provider.
  access: (env) => ({
    proxied: [ANTHROPIC, OPENAI, GOOGLE, OPENROUTER].filter(({ variable }) => env[variable]),
    direct: [],
  }),
  sendsTraces: true,
  run,
};

/** The adapter for the command `script`. If that starts a `known` agent, it gets that one's credentials and home. */
export function acpFor(script: string, known?: Adapter): Adapter {
  if (!known) {
    const folders = Object.entries(HOMES).flatMap(([name, homes]) =>
      new RegExp(`\\b${name}\\b`).test(script) ? homes : [],
    );
    return { ...acp, homes: ({ HOME = "" }) => folders.map((folder) => join(HOME, folder)) };
  }
  return {
    ...acp,
    credentials: known.credentials,
    homes: known.homes,
    // No variable gives Codex another address.
    access: (env) =>
      known.name === "codex"
        ? { proxied: [], direct: [OPENAI.address, ...known.access(env).direct] }
        : known.access(env),
    run(call) {
      if (!known.overAcp) return run(call);
      const { preamble = "", ...changes } = known.overAcp(call);
      return run({ ...call, ...changes }, preamble);
    },
  };
}
