import * as z from "zod";
import {
  agentName,
  command,
  dollars,
  duration,
  list,
  modelName,
  names,
  oneOf,
  paths,
  text,
  truth,
  wholeNumber,
  words,
} from "./values.js";

export interface SettingHelp {
  /** What follows the flag; nothing for a switch. */
  readonly value?: string;
  readonly repeats?: true;
  readonly text: string;
  /** The default in words, where the schema has none or it depends on the front end. */
  readonly unset?: string;
  /** The default of the Action's input, where that differs. */
  readonly inAction?: string;
  /** The page of the manual that says more. */
  readonly page?: string;
}

const help = z.registry<SettingHelp>();

function setting<T extends z.ZodType>(schema: T, about: SettingHelp): T {
  help.add(schema, about);
  return schema;
}

/**
 * The one definition of every setting. The flags are made from it, and so are the inputs in `action.yml`, the table
 * in the manual and the config file's JSON schema, by `npm run generate`.
 */
export const settingsSchema = z.object({
  specs: setting(paths.prefault("specs"), {
    value: "path",
    repeats: true,
    text: "Where the specs are: a folder, a file or a glob.",
    unset: "`specs`, or else the folder of a known tool",
    page: "specs",
  }),
  only: setting(list.prefault([]), {
    value: "id",
    repeats: true,
    text: "Ids to run, with what they need.",
    unset: "all",
  }),
  force: setting(truth.prefault("false"), {
    text: "Run even where a receipt matches. With `only`, just the ids that it names.",
  }),
  branch: setting(text.optional(), {
    value: "name",
    text: "The target branch, created if missing.",
    unset: "the base; `arial/pr/<base>` for a pull request",
    inAction: "`arial/pr/<base>`",
  }),
  parallel: setting(wholeNumber(1, 256).prefault("8"), { value: "n", text: "Agents at once, up to 256." }),
  agent: setting(agentName.prefault("claude"), {
    value: "name",
    text: "`claude`, `codex`, `gemini`, `opencode`, `acp` or `command`.",
    page: "agents",
  }),
  "agent-command": setting(command.optional(), {
    value: "command",
    text: "A shell command to use as the agent. Implies `agent: command`, unless `agent` is `acp`.",
  }),
  model: setting(modelName.optional(), {
    value: "name",
    text: "The model of `agent`. A spec that chooses another agent does not get it.",
    unset: "the agent's own",
  }),
  "max-turns": setting(wholeNumber(1, 100_000).optional(), {
    value: "n",
    text: "The most turns in one agent call.",
    unset: "the agent's own",
  }),
  "agent-args": setting(words.prefault([]), {
    value: "args",
    repeats: true,
    text: "More arguments for the run's agent.",
  }),
  setup: setting(command.optional(), {
    value: "command",
    text: "A shell command that readies a worktree, such as `npm ci`.",
  }),
  "setup-inputs": setting(list.prefault([]), {
    value: "glob",
    repeats: true,
    text: "Run `setup` once in a worktree, and again only when one of these files has changed.",
  }),
  verify: setting(command.optional(), {
    value: "command",
    text: "A shell command that must pass on the merged result before the target moves.",
  }),
  "verify-parallel": setting(wholeNumber(1, 256).optional(), {
    value: "n",
    text: "The most `setup` and `verify` commands that run at once. Unset, it is as `parallel`.",
    page: "setup",
  }),
  repairs: setting(wholeNumber(0, 100).prefault("2"), {
    value: "n",
    text: "How often an agent may try again when its work is sent back.",
  }),
  join: setting(truth.prefault("true"), {
    text: "Settle simple conflicts, such as two new imports, with no agent. It needs `verify`.",
    page: "how-it-works",
  }),
  tests: setting(list.prefault([]), {
    value: "glob",
    repeats: true,
    text: "Globs that say which files are tests.",
    unset: "the usual folders and names",
  }),
  "test-report": setting(list.prefault([]), {
    value: "glob",
    repeats: true,
    text: "The JUnit XML files that `verify` writes, from the top of the worktree.",
    page: "keeping-specs-true",
  }),
  prove: setting(truth.prefault("false"), { text: "Check that a workstream's tests fail without its other changes." }),
  judge: setting(truth.prefault("false"), {
    text: "Have a second agent check the work against the spec before it is merged.",
    page: "reviewing",
  }),
  "judge-agent": setting(agentName.optional(), {
    value: "name",
    text: "The agent that judges.",
    unset: "the workstream's",
  }),
  "judge-model": setting(modelName.optional(), {
    value: "name",
    text: "The model that judges.",
    unset: "the workstream's",
  }),
  hold: setting(oneOf(["never", "attention", "always"]).prefault("never"), {
    value: "when",
    text: "In a run with no pull request, which verified work waits for `accept`: `always`, or with `attention`.",
    page: "steering",
  }),
  timeout: setting(duration.prefault("60m"), { value: "duration", text: "The limit for one agent call or command." }),
  "stall-timeout": setting(duration.prefault("15m"), {
    value: "duration",
    text: "The limit for silence within an agent call.",
  }),
  deadline: setting(duration.prefault("0"), {
    value: "duration",
    text: "Pause the whole run after this long. Keep it below a job's own limit.",
    unset: "none; `5h30m` in the Action",
    inAction: "`5h30m`",
  }),
  "budget-usd": setting(dollars.optional(), {
    value: "amount",
    text: "Pause the run once this much is spent. `none` is no limit.",
    unset: "none",
    page: "agents",
  }),
  protect: setting(list.prefault([]), {
    value: "glob",
    repeats: true,
    text: "Globs or folders that a workstream may not change.",
    unset: "none; `.github/workflows/**` in the Action",
    inAction: "`.github/workflows/**`",
  }),
  "pull-requests": setting(oneOf(["one", "each"]).prefault("one"), {
    value: "choice",
    text: "`each` gives every spec, or group of specs, a pull request of its own.",
    page: "pull-requests",
  }),
  "max-open": setting(wholeNumber(0, 1000).prefault("5"), {
    value: "n",
    text: "With `each`, the most pull requests that may be open for one base. `0` is no limit.",
  }),
  "status-issue": setting(truth.optional(), {
    text: "Keep one issue that shows every spec that is not merged.",
    unset: "on with `each`",
  }),
  "on-close": setting(oneOf(["restart", "drop"]).prefault("restart"), {
    value: "choice",
    text: "With `drop`, the specs of a pull request that was closed unmerged wait until they are edited.",
  }),
  issues: setting(truth.prefault("false"), {
    text: "An open issue with the label is a spec. It counts in the Action and with `--pr`.",
  }),
  "sign-commits": setting(oneOf(["auto", "on", "off"]).prefault("auto"), {
    value: "mode",
    text: "`on` makes commits through GitHub's API, which signs them. `auto` does where a rule demands it.",
  }),
  "sign-off": setting(truth.prefault("false"), { text: "Add the committer's `Signed-off-by` to each commit." }),
  worktrees: setting(text.optional(), {
    value: "folder",
    text: "The folder that holds the worktrees.",
    unset: "outside the checkout",
  }),
  "pass-env": setting(names.prefault([]), {
    value: "name",
    repeats: true,
    text: "Secret variables that agents and commands may see. Others are withheld.",
    page: "security",
  }),
  sandbox: setting(oneOf(["auto", "on", "off"]).prefault("auto"), {
    value: "mode",
    text: "Confine agents and commands: `on`, `off` or `auto`, which is on only in the Action, if bubblewrap works.",
    page: "security",
  }),
  network: setting(names.prefault([]), {
    value: "host",
    repeats: true,
    text: "The only hosts that agents and commands may reach, besides the agent's provider. Turns the sandbox on.",
    page: "security",
    unset: "open",
  }),
});

export type SettingName = keyof typeof settingsSchema.shape;
export const SETTING_NAMES = settingsSchema.keyof().options;

/** What to tell a user of a setting. `unset` is its default, in markdown. */
export function helpOf(name: SettingName): SettingHelp {
  const schema = settingsSchema.shape[name];
  const preset = "defaultValue" in schema.def && schema.def.defaultValue;
  return { text: "", ...(typeof preset === "string" && { unset: `\`${preset}\`` }), ...help.get(schema) };
}
