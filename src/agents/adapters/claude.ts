import { join } from "node:path";
import { type Adapter, type AgentCall, isQuestion } from "../adapter.js";
import { forgetting, option, readInstructions, scratchFile } from "../invocation.js";
import { converse, type Invocation } from "../stream.js";
import { claudeReader } from "./claude-stream.js";

const line = (event: object): string => `${JSON.stringify(event)}\n`;

const dialect = {
  name: "claude",
  title: "Claude",
  signIn: 'Set ANTHROPIC_API_KEY or CLAUDE_CODE_OAUTH_TOKEN, or log in with "claude"',
  tools: [["Bash"], ["Edit", "Write"]],
  dialogue: {
    // `client_composed` stops the CLI from reading `@path` as a file to inline, and `/word` as a command.
    message: (content: string) => line({ type: "user", client_composed: true, message: { role: "user", content } }),
    interrupt: line({ type: "control_request", request_id: "stop", request: { subtype: "interrupt" } }),
  },
  invoke,
  reader: claudeReader,
} as const;

export const claude: Adapter = {
  name: "claude",
  cli: {
    program: "claude",
    package: "@anthropic-ai/claude-code",
    version: "2.1.353",
    signIn: dialect.signIn,
    keys: /^(ANTHROPIC_(API_KEY|AUTH_TOKEN)|CLAUDE_CODE_(OAUTH_TOKEN|USE_(BEDROCK|MANTLE|VERTEX|FOUNDRY)))$/,
    status: ["auth", "status"],
    logins: ({ CLAUDE_CONFIG_DIR, HOME = "" }) => [
      join(CLAUDE_CONFIG_DIR || join(HOME, ".claude"), ".credentials.json"),
    ],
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
  run: (call) => converse(dialect, call),
};

/** Claude shows the model its budget, and a small one would invite it to cut corners. */
const INSTALMENT =
  "The USD budget that you are shown is one instalment. When it runs out you are resumed with the next, so do not hurry or leave work out because of it.";

function invoke(call: AgentCall): Invocation {
  const tools = isQuestion(call.task)
    ? ["--permission-mode", "dontAsk", "--tools", "Read,Glob,Grep"]
    : ["--permission-mode", "acceptEdits", "--allowedTools", "Bash", "--tools", "Bash,Read,Edit,Write,Glob,Grep"];
  const system = [readInstructions(call, ["CLAUDE.md", ".claude/CLAUDE.md", "AGENTS.md"]), call.budgetUsd && INSTALMENT]
    .filter(Boolean)
    .join("\n\n");
  const args = [
    ...["-p", "--verbose", "--input-format", "stream-json", "--output-format", "stream-json", ...tools],
    // A repository's settings could run hooks, and send the key to another host.
    ...["--setting-sources", "user", "--strict-mcp-config"],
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
  return { file: call.program, args, env, secretInput };
}
