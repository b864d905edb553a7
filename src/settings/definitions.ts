import * as z from "zod";
import { agentName, dollars, duration, list, modelName, oneOf, text, truth, wholeNumber, words } from "./values.js";

/** The one definition of every setting. Each is a flag, an Action input and a key of the config file. */
export const settingsSchema = z.object({
  specs: text.prefault("specs"),
  only: list.prefault([]),
  force: truth.prefault("false"),
  branch: text.optional(),
  parallel: wholeNumber(1, 256).prefault("8"),
  agent: agentName.prefault("claude"),
  "agent-command": text.optional(),
  model: modelName.optional(),
  "max-turns": wholeNumber(1, 100_000).optional(),
  "agent-args": words.prefault([]),
  setup: text.optional(),
  verify: text.optional(),
  repairs: wholeNumber(0, 100).prefault("2"),
  timeout: duration.prefault("60m"),
  "stall-timeout": duration.prefault("15m"),
  deadline: duration.prefault("0"),
  "budget-usd": dollars.optional(),
  protect: list.prefault([]),
  "pass-env": list.prefault([]),
  sandbox: oneOf(["auto", "on", "off"]).prefault("auto"),
});

export type SettingName = keyof typeof settingsSchema.shape;
export const SETTING_NAMES = settingsSchema.keyof().options;

export interface SettingHelp {
  /** What follows the flag; nothing for a switch. */
  readonly value?: string;
  readonly repeats?: true;
  readonly text: string;
}

export const SETTING_HELP: Readonly<Record<SettingName, SettingHelp>> = {
  specs: { value: "path", text: "a folder, a file or a glob of specs (default: specs)" },
  only: { value: "id", repeats: true, text: "run only these workstreams, with what they need" },
  force: { text: "run even where a receipt matches" },
  branch: { value: "name", text: "the target branch, created if missing (default: the current branch)" },
  parallel: { value: "n", text: "agents at once (default: 8)" },
  agent: { value: "name", text: "claude, codex, gemini, opencode or command (default: claude)" },
  "agent-command": { value: "command", text: "a shell command to use as the agent; implies --agent command" },
  model: { value: "name", text: "the agent's model" },
  "max-turns": { value: "n", text: "the most turns in one agent call" },
  "agent-args": { value: "args", repeats: true, text: "more arguments for the agent" },
  setup: { value: "command", text: "readies a worktree, such as 'npm ci'" },
  verify: { value: "command", text: "must pass on the merged result before the target moves" },
  repairs: { value: "n", text: "tries that an agent gets after a conflict or a failed verify (default: 2)" },
  timeout: { value: "duration", text: "limit for one agent call or command (default: 60m)" },
  "stall-timeout": { value: "duration", text: "limit for silence within an agent call (default: 15m)" },
  deadline: { value: "duration", text: "pause the whole run after this long" },
  "budget-usd": { value: "amount", text: "pause the run once this much is spent" },
  protect: { value: "glob", repeats: true, text: "paths that a workstream may not change" },
  "pass-env": { value: "name", repeats: true, text: "a withheld variable that agents and commands may see" },
  sandbox: { value: "mode", text: "on, off or auto: confine agents and commands with bubblewrap (default: auto)" },
};
