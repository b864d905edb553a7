import { join } from "node:path";
import * as z from "zod";
import type { Environment } from "../../process/environment.js";
import { type Adapter, type AgentCall, hasShell, isQuestion } from "../adapter.js";
import { forgetting, option, readConfig, scratchFile } from "../invocation.js";
import { ANTHROPIC, addressOf, hasKey, type ProviderAccess, vertexAddresses } from "../providers.js";
import { parseJsonc } from "../repository/config-files.js";
import { guideClaude } from "../repository/for-claude.js";
import { converse, type Invocation } from "../stream.js";
import { claudeReader, line } from "./claude-stream.js";

const dialect = {
  name: "claude",
  title: "Claude",
  signIn: 'Set ANTHROPIC_API_KEY or CLAUDE_CODE_OAUTH_TOKEN, or log in with "claude"',
  tools: [["Bash"], ["Edit", "Write"]],
  stdinLines: {
    // This costs no request. After the first message, it would give the size at which it compacts, and not the model's.
    opening: line({
      type: "control_request",
      request_id: "window",
      request: { subtype: "get_context_usage", detail: "summary" },
    }),
    // `client_composed` stops the CLI from reading `@path` as a file to inline, and `/word` as a command.
    message: (content: string) => line({ type: "user", client_composed: true, message: { role: "user", content } }),
    interrupt: line({ type: "control_request", request_id: "stop", request: { subtype: "interrupt" } }),
  },
  reader: claudeReader,
} as const;

const homeOf = ({ CLAUDE_CONFIG_DIR, HOME = "" }: Environment): string => CLAUDE_CONFIG_DIR || join(HOME, ".claude");

export const claude: Adapter = {
  name: "claude",
  cli: {
    program: "claude",
    package: "@anthropic-ai/claude-code",
    version: "2.1.353",
    signIn: dialect.signIn,
    keys: /^(ANTHROPIC_(API_KEY|AUTH_TOKEN)|CLAUDE_CODE_(OAUTH_TOKEN|USE_(BEDROCK|MANTLE|VERTEX|FOUNDRY)))$/,
    status: ["auth", "status"],
    logins: (env) => [join(homeOf(env), ".credentials.json")],
  },
  capabilities: { cost: true, resume: true, messages: true, maxTurns: true },
  credentials(env) {
    const isOnAws = env.CLAUDE_CODE_USE_BEDROCK || env.CLAUDE_CODE_USE_MANTLE || env.CLAUDE_CODE_USE_ANTHROPIC_AWS;
    const cloud = [
      isOnAws && "AWS_",
      env.CLAUDE_CODE_USE_FOUNDRY && "AZURE_",
      env.CLAUDE_CODE_USE_VERTEX && "GOOGLE_|CLOUDSDK_",
    ];
    return new RegExp(`^(${["ANTHROPIC_", "CLAUDE_CODE_", ...cloud].filter(Boolean).join("|")})`);
  },
  homes: ({ CLAUDE_CONFIG_DIR, HOME = "" }) =>
    CLAUDE_CONFIG_DIR ? [CLAUDE_CONFIG_DIR] : [join(HOME, ".claude"), join(HOME, ".claude.json")],
  access,

  async run(call) {
    let lacksFlags = false;
    const output = (text: string): string => {
      lacksFlags ||= /^error: unknown option '--(checkout-stand-in|project-config-root)/m.test(text);
      return call.output(text);
    };
    const outcome = await converse({ ...dialect, invoke: (next) => invoke(next, true) }, { ...call, output });
    if (!lacksFlags || !outcome.problem || outcome.tokens) return outcome;
    call.warn(
      `This Claude Code has no flag to load the repository's skills and subagents from the base, so it gets only the instructions and rules. Install ${claude.cli?.package}@${claude.cli?.version} or later.`,
    );
    return converse({ ...dialect, invoke: (next) => invoke(next, false) }, call);
  },
};

