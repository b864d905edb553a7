import { existsSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathWithin } from "../common/files.js";
import type { Problem } from "../common/problem.js";
import type { Environment } from "../process/environment.js";
import type { Command } from "../process/supervise.js";
import type { Adapter, AgentCall, AgentOutcome, Conversation, Tokens } from "./adapter.js";
import {
  type ClaudeEvent,
  type ClaudeResult,
  describeToolUse,
  INTERRUPT_LINE,
  parseEvent,
  toolOutput,
  userLine,
} from "./claude-stream.js";

const EXIT_PATIENCE_MS = 3000;
const MAX_EVENT_BYTES = 16 * 1024 * 1024;
const NO_TOKENS: Tokens = { input: 0, output: 0 };

function credentials(env: Environment): RegExp {
  const cloud = [env.CLAUDE_CODE_USE_BEDROCK && "AWS_", env.CLAUDE_CODE_USE_VERTEX && "GOOGLE_|CLOUDSDK_"];
  return new RegExp(`^(${["ANTHROPIC_", "CLAUDE_CODE_", ...cloud].filter(Boolean).join("|")})`);
}

export const claude: Adapter = {
  name: "claude",
  cli: { program: "claude", package: "@anthropic-ai/claude-code", version: "2.1.353" },
  capabilities: { cost: true, resume: true, messages: true, maxTurns: true },
  credentials,
  homes: ({ CLAUDE_CONFIG_DIR, HOME = "" }) =>
    CLAUDE_CONFIG_DIR ? [CLAUDE_CONFIG_DIR] : [join(HOME, ".claude"), join(HOME, ".claude.json")],

  async run(call) {
    const outcome = await converse(call);
    // The transcript is on another machine, or was cleared. The prompt stands by itself.
    const isForgotten = call.resume && outcome.problem?.message.includes("No conversation found");
    return isForgotten ? converse({ ...call, resume: undefined }) : outcome;
  },
};

async function converse(call: AgentCall): Promise<AgentOutcome> {
  const before = call.resume ?? { costUsd: 0, tokens: NO_TOKENS };
  let conversation: Conversation | undefined;
  let result: ClaudeResult | undefined;
  let apiError: string | undefined;
  let patience: NodeJS.Timeout | undefined;
  let contextWindow = 200_000;

  function handle(event: ClaudeEvent): void {
    if (event.type === "system" && event.subtype === "init" && event.session_id) {
      clearTimeout(patience);
      conversation ??= { ...before, agent: "claude", id: event.session_id };
      if (event.model?.endsWith("[1m]")) contextWindow = 1_000_000;
      call.progress({ conversation, model: event.model });
    } else if (event.type === "system" && event.subtype === "api_retry") {
      call.output(`The API answered ${event.error_status ?? "nothing"} (${event.error}); retrying.`);
      if (event.error_status !== 401) return;
      // It would try the same key for three minutes.
      apiError = "authentication_failed";
      child.dismiss();
    } else if (event.type === "assistant") {
      apiError = event.error;
      const used = Object.values(event.message.usage ?? {}).reduce((sum, tokens) => sum + tokens, 0);
      if (used > 0) call.progress({ context: Math.min(used / contextWindow, 1) });
      for (const block of event.message.content) {
        if (block.text) call.output(block.text);
        if (block.type !== "tool_use") continue;
        const activity = describeToolUse(block, call.cwd);
        call.output(`> ${activity}`);
        call.progress({ activity });
      }
    } else if (event.type === "user") {
      for (const text of event.message.content.map(toolOutput)) if (text) call.output(text);
    } else if (event.type === "result") {
      result = event;
      child.closeInput();
      clearTimeout(patience);
      patience = setTimeout(child.dismiss, EXIT_PATIENCE_MS);
    }
  }

  const child = call.launch(commandFor(call), {
    handover: call.env.ANTHROPIC_API_KEY || undefined,
    maxLineBytes: MAX_EVENT_BYTES,
    // Unlike a signal, this reaches it through a sandbox, and it still reports its cost.
    interrupt() {
      const isAsked = child.write(INTERRUPT_LINE);
      child.closeInput();
      return isAsked;
    },
    onOutput(text, stream) {
      if (stream === "stderr") return call.output(text);
      for (const line of text.split("\n")) {
        const event = parseEvent(line);
        if (event) handle(event);
        else if (line && !line.startsWith("{")) call.output(line);
      }
    },
  });
  child.write(userLine(call.prompt));
  call.onMessage((text) => child.write(userLine(text)));
  const exit = await child.exited;
  clearTimeout(patience);

  const problem = judge(result, apiError, exit.description);
  if (result?.total_cost_usd === undefined) return { problem, message: result?.result ?? undefined };
  // Claude's totals cover the whole conversation, earlier calls included.
  const total = { costUsd: result.total_cost_usd, tokens: tokensOf(result) };
  if (conversation) call.progress({ conversation: { ...conversation, ...total } });
  return {
    problem,
    message: problem ? undefined : (result.result ?? undefined),
    costUsd: Math.max(total.costUsd - before.costUsd, 0),
    tokens: {
      input: Math.max(total.tokens.input - before.tokens.input, 0),
      output: Math.max(total.tokens.output - before.tokens.output, 0),
    },
  };
}

