import type { AgentName } from "../settings/values.js";
import type { Adapter } from "./adapter.js";
import { acp, acpFor } from "./adapters/acp.js";
import { claude } from "./adapters/claude.js";
import { codex } from "./adapters/codex.js";
import { commandAdapter } from "./adapters/command.js";
import { gemini } from "./adapters/gemini.js";
import { opencode } from "./adapters/opencode.js";

export const ADAPTERS: Readonly<Record<AgentName, Adapter>> = {
  claude,
  codex,
  gemini,
  opencode,
  acp,
  command: commandAdapter,
};

/** The adapter for an agent. Where that is a command, it goes by the known agent that the command names. */
export function adapterFor(name: AgentName, script = ""): Adapter {
  if (ADAPTERS[name].cli) return ADAPTERS[name];
  const word = /(?<=^|[\s/'";&|(])(claude|codex|gemini|opencode)(-(code|agent|cli|ai))?(-acp)?(?=$|[\s@'";&|)])/;
  const known = Object.values(ADAPTERS).find((adapter) => adapter.name === word.exec(script)?.[1]);
  if (name === "acp") return acpFor(script, known);
  return known ? { ...commandAdapter, homes: known.homes, sendsTraces: known.sendsTraces } : commandAdapter;
}