const userSettings = z.object({ env: z.record(z.string(), z.coerce.string()) });

function access(given: Environment): ProviderAccess {
  // The variables in the user's settings beat those that Claude is started with.
  const own = parseJsonc(readConfig(join(homeOf(given), "settings.json")), userSettings)?.env ?? {};
  const env = { ...given, ...own };
  const region = env.AWS_REGION || "us-east-1";
  const clouds = [
    ...(env.CLAUDE_CODE_USE_BEDROCK
      ? ["bedrock-runtime", "bedrock", "sts"].map((name) => `https://${name}.${region}.amazonaws.com`)
      : []),
    ...(env.CLAUDE_CODE_USE_MANTLE ? [`https://bedrock-mantle.${region}.api.aws`] : []),
    ...(env.CLAUDE_CODE_USE_VERTEX ? vertexAddresses(env.CLOUD_ML_REGION) : []),
    ...Object.entries(env).flatMap(([name, value]) => (/^ANTHROPIC_\w+_BASE_URL$/.test(name) && value) || []),
  ];
  const isProxied =
    hasKey(ANTHROPIC, given) && !own.ANTHROPIC_BASE_URL && !hasKey(ANTHROPIC, own) && !env.CLAUDE_CODE_CLIENT_CERT;
  if (isProxied) return { proxied: [ANTHROPIC], direct: clouds };
  return { proxied: [], direct: [addressOf(ANTHROPIC, env), "https://platform.claude.com", ...clouds] };
}

/** Claude shows the model its budget, and a small one would invite it to cut corners. */
const INSTALMENT =
  "The USD budget that you are shown is one instalment. When it runs out you are resumed with the next, so do not hurry or leave work out because of it.";

function invoke(call: AgentCall, hasFlags: boolean): Invocation {
  const { args: guiding, instructions, hasDenyRules } = guideClaude(call, hasFlags);
  const approved = [...(hasShell(call.task) ? ["Bash"] : []), ...(isQuestion(call.task) ? [] : ["Skill", "Agent"])];
  const tools = [...approved, "Read", "Glob", "Grep", ...(isQuestion(call.task) ? [] : ["Edit", "Write"])];
  const system = [instructions, call.budgetUsd && INSTALMENT].filter(Boolean).join("\n\n");
  const args = [
    ...["-p", "--verbose", "--input-format", "stream-json", "--output-format", "stream-json"],
    ...["--permission-mode", "acceptEdits", "--permission-prompt-tool", "stdio", "--tools", tools.join()],
    ...option("--allowedTools", approved.join() || undefined),
    ...[...guiding, "--strict-mcp-config"],
    ...option("--append-system-prompt-file", system ? scratchFile(call, "instructions.md", system) : undefined),
    ...option("--json-schema", call.schema && JSON.stringify(call.schema)),
    ...option("--model", call.model),
    ...option("--max-turns", call.maxTurns),
    ...option("--max-budget-usd", call.budgetUsd),
    ...option("--resume", call.resume?.id),
    ...call.args,
  ];
  // The key goes over a file descriptor. Other credentials cannot, so Claude's shell is told to forget them.
  const secretInput = (call.hidden.includes("ANTHROPIC_API_KEY") && call.env.ANTHROPIC_API_KEY) || undefined;
  const env = {
    ...call.env,
    ...(secretInput && { ANTHROPIC_API_KEY: undefined }),
    CLAUDE_CODE_API_KEY_FILE_DESCRIPTOR: secretInput && "3",
    CLAUDE_ENV_FILE: scratchFile(call, "forget.sh", forgetting(call.hidden)),
    // Set when Arial itself was started by Claude Code.
    CLAUDECODE: undefined,
    CLAUDE_CODE_DISABLE_BACKGROUND_TASKS: "1",
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    DISABLE_TELEMETRY: "1",
    DISABLE_AUTOUPDATER: "1",
  };
  return { file: call.program, args, env, secretInput, hasDenyRules };
}