const tokensOf = ({ modelUsage }: ClaudeResult): Tokens =>
  Object.values(modelUsage).reduce(
    (sum, usage) => ({
      input: sum.input + usage.inputTokens + usage.cacheReadInputTokens + usage.cacheCreationInputTokens,
      output: sum.output + usage.outputTokens,
    }),
    NO_TOKENS,
  );

/** An API failure has the subtype `success`, and an interrupted run exits with 0: only `is_error` tells. */
function judge(result: ClaudeResult | undefined, apiError: string | undefined, ending: string): Problem | undefined {
  if (result?.is_error === false) return undefined;
  if (apiError === "authentication_failed") {
    const message =
      'Claude has no valid credentials. Set ANTHROPIC_API_KEY or CLAUDE_CODE_OAUTH_TOKEN, or log in with "claude", then run again.';
    return { code: "auth", message };
  }
  if (result?.subtype === "error_max_turns") {
    return { code: "agent", message: 'Claude used up its turns. Run again to continue, or raise "max-turns".' };
  }
  const cause = result ? `failed: ${result.result ?? result.errors.join(" ")}` : `${ending} before it had finished`;
  return { code: "agent", message: `Claude ${cause.replace(/\.$/, "")}. Read its output, then run again to continue.` };
}

function commandFor(call: AgentCall): Command {
  const option = (flag: string, value: string | number | undefined): string[] =>
    value === undefined ? [] : [flag, String(value)];
  const tools =
    call.task === "suggest"
      ? ["--tools", "Read,Glob,Grep"]
      : ["--permission-mode", "acceptEdits", "--allowedTools", "Bash", "--tools", "Bash,Read,Edit,Write,Glob,Grep"];
  const args = [
    ...["-p", "--verbose", "--input-format", "stream-json", "--output-format", "stream-json", ...tools],
    // A repository's settings could run hooks, and send the key to another host.
    ...["--setting-sources", "", "--strict-mcp-config"],
    ...option("--append-system-prompt-file", copyInstructions(call)),
    ...option("--model", call.model),
    ...option("--max-turns", call.maxTurns),
    ...option("--max-budget-usd", call.budgetUsd),
    ...option("--resume", call.resume?.id),
    ...call.args,
  ];
  return { file: call.program, args, env: environmentFor(call) };
}

/** The key goes over a file descriptor. Other credentials cannot, so Claude's shell is told to forget them. */
function environmentFor({ env, scratch }: AgentCall): Environment {
  const own = Object.keys(env).filter(
    (name) => credentials(env).test(name) && /^\w*(KEY|TOKEN|SECRET|CREDENTIALS)\w*$/.test(name),
  );
  const envFile = join(scratch, "claude-env.sh");
  writeFileSync(envFile, own.map((name) => `unset ${name}\n`).join(""));
  return {
    ...env,
    ANTHROPIC_API_KEY: undefined,
    CLAUDE_CODE_API_KEY_FILE_DESCRIPTOR: env.ANTHROPIC_API_KEY ? "3" : undefined,
    CLAUDE_ENV_FILE: envFile,
    // Set when Arial itself was started by Claude Code.
    CLAUDECODE: undefined,
    CLAUDE_CODE_DISABLE_BACKGROUND_TASKS: "1",
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    DISABLE_TELEMETRY: "1",
    DISABLE_AUTOUPDATER: "1",
  };
}

/** Without the repository's settings, Claude does not read its instructions either. */
function copyInstructions({ cwd, scratch }: AgentCall): string | undefined {
  const texts = ["CLAUDE.md", ".claude/CLAUDE.md", "AGENTS.md"]
    .map((name) => join(cwd, name))
    .filter((path) => existsSync(path) && pathWithin(realpathSync(cwd), realpathSync(path)) !== undefined)
    .map((path) => readFileSync(path, "utf8"));
  if (texts.length === 0) return undefined;
  const file = join(scratch, "instructions.md");
  writeFileSync(file, [...new Set(texts)].join("\n\n"));
  return file;
}
