import type { AgentName } from "../settings/values.js";
import type { Adapter } from "./adapter.js";
import { claude } from "./adapters/claude.js";
import { codex } from "./adapters/codex.js";
import { command } from "./adapters/command.js";
import { gemini } from "./adapters/gemini.js";
import { opencode } from "./adapters/opencode.js";

export const ADAPTERS: Readonly<Record<AgentName, Adapter>> = { claude, codex, gemini, opencode, command };
