import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import * as z from "zod";
import type { Environment } from "../../process/environment.js";
import { type Adapter, type AgentCall, isQuestion } from "../adapter.js";
import { classify } from "../failure.js";
import { forgetting, option, readInstructions, scratchFile } from "../invocation.js";
import { converse, count, type Invocation, type Reader } from "../stream.js";

const error = z.object({ type: z.string().optional(), message: z.string() }).optional();

const events = z.discriminatedUnion("type", [
  z.object({ type: z.literal("init"), session_id: z.string(), model: z.string().optional() }),
  z.object({ type: z.literal("message"), role: z.literal("assistant"), content: z.string() }),
  z.object({
    type: z.literal("tool_use"),
    tool_name: z.string(),
    tool_id: z.string(),
    parameters: z.record(z.string(), z.unknown()).optional(),
  }),
  z.object({ type: z.literal("tool_result"), tool_id: z.string(), output: z.string().optional(), error }),
  z.object({ type: z.literal("error"), message: z.string() }),
  z.object({
    type: z.literal("result"),
    status: z.string(),
    error,
    stats: z.object({ input_tokens: count, output_tokens: count }).optional(),
  }),
]);

const dialect = {
  name: "gemini",
  title: "Gemini",
  signIn: 'Set GEMINI_API_KEY, or log in with "gemini"',
  tools: [["run_shell_command"], ["write_file", "replace"]],
  invoke,
  reader,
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
  run: (call) => converse(dialect, call),
};

/** What it may take from a `.env` file. */
const SIGN_IN_NAMES = /^(GEMINI_API_KEY|GOOGLE_API_KEY|GOOGLE_CLOUD_(PROJECT|LOCATION))$/;

/** With nobody to ask, leaving plan mode allows every tool. The user's own settings may allow some, too. */
const READ_ONLY = `[[rule]]
decision = "deny"
priority = 999
toolName = ["enter_plan_mode", "exit_plan_mode", "invoke_agent", "google_web_search", "web_fetch", "run_shell_command", "write_file", "replace"]
`;

function invoke(call: AgentCall): Invocation {
  const { env } = call;
  const dotenv = dotenvNames(call).filter((name) => env[name] === undefined);
  const shadowed = dotenv.filter((name) => !SIGN_IN_NAMES.test(name));
  const args = [
    // With nobody to ask, `default` leaves it the tools that only read.
    ...["--output-format", "stream-json", "--approval-mode", isQuestion(call.task) ? "default" : "yolo"],
    ...option("--policy", isQuestion(call.task) ? scratchFile(call, "read-only.toml", READ_ONLY) : undefined),
    "--skip-trust",
    ...option("--model", call.model),
    ...option("--resume", call.resume?.id),
    ...call.args,
  ];
  return {
    file: call.program,
    args,
    preamble: readInstructions(call, existsSync(join(call.cwd, "GEMINI.md")) ? [] : ["AGENTS.md"]),
    env: {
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
    },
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
      const text = existsSync(file) && statSync(file).isFile() ? readFileSync(file, "utf8") : "";
      names.push(...(text.match(/\b[a-z_]\w*(?=\s*=|:\s)/gi) ?? []));
    }
  }
  return [...new Set(names)];
}

const NOT_SIGNED_IN = 41;
/** It exits with the status of the request that failed, of which a process keeps the low byte. */
const STATUSES = [401, 402, 403, 429, 500, 502, 503, 504];

function reader(): Reader<z.infer<typeof events>> {
  const tools = new Map<string, string>();
  /** A message comes in pieces, which could split a secret. */
  let pieces = "";
  let complaint: string | undefined;
  let lastWarning = "it gave no reason";

  return {
    events,
    read(event, report) {
      if (event.type === "message") {
        pieces += event.content;
        return;
      }
      report.said(pieces);
      pieces = "";
      if (event.type === "init") report.began(event.session_id, event.model);
      else if (event.type === "tool_use") {
        tools.set(event.tool_id, event.tool_name);
        report.used(event.tool_name, event.parameters);
      } else if (event.type === "tool_result") {
        report.log(event.output ?? event.error?.message ?? "");
        const isDenied = /policy_violation|tool_not_registered/.test(event.error?.type ?? "");
        report[isDenied ? "denied" : "allowed"](tools.get(event.tool_id) ?? "");
      } else if (event.type === "error") {
        lastWarning = event.message;
        report.log(event.message);
      } else {
        if (event.stats) report.spent({ input: event.stats.input_tokens, output: event.stats.output_tokens });
        complaint = event.status === "success" ? undefined : (event.error?.message ?? lastWarning);
        report.ended(complaint === undefined ? undefined : classify(complaint));
      }
    },
    readError(line, report) {
      if (/^(\s+at |YOLO mode|Ripgrep is not|Warning: .*color)/.test(line)) return;
      if (line.trim()) lastWarning = line;
      report.log(line);
      if (/^Attempt \d+ failed/.test(line)) report.retrying(classify(line));
    },
    readExit(code, report) {
      const status = STATUSES.find((known) => known % 256 === code);
      if (code === NOT_SIGNED_IN) report.ended({ kind: "auth", text: complaint ?? lastWarning });
      else if (complaint && status) report.ended(classify(complaint, status));
    },
  };
}
