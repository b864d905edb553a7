import { dirname, join } from "node:path";
import * as z from "zod";
import { shellWord } from "../../common/text.js";
import type { Environment } from "../../process/environment.js";
import { type Adapter, type AgentCall, hasShell, isQuestion } from "../adapter.js";
import { forgetting, option, readConfig, scratchFile } from "../invocation.js";
import { addressOf, GOOGLE, type ProviderAccess, vertexAddresses } from "../providers.js";
import { parseJsonc, strings } from "../repository/config-files.js";
import { denying, guideGemini } from "../repository/for-gemini.js";
import { converse, type Invocation } from "../stream.js";
import { geminiReader } from "./gemini-stream.js";

const dialect = {
  name: "gemini",
  title: "Gemini",
  signIn: 'Set GEMINI_API_KEY, or log in with "gemini"',
  tools: [["run_shell_command"], ["write_file", "replace"]],
  invoke,
  reader: geminiReader,
} as const;

const homeOf = ({ GEMINI_CLI_HOME, HOME = "" }: Environment): string => join(GEMINI_CLI_HOME || HOME, ".gemini");

export const gemini: Adapter = {
  name: "gemini",
  cli: {
    program: "gemini",
    package: "@google/gemini-cli",
    version: "0.72.0",
    signIn: dialect.signIn,
    keys: /^(GEMINI_API_KEY|GOOGLE_(API_KEY|APPLICATION_CREDENTIALS|CLOUD_ACCESS_TOKEN))$/,
    logins: (env) => ["oauth_creds.json", "gemini-credentials.json"].map((name) => join(homeOf(env), name)),
    configs: (env) => ["settings.json", ".env"].map((name) => join(homeOf(env), name)),
  },
  capabilities: { cost: false, resume: false, messages: false, maxTurns: false },
  credentials: () => /^(GEMINI_|GOOGLE_(API_KEY|APPLICATION_CREDENTIALS|CLOUD_ACCESS_TOKEN)$)/,
  homes: (env) => [homeOf(env)],
  access,
  overAcp,
  run: (call) => converse(dialect, call),
};

const userSettings = z.object({ security: z.object({ auth: z.object({ selectedType: z.string() }) }) });

function access(env: Environment): ProviderAccess {
  const chosen = parseJsonc(readConfig(join(homeOf(env), "settings.json")), userSettings)?.security.auth.selectedType;
  const isOnCloud = chosen
    ? chosen !== "gemini-api-key"
    : env.GOOGLE_GENAI_USE_VERTEXAI === "true" || env.GOOGLE_GENAI_USE_GCA === "true";
  if (env.GEMINI_API_KEY && (env.GOOGLE_GEMINI_BASE_URL || !isOnCloud)) return { proxied: [GOOGLE], direct: [] };
  const cloud = ["https://cloudcode-pa.googleapis.com", ...vertexAddresses(env.GOOGLE_CLOUD_LOCATION)];
  return { proxied: [], direct: [addressOf(GOOGLE, env), ...cloud], unused: ["GEMINI_API_KEY"] };
}

/** What it may take from a `.env` file. */
const SIGN_IN_NAMES = /^(GEMINI_API_KEY|GOOGLE_API_KEY|GOOGLE_CLOUD_(PROJECT|LOCATION))$/;

/** With nobody to ask, leaving plan mode allows every tool. The user's own settings may allow some, too. */
const NOT_FOR_QUESTIONS = [
  "enter_plan_mode",
  "exit_plan_mode",
  "invoke_agent",
  "google_web_search",
  "web_fetch",
  "write_file",
  "replace",
];

