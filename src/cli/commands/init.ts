import { lstatSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { Option } from "commander";
import { ADAPTERS } from "../../agents/registry.js";
import { pathWithin } from "../../common/files.js";
import { fail, ok, type Result } from "../../common/result.js";
import { createArialFolder } from "../../engine/project.js";
import type { Repository } from "../../git/repository.js";
import { CONFIG_FILE, findConfigFile, loadSettings } from "../../settings/load.js";
import { runnersSchema } from "../../settings/runners.js";
import { findTools, specFolders } from "../../specs/tools.js";
import { unseenChanges } from "../checkout-warnings.js";
import { ciWorkflows } from "../init/ci-workflows.js";
import { configFor, EXAMPLE_SPEC } from "../init/config.js";
import { installedAgent } from "../init/installed-agent.js";
import { nextStep, stepsOnGitHub } from "../init/next-steps.js";
import { defaultBranch, findingsText, readProject, toolsText } from "../init/read-project.js";
import { present } from "../init/toolchains/toolchain.js";
import { secretsOf, WORKFLOW_FILE, workflowFor } from "../init/workflow.js";
import { restyle, styleOf } from "../init/yaml-style.js";
import { type CliCommand, EXIT, type Flags, type Io, print } from "../io.js";
import { inRepository } from "../open-project.js";
import { settingsOf } from "../setting-flags.js";

export const init: CliCommand = {
  define: (program) =>
    program
      .command("init")
      .description("read the project, and write a config and a sample spec; never overwrites")
      .option("--agent <name>", "the agent to use, in place of the one that is installed")
      .option("--agent-command <command>", "a shell command to use as the agent")
      .option("--workflow", `also write ${WORKFLOW_FILE}, with the project's toolchain`)
      .addOption(
        new Option("--runners <n>", "spread the workflow over up to this many runners").implies({ workflow: true }),
      ),

  run: (io, flags) => inRepository(io, (repo) => initialise(io, flags, repo)),
};

async function initialise(io: Io, flags: Flags, repo: Repository): Promise<Result<number>> {
  const { root } = repo;
  const runners = runnersSchema.optional().safeParse(flags.runners);
  if (!runners.success) return fail(`--runners is "${flags.runners}". It must be ${runners.error.issues[0]?.message}.`);
  const given = settingsOf(flags, io.cwd, root);
  const configFile = findConfigFile(root) ?? CONFIG_FILE;
  const isNew = !isThere(root, configFile);
  const isChosen = Object.keys(given).length > 0;
  if (isChosen && !isNew)
    return fail(
      `${configFile} is already there, and is never overwritten. Set "agent" or "agent-command" in it, or delete it and run this again.`,
    );
  const agent = installedAgent(io.env);
  const sources = { given, nameOf: (key: string) => `--${key}`, defaults: isNew ? { agent: agent.name } : {} };
  const before = loadSettings(root, sources);
  if (!before.ok) return before;
  const { "agent-command": agentCommand } = before.value;
  const specs = specFolders(root, before.value.specs, before.value.findsSpecs);
  const tools = findTools(root);
  if (isChosen && !agentCommand && !ADAPTERS[before.value.agent].cli)
    return fail(`The agent "${before.value.agent}" has no command to run. Add --agent-command.`);

  const { files, detected } = await readProject(repo);
  const style = styleOf(files);
  const say = (...lines: string[]): void => print(io.stdout, lines.join("\n"));
  if (isNew) say(...findingsText(detected), ...toolsText(tools, specs), ...(isChosen ? [] : [agent.why]), "");
  if (io.cwd !== root) say(`These paths are from the top of the repository, ${root}.`);
  createArialFolder(root);
  const config = configFor({
    ...detected,
    specs,
    agent: before.value.agent,
    agentCommand,
    hasWorkflow: !!flags.workflow,
  });
  say(create(root, configFile, restyle(config, style)));
  const [folder] = specs;
  // A tool has its own way to start a spec.
  if (folder && isPlainFolder(root, folder) && !tools.some((tool) => specs.includes(tool.folder)))
    say(create(root, posix.join(folder, "_example.md"), EXAMPLE_SPEC));

  const settings = loadSettings(root, sources);
  if (!settings.ok) return settings;
  const advice = present(
    await unseenChanges(repo),
    await nextStep({ repo, env: io.env, now: io.now, settings: settings.value }),
  );
  if (flags.workflow) {
    const [base, ci] = [await defaultBranch(repo), ciWorkflows(files)];
    // A config that is there already is not changed, so the workflow itself then asks for what it leaves open.
    const chosen = loadSettings(root, { ...sources, defaults: { ...sources.defaults, "pull-requests": "each" } });
    if (!chosen.ok) return chosen;
    const setsEach = chosen.value["pull-requests"] !== settings.value["pull-requests"];
    const needs = { settings: chosen.value, setsEach, base, specs, toolchain: detected.steps, runners: runners.data };
    say(create(root, WORKFLOW_FILE, restyle(workflowFor({ ...needs, ci: ci.length > 0 ? ci : ["CI"] }), style)));
    advice.push(stepsOnGitHub(secretsOf(settings.value), base, ci.length > 0));
  }
  say(...advice.map((text) => `\n${text}`));
  return ok(EXIT.done);
}

const isThere = (root: string, path: string): boolean =>
  lstatSync(join(root, path), { throwIfNoEntry: false }) !== undefined;

const isPlainFolder = (root: string, specs: string): boolean =>
  !/[*?[{]|\.(md|markdown|json)$/i.test(specs) && pathWithin(root, join(root, specs)) !== undefined;

function create(root: string, path: string, content: string): string {
  const blocker = path
    .split("/")
    .map((_, depth, parts) => parts.slice(0, depth).join("/"))
    .find((folder) => statSync(join(root, folder), { throwIfNoEntry: false })?.isDirectory() === false);
  if (blocker) return `Did not write ${path}: ${blocker} is a file. Rename it, and run this again.`;
  if (isThere(root, path)) return `Kept ${path}, which is already there.`;
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), content);
  return `Wrote ${path}.`;
}
