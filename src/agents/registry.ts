import type { AgentName } from "../settings/values.js";
import type { Adapter } from "./adapter.js";
import { claude } from "./claude.js";
import { codex } from "./codex.js";
import { command } from "./command.js";
import { gemini } from "./gemini.js";
import { opencode } from "./opencode.js";

export const ADAPTERS: Readonly<Record<AgentName, Adapter>> = { claude, codex, gemini, opencode, command };
