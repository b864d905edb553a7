import { join } from "node:path";
import { type Adapter, type AgentCall, hasShell, isQuestion } from "../adapter.js";
import { forgetting, option, scratchFile } from "../invocation.js";
import { stackPermissions } from "../repository/config-files.js";
import { guideOpencode } from "../repository/for-opencode.js";
import { converse, type Invocation } from "../stream.js";
import { access, configFilesOf, configsOf, foldersOf } from "./opencode-home.js";
import { opencodeReader } from "./opencode-stream.js";

const dialect = {
  name: "opencode",
  title: "opencode",
  signIn: 'Set the key of its model\'s provider, or log in with "opencode auth login"',
  tools: [["bash"], ["edit", "write", "apply_patch"]],
  invoke,
  reader: opencodeReader,
} as const;

export const opencode: Adapter = {
  name: "opencode",
  cli: {
    program: "opencode",
    package: "opencode-ai",
    version: "1.19.5",
    signIn: dialect.signIn,
    keys: /^(OPENCODE|ANTHROPIC|OPENAI|GEMINI|GOOGLE_GENERATIVE_AI|OPENROUTER)_API_KEY$/,
    logins: (env) => [join(foldersOf(env).data, "auth.json")],
    configs: configFilesOf,
  },
  // Resumed elsewhere, it goes on working in the folder where the conversation began.
  capabilities: { cost: true, resume: false, messages: false, maxTurns: false },
  refuseModel: (model) =>
    model.includes("/") ? undefined : 'Name it with its provider, as in "anthropic/claude-sonnet-4-5".',
  credentials: () => /^(OPENCODE|ANTHROPIC|OPENAI|GEMINI|GOOGLE_GENERATIVE_AI|OPENROUTER)_/,
  homes: (env) => Object.values(foldersOf(env)),
  access,
  sendsTraces: true,
  overAcp: (call) => ({ env: configure(call).env }),
  run: (call) => converse(dialect, call),
};

/** Other agents take a base URL without the version of the API. */
const versioned = (url: string, version: string): string => url.replace(/(\/v1\w*)?\/?$/, `/${version}`);

function invoke(call: AgentCall): Invocation {
  const args = [
    // Without a title it pays for a request to make one up. Only its log tells of the errors that it retries.
    ...["run", "--format", "json", "--auto", "--title", "Arial", "--print-logs", "--log-level", "ERROR"],
    ...option("--model", call.model),
    ...option("--session", call.resume?.id),
    ...call.args,
  ];
  return { file: call.program, args, ...configure(call) };
}

function configure(call: AgentCall): Pick<Invocation, "env" | "hasDenyRules"> {
  const { ANTHROPIC_BASE_URL, GOOGLE_GEMINI_BASE_URL, OPENROUTER_BASE_URL } = call.env;
  const configs = configsOf(call.env);
  const own = configs.at(-1);
  const guide = guideOpencode(call);
  // It offers Google's models for GEMINI_API_KEY, but sends only the other variable.
  const borrowsKey = !call.env.GOOGLE_GENERATIVE_AI_API_KEY;
  const forget = forgetting([
    ...call.hidden,
    ...(borrowsKey ? ["GOOGLE_GENERATIVE_AI_API_KEY"] : []),
    "OPENCODE_CONFIG_CONTENT",
  ]);
  const at = (id: string, baseURL?: string) => {
    const provider = own?.provider[id];
    return baseURL && { [id]: { ...provider, options: { baseURL, ...provider?.options } } };
  };
  const rules = stackPermissions([guide.permission, own?.permission ?? {}]);
  const config = {
    ...own,
    share: "disabled",
    snapshot: false,
    // It goes by the name to tell what kind of shell this is.
    shell: scratchFile(call, "bash", `#!/bin/sh\n${forget}exec bash "$@"\n`, 0o755),
    provider: {
      ...own?.provider,
      ...at("google", GOOGLE_GEMINI_BASE_URL && versioned(GOOGLE_GEMINI_BASE_URL, "v1beta")),
      ...at("openrouter", OPENROUTER_BASE_URL),
    },
    instructions: [...(own?.instructions ?? []), ...guide.instructions],
    skills: { ...own?.skills, paths: [...configs.flatMap(({ skills }) => skills.paths), ...guide.skills] },
    // Over ACP it would pay for a request to make up a title.
    agent: { title: { disable: true }, ...guide.agents, ...own?.agent },
    permission: isQuestion(call.task)
      ? forQuestions(call, stackPermissions([...configs.map(({ permission }) => permission), rules]))
      : { ...rules, ...(Object.keys(guide.agents).length === 0 && { task: "deny" }) },
  };
  const env = {
    ...call.env,
    ANTHROPIC_BASE_URL: ANTHROPIC_BASE_URL && versioned(ANTHROPIC_BASE_URL, "v1"),
    ...(borrowsKey && { GOOGLE_GENERATIVE_AI_API_KEY: call.env.GEMINI_API_KEY }),
    OPENCODE_CONFIG_CONTENT: JSON.stringify(config),
    // The worktree's config could start servers, and send the key to another host.
    OPENCODE_DISABLE_PROJECT_CONFIG: "1",
    OPENCODE_DISABLE_EXTERNAL_SKILLS: "1",
    OPENCODE_DISABLE_AUTOUPDATE: "1",
  };
  return { env, hasDenyRules: JSON.stringify(guide.permission).includes('"deny"') };
}

/** The last rule that matches counts. */
function forQuestions({ task }: AgentCall, rules: Record<string, unknown>) {
  const tools = ["read", "glob", "grep", ...(hasShell(task) ? ["bash"] : [])];
  const kept = tools.map((tool) => {
    const rule = rules[tool] ?? "allow";
    return [tool, typeof rule === "object" ? { "*": "allow", ...rule } : rule];
  });
  return { "*": "deny", edit: "deny", bash: "deny", task: "deny", ...Object.fromEntries(kept) };
}
