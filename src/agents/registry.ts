import type { AgentName } from "../settings/values.js";
import type { Adapter } from "./adapter.js";
import { claude } from "./claude.js";
import { command } from "./command.js";

export const ADAPTERS: Readonly<Record<AgentName, Adapter>> = { claude, command };
