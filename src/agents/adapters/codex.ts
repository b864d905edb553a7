import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import type { Environment } from "../../process/environment.js";
import { type Adapter, type AgentCall, hasShell } from "../adapter.js";
import { option, readConfig, scratchFile } from "../invocation.js";
import { addressOf, hasKey, OPENAI, type ProviderAccess } from "../providers.js";
import { parseToml } from "../repository/config-files.js";
import { guideCodex, homeWithRules } from "../repository/for-codex.js";
import { converse, type Invocation } from "../stream.js";
import { codexReader } from "./codex-stream.js";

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
  access,

  async run(call) {
    // Its own sandbox needs user namespaces, and keeps commands from the network and from git. It suits only reading.
    const sandbox = !hasShell(call.task) && (await canConfine(call)) ? "read-only" : "danger-full-access";
    const dialect = {
      name: "codex",
      title: "Codex",
      signIn: SIGN_IN,
      tools: [["shell"], ["edit"]],
      invoke: (next: AgentCall) => invoke(next, sandbox),
      reader: codexReader,
    } as const;
    return converse(dialect, call);
  },
};

/** Codex does not read OPENAI_API_KEY. That may be there for other tools, so a login comes first. */
function keyOf(env: Environment): string | undefined {
  const isLoggedIn = existsSync(join(homeOf(env), "auth.json")) && !env.OPENAI_BASE_URL;
  return env.CODEX_API_KEY || (isLoggedIn ? undefined : env.OPENAI_API_KEY);
}

const userConfig = z.object({
  model_provider: z.string().default("openai"),
  openai_base_url: z.string().optional(),
  model_providers: z.record(z.string(), z.object({ base_url: z.string().optional() })).default({}),
});

function access(env: Environment): ProviderAccess {
  const config = parseToml(readConfig(join(homeOf(env), "config.toml")), userConfig);
  const own = config?.model_providers[config.model_provider]?.base_url ?? config?.openai_base_url;
  if (!env.OPENAI_BASE_URL && (own || (config && config.model_provider !== "openai"))) {
    return { proxied: [], direct: own ? [own] : [] };
  }
  if (hasKey(OPENAI, env) && keyOf(env)) return { proxied: [OPENAI], direct: [] };
  const direct = [addressOf(OPENAI, env), "https://chatgpt.com", "https://auth.openai.com"];
  return { proxied: [], direct, unused: OPENAI.keys };
}

async function canConfine({ launch, program, env }: AgentCall): Promise<boolean> {
  const probe = launch({ file: program, args: ["sandbox", "--", "true"], env }, { onOutput() {} });
  probe.closeInput();
  return (await probe.exited).code === 0;
}

function invoke(call: AgentCall, sandbox: string): Invocation {
  const { env } = call;
  // A JSON string, or a list of them, is also TOML.
  const toml = JSON.stringify;
  const guide = guideCodex(call);
  const config = [
    ...guide.config,
    'approval_policy="never"',
    "analytics.enabled=false",
    // A login shell would reset the PATH.
    "allow_login_shell=false",
    // A list given here would replace the user's own `exclude`, but a table is merged.
    ...[...new Set([...call.hidden, "CODEX_API_KEY"])]
      .filter((name) => /^\w+$/.test(name))
      .map((name) => `shell_environment_policy.set.${name}=""`),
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
    ...(call.args.some((arg) => /^(-C|--cd)\b/.test(arg)) ? [] : ["--cd", call.cwd]),
    ...option("--model", call.model),
    ...call.args,
    ...option("resume", call.resume?.id),
    "-",
  ];
  const CODEX_API_KEY = keyOf(env);
  const hasDenyRules = guide.rules.length > 0;
  // A login that is refreshed through a link could be lost with the folder of links.
  const CODEX_HOME =
    hasDenyRules && CODEX_API_KEY ? homeWithRules(homeOf(env), guide.rules, call.scratch) : env.CODEX_HOME;
  if (hasDenyRules && !CODEX_API_KEY) {
    call.warn(
      "Codex has no flag to load the repository's .codex/rules, so they do not hold. They do if it signs in with CODEX_API_KEY.",
    );
  }
  return {
    file: call.program,
    args,
    env: { ...env, CODEX_API_KEY, CODEX_HOME },
    preamble: guide.preamble,
    hasDenyRules,
  };
}
