import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import type { Environment } from "../../process/environment.js";
import { type Adapter, type AgentCall, isQuestion } from "../adapter.js";
import { classify } from "../failure.js";
import { option, readInstructions, scratchFile } from "../invocation.js";
import type { AgentReport } from "../report.js";
import { converse, count, type Invocation } from "../stream.js";

const item = z.object({
  type: z.string(),
  status: z.string().optional(),
  text: z.string().optional(),
  message: z.string().optional(),
  command: z.string().optional(),
  aggregated_output: z.string().optional(),
  changes: z.array(z.object({ path: z.string() })).catch([]),
});

const events = z.discriminatedUnion("type", [
  z.object({ type: z.literal("thread.started"), thread_id: z.string() }),
  z.object({ type: z.enum(["item.started", "item.completed"]), item }),
  z.object({ type: z.literal("error"), message: z.string() }),
  z.object({ type: z.literal("turn.failed"), error: z.object({ message: z.string() }) }),
  z.object({
    type: z.literal("turn.completed"),
    usage: z.object({ input_tokens: count, output_tokens: count }).optional(),
  }),
]);

const homeOf = ({ CODEX_HOME, HOME = "" }: Environment): string => CODEX_HOME || join(HOME, ".codex");

const SIGN_IN = 'Set OPENAI_API_KEY, or log in with "codex login"';

export const codex: Adapter = {
  name: "codex",
  cli: {
    program: "codex",
    package: "@openai/codex",
    version: "0.177.3",
    signIn: SIGN_IN,
    keys: /^(CODEX|OPENAI|AZURE_OPENAI)_API_KEY$/,
    status: ["login", "status"],
    logins: (env) => [join(homeOf(env), "auth.json")],
    configs: (env) => [join(homeOf(env), "config.toml")],
  },
  capabilities: { cost: false, resume: true, messages: false, maxTurns: false },
  credentials: () => /^(OPENAI|AZURE_OPENAI|CODEX)_/,
  homes: (env) => [homeOf(env)],

  async run(call) {
    // Its own sandbox needs user namespaces, and keeps commands from the network and from git. It suits only reading.
    const sandbox = isQuestion(call.task) && (await canConfine(call)) ? "read-only" : "danger-full-access";
    const dialect = {
      name: "codex",
      title: "Codex",
      signIn: SIGN_IN,
      tools: [["shell"], ["edit"]],
      invoke: (next: AgentCall) => invoke(next, sandbox),
      reader: () => ({ events, read }),
    } as const;
    return converse(dialect, call);
  },
};

async function canConfine({ launch, program, env }: AgentCall): Promise<boolean> {
  const probe = launch({ file: program, args: ["sandbox", "--", "true"], env }, { onOutput() {} });
  probe.closeInput();
  return (await probe.exited).code === 0;
}

function invoke(call: AgentCall, sandbox: string): Invocation {
  const { env } = call;
  // A JSON string, or a list of them, is also TOML.
  const toml = JSON.stringify;
  const config = [
    'approval_policy="never"',
    "analytics.enabled=false",
    // A login shell would reset the PATH.
    "allow_login_shell=false",
    `shell_environment_policy.exclude=${toml([...new Set([...call.hidden, "CODEX_API_KEY"])])}`,
    // The user may trust the checkout, but an agent can write the worktree's hooks and servers.
    `projects={${toml(call.cwd)}={trust_level="untrusted"}}`,
    // Codex does not read this variable, and its built-in provider would try WebSockets first.
    ...(env.OPENAI_BASE_URL
      ? [
          'model_provider="arial"',
          `model_providers.arial={name="OPENAI_BASE_URL",base_url=${toml(env.OPENAI_BASE_URL)},wire_api="responses",requires_openai_auth=true}`,
        ]
      : []),
  ];
  const args = [
    ...["exec", "--json", "--disable", "plugins", ...config.flatMap((setting) => ["--config", setting])],
    // It refuses to be told twice.
    ...(call.args.some((arg) => /^(-s|--sandbox)\b/.test(arg)) ? [] : ["--sandbox", sandbox]),
    ...option("--output-schema", call.schema && scratchFile(call, "answer.json", JSON.stringify(call.schema))),
    // Resumed, it would go back to the worktree where it began, which is another workstream's by now.
    ...["--cd", call.cwd],
    ...option("--model", call.model),
    ...call.args,
    ...option("resume", call.resume?.id),
    "-",
  ];
  // Nor does it read OPENAI_API_KEY. That may be there for other tools, so a login comes first.
  const isLoggedIn = existsSync(join(homeOf(env), "auth.json")) && !env.OPENAI_BASE_URL;
  return {
    file: call.program,
    args,
    env: { ...env, CODEX_API_KEY: env.CODEX_API_KEY || (isLoggedIn ? undefined : env.OPENAI_API_KEY) },
    preamble: readInstructions(call, ["AGENTS.md"]),
  };
}

function read(event: z.infer<typeof events>, report: AgentReport): void {
  if (event.type === "thread.started") report.began(event.thread_id);
  else if (event.type === "turn.failed") report.ended(classify(event.error.message));
  else if (event.type === "turn.completed") {
    if (event.usage) report.totalled({ input: event.usage.input_tokens, output: event.usage.output_tokens });
    report.ended();
  } else if (event.type === "error") {
    report.log(event.message);
    if (event.message.startsWith("Reconnecting")) report.retrying(classify(event.message));
  } else if (event.type === "item.completed") readItem(event.item, report);
  else if (event.item.type === "command_execution") report.used("shell", event.item);
}

function readItem(
  { type, status, text, message, aggregated_output, changes }: z.infer<typeof item>,
  report: AgentReport,
): void {
  if (type === "agent_message") report.said(text ?? "");
  else report.log(aggregated_output ?? message ?? "");
  for (const { path } of changes) report.used("edit", { file_path: path });
  if (type !== "command_execution" && type !== "file_change") return;
  report[status === "declined" ? "denied" : "allowed"](type === "file_change" ? "edit" : "shell");
}