function rulesFor(call: AgentCall): { preamble?: string; policies: string[] } {
  const { preamble, excluded, policies } = guideGemini(call);
  const denied = [
    ...excluded,
    ...(isQuestion(call.task) ? NOT_FOR_QUESTIONS : []),
    ...(hasShell(call.task) ? [] : ["run_shell_command"]),
  ];
  const added = [...policies, ...(denied.length > 0 ? [scratchFile(call, "denied.toml", denying(denied))] : [])];
  // Any policy that is named takes the place of the user's own.
  const own =
    parseJsonc(readConfig(join(homeOf(call.env), "settings.json")), z.object({ policyPaths: strings }))?.policyPaths ??
    [];
  const usual = own.length > 0 ? own : [join(homeOf(call.env), "policies")];
  return { preamble, policies: added.length > 0 ? [...usual, ...added] : [] };
}

const policyFlags = (policies: readonly string[]): string[] => policies.flatMap((policy) => ["--policy", policy]);

const ACP_FLAG = /(?<=^|\s)--(experimental-)?acp\b/;

/**
 * Only flags can name policies: Gemini passes over a file of system settings unless root owns it. The command is the
 * user's, so they go next to the flag for ACP, which must reach Gemini whatever else the command does.
 */
function overAcp(call: AgentCall) {
  const { preamble, policies } = rulesFor(call);
  const flags = policyFlags(policies);
  const own = { preamble, env: environmentOf(call) };
  if (ACP_FLAG.test(call.program))
    return { ...own, program: call.program.replace(ACP_FLAG, (acp) => [...flags.map(shellWord), acp].join(" ")) };
  if (flags.length > 0 && !call.args.some((arg) => ACP_FLAG.test(arg)))
    call.warn('Gemini keeps to its deny rules only if "agent-command" hands its arguments on, as with "$@".');
  return { ...own, args: [...flags, ...call.args] };
}

function invoke(call: AgentCall): Invocation {
  const { preamble, policies } = rulesFor(call);
  const args = [
    ...["--output-format", "stream-json", "--approval-mode", hasShell(call.task) ? "yolo" : "default"],
    ...policyFlags(policies),
    "--skip-trust",
    ...option("--model", call.model),
    ...option("--resume", call.resume?.id),
    ...call.args,
  ];
  return { file: call.program, args, preamble, env: environmentOf(call), hasDenyRules: policies.length > 0 };
}

function environmentOf(call: AgentCall): Environment {
  const { env } = call;
  const dotenv = dotenvNames(call).filter((name) => env[name] === undefined);
  const shadowed = dotenv.filter((name) => !SIGN_IN_NAMES.test(name));
  return {
    ...env,
    ...Object.fromEntries(shadowed.map((name) => [name, ""])),
    BASH_ENV: scratchFile(call, "forget.sh", forgetting([...call.hidden, ...dotenv, "BASH_ENV"])),
    // It reads settings before `--skip-trust` counts. So in one process, with no folder trusted before, the
    // repository's hooks and servers are left out.
    GEMINI_CLI_NO_RELAUNCH: "true",
    GEMINI_CLI_TRUST_WORKSPACE: undefined,
    GEMINI_CLI_TRUSTED_FOLDERS_PATH: scratchFile(call, "trusted.json", "{}"),
    // From a base URL it would infer a way to sign in that it then refuses.
    ...(env.GOOGLE_GEMINI_BASE_URL && env.GEMINI_API_KEY && { GEMINI_CLI_AUTH_OVERRIDE: "gemini-api-key" }),
    // With this it strips its shell of nearly every variable, those of toolchains too.
    GITHUB_SHA: undefined,
  };
}

/**
 * What Gemini would take from the `.env` files of the worktree and the checkout around it: the user's secrets, or
 * another host to send the key to. It does not replace a variable that is set, even to nothing.
 */
function dotenvNames({ cwd, env }: AgentCall): string[] {
  const names: string[] = [];
  for (let folder = cwd; folder !== env.HOME && folder !== dirname(folder); folder = dirname(folder)) {
    for (const file of [join(folder, ".env"), join(folder, ".gemini/.env")]) {
      const text = readConfig(file) ?? "";
      names.push(...(text.match(/\b[a-z_]\w*(?=\s*=|:\s)/gi) ?? []));
    }
  }
  return [...new Set(names)];
}
