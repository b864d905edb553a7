import { execFile } from "node:child_process";
import { existsSync } from "node:fs";

import type { Cli } from "../../agents/adapter.js";
import { adapterFor } from "../../agents/registry.js";
import { clip, oneLine } from "../../common/text.js";
import { childEnvironment, type Environment } from "../../process/environment.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import type { AgentName } from "../../settings/values.js";
import { findProgram } from "../plan/check-agents.js";
import type { Project } from "../project.js";

/** What a trial of one part of the machine has shown. */
export interface Probe {
  readonly status: "ok" | "warning" | "failed";
  readonly message: string;
}

const TIMEOUT_MS = 60_000;
const QUIET = { DISABLE_TELEMETRY: "1", DISABLE_AUTOUPDATER: "1", CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1" };

/** Whether an agent is there, runs, and has a key or a login. No provider is called, so the key may yet be bad. */
export async function probeAgent(project: Pick<Project, "env" | "settings">, name: AgentName): Promise<Probe> {
  const program = findProgram(project, name);
  if (!program.ok) return { status: "failed", message: program.error };
  const { cli, credentials } = adapterFor(name, program.value);
  const isPassed = (variable: string): boolean =>
    project.settings["pass-env"].includes(variable) || credentials(project.env)?.test(variable) === true;
  const env = { ...childEnvironment(project.env, isPassed), ...QUIET };
  const probe = cli ? await probeCli(cli, program.value, env) : await probeCommand(program.value, env);
  return { ...probe, message: createScrub(findSecrets(project.env))(probe.message) };
}

async function probeCli(cli: Cli, program: string, env: Environment): Promise<Probe> {
  const install = `"npm install -g ${cli.package}@${cli.version}"`;
  const { passed, output } = await attempt(program, ["--version"], env);
  if (!passed) {
    const said = clip(oneLine(output), 200) || "it gave no reason";
    return { status: "failed", message: `${program} does not run (${said}). Install it again with ${install}.` };
  }
  const version = /\d{1,9}\.\d{1,9}\.\d+/.exec(output)?.[0];
  const found = `${cli.program} ${version ?? "of an unknown version"}`;
  const key = Object.keys(env).find((variable) => env[variable] && cli.keys.test(variable));
  const hasLogin = async (): Promise<boolean> =>
    cli.status ? (await attempt(program, cli.status, env)).passed : cli.logins(env).some(existsSync);
  if (!key && !(await hasLogin())) {
    // Its own config may name a provider that Arial knows nothing of.
    const status = cli.configs?.(env).some(existsSync) ? "warning" : "failed";
    return { status, message: `${found} has no key or login that Arial can see. ${cli.signIn}.` };
  }
  const message = `${found} signs in with ${key ?? "its own login"}.`;
  if (version && version.localeCompare(cli.version, "en", { numeric: true }) >= 0) return { status: "ok", message };
  return {
    status: "warning",
    message: `${message} Arial is tested with ${cli.version}: install that with ${install}.`,
  };
}

/** Running the command would start the agent, so only its syntax and its first word are tried. */
async function probeCommand(script: string, env: Environment): Promise<Probe> {
  const syntax = await attempt("/bin/sh", ["-n", "-c", script], env);
  if (!syntax.passed) {
    return { status: "failed", message: `The shell cannot read "agent-command" (${oneLine(syntax.output)}).` };
  }
  const word = /^(?:\w+=\S*\s+)*(\/[\w./-]+|[\w.-]+)(?:\s|$)/.exec(script)?.[1];
  if (word && !(await attempt("/bin/sh", ["-c", 'command -v "$1"', "sh", word], env)).passed) {
    return {
      status: "failed",
      message: `"agent-command" runs ${word}, which was not found. Install it, or give its full path.`,
    };
  }
  return { status: "ok", message: `The agent is the command "${clip(oneLine(script), 80)}", which was not started.` };
}

/** Away from the repository, whose config an agent would read. */
function attempt(file: string, args: readonly string[], env: Environment) {
  return new Promise<{ passed: boolean; output: string }>((resolve) => {
    const options = { env, cwd: "/", timeout: TIMEOUT_MS, killSignal: "SIGKILL" } as const;
    const child = execFile(file, args, options, (error, stdout, stderr) => {
      resolve({ passed: !error, output: `${stdout}\n${stderr}` });
    });
    child.stdin?.end();
  });
}
