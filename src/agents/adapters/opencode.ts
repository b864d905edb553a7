import { join } from "node:path";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import type { Environment } from "../../process/environment.js";
import { type Adapter, type AgentCall, isQuestion } from "../adapter.js";
import { classify, type ProviderFailure } from "../failure.js";
import { forgetting, option, readInstructions, scratchFile } from "../invocation.js";
import type { AgentReport } from "../report.js";
import { converse, count, type Invocation, type Reader } from "../stream.js";

const toolUse = z.object({
  tool: z.string(),
  state: z.object({
    input: z.record(z.string(), z.unknown()).optional(),
    output: z.string().optional(),
    error: z.string().optional(),
  }),
});

const error = z.object({
  name: z.string(),
  data: z.object({ message: z.string().optional(), statusCode: z.number().optional() }).catch({}),
});

const events = z.discriminatedUnion("type", [
  z.object({ type: z.literal("step_start"), sessionID: z.string() }),
  z.object({ type: z.literal("text"), part: z.object({ text: z.string() }) }),
  z.object({ type: z.literal("tool_use"), part: toolUse }),
  z.object({ type: z.literal("error"), error }),
  z.object({
    type: z.literal("step_finish"),
    part: z.object({
      reason: z.string(),
      cost: count,
      tokens: z.object({
        input: count,
        output: count,
        reasoning: count,
        cache: z.object({ read: count, write: count }).catch({ read: 0, write: 0 }),
      }),
    }),
  }),
]);

const dialect = {
  name: "opencode",
  title: "opencode",
  signIn: 'Set the key of its model\'s provider, or log in with "opencode auth login"',
  tools: [["bash"], ["edit", "write", "apply_patch"]],
  invoke,
  reader,
} as const;

function foldersOf({ HOME = "", ...env }: Environment) {
  const folder = (moved: string | undefined, usual: string): string => join(moved || join(HOME, usual), "opencode");
  return {
    data: folder(env.XDG_DATA_HOME, ".local/share"),
    state: folder(env.XDG_STATE_HOME, ".local/state"),
    cache: folder(env.XDG_CACHE_HOME, ".cache"),
    config: folder(env.XDG_CONFIG_HOME, ".config"),
  };
}

export const opencode: Adapter = {
  name: "opencode",
  cli: {
    program: "opencode",
    package: "opencode-ai",
    version: "1.19.5",
    signIn: dialect.signIn,
    keys: /_API_KEY$/,
    logins: (env) => [join(foldersOf(env).data, "auth.json")],
    configs: (env) => ["opencode.json", "opencode.jsonc"].map((name) => join(foldersOf(env).config, name)),
  },
  // Resumed elsewhere, it goes on working in the folder where the conversation began.
  capabilities: { cost: true, resume: false, messages: false, maxTurns: false },
  refuseModel: (model) =>
    model.includes("/") ? undefined : 'Name it with its provider, as in "anthropic/claude-sonnet-4-5".',
  credentials: () => /^(OPENCODE|ANTHROPIC|OPENAI|GEMINI|GOOGLE_GENERATIVE_AI|OPENROUTER)_/,
  homes: (env) => Object.values(foldersOf(env)),
  run: (call) => converse(dialect, call),
};

const section = z.looseObject({}).optional().catch(undefined);
const configSchema = z.looseObject({ permission: section, provider: section });

/** Other agents take a base URL without the version of the API. */
const versioned = (url: string, version: string): string => url.replace(/(\/v1\w*)?\/?$/, `/${version}`);

const READ_ONLY = { "*": "deny", edit: "deny", bash: "deny", read: "allow", glob: "allow", grep: "allow" };

function invoke(call: AgentCall): Invocation {
  const { ANTHROPIC_BASE_URL, GOOGLE_GEMINI_BASE_URL, OPENCODE_CONFIG_CONTENT } = call.env;
  const own = parseJson(OPENCODE_CONFIG_CONTENT, configSchema);
  const forget = forgetting([...call.hidden, "OPENCODE_CONFIG_CONTENT"]);
  const google = GOOGLE_GEMINI_BASE_URL && {
    google: { options: { baseURL: versioned(GOOGLE_GEMINI_BASE_URL, "v1beta") } },
  };
  const config = {
    ...own,
    share: "disabled",
    snapshot: false,
    // It goes by the name to tell what kind of shell this is.
    shell: scratchFile(call, "bash", `#!/bin/sh\n${forget}exec bash "$@"\n`, 0o755),
    provider: { ...google, ...own?.provider },
    // What a `task` spends is in no event.
    permission: isQuestion(call.task) ? READ_ONLY : { ...own?.permission, task: "deny" },
  };
  const args = [
    // Without a title it pays for a request to make one up. Only its log tells of the errors that it retries.
    ...["run", "--format", "json", "--auto", "--title", "Arial", "--print-logs", "--log-level", "ERROR"],
    ...option("--model", call.model),
    ...option("--session", call.resume?.id),
    ...call.args,
  ];
  const env = {
    ...call.env,
    ANTHROPIC_BASE_URL: ANTHROPIC_BASE_URL && versioned(ANTHROPIC_BASE_URL, "v1"),
    OPENCODE_CONFIG_CONTENT: JSON.stringify(config),
    // A repository's config could start servers, and send the key to another host.
    OPENCODE_DISABLE_PROJECT_CONFIG: "1",
    OPENCODE_DISABLE_AUTOUPDATE: "1",
  };
  return { file: call.program, args, env, preamble: readInstructions(call, ["AGENTS.md", "CLAUDE.md"]) };
}

function reader({ budgetUsd = Number.POSITIVE_INFINITY }: AgentCall): Reader<z.infer<typeof events>> {
  let spent = 0;
  let hasUsedTool = false;
  let logged: string | undefined;
  let failed: z.infer<typeof error> | undefined;

  function failureOf({ name, data }: z.infer<typeof error>): ProviderFailure {
    const text = (name === "UnknownError" && logged) || data.message || name;
    // Of a model for which it has no key it says that it is not found, and offers the same name.
    const hasNoKey = name === "ProviderAuthError" || /Model not found: [^/]+\/(\S+)\. Did you mean: \1[,?]/.test(text);
    return hasNoKey ? { kind: "auth", text } : classify(text, data.statusCode);
  }

  return {
    events,
    read(event, report) {
      if (event.type === "step_start") {
        hasUsedTool = false;
        failed = undefined;
        report.began(event.sessionID);
      } else if (event.type === "text") report.said(event.part.text);
      else if (event.type === "error") {
        failed = event.error;
        report.ended(failureOf(failed));
      } else if (event.type === "tool_use") {
        hasUsedTool = true;
        readTool(event.part, report);
      } else {
        const { reason, cost, tokens } = event.part;
        const input = tokens.input + tokens.cache.read + tokens.cache.write;
        spent += cost;
        // A model whose price it does not know costs 0.
        report.spent({ input, output: tokens.output + tokens.reasoning }, cost || undefined);
        // No event ends the turn: it is over after a step that leaves nothing to follow up.
        if (!hasUsedTool && reason !== "tool-calls" && reason !== "unknown") {
          report.ended(reason === "stop" ? undefined : { kind: "other", text: `its model stopped early (${reason})` });
        } else if (spent >= budgetUsd) report.abandon({ kind: "budget", text: "" });
      }
    },
    readError(line, report) {
      const message = parseJson(/\berror(?:\.error)?=("(?:[^"\\]|\\.)*")/.exec(line)?.[1], z.string());
      report.log(message ?? line);
      logged = message ?? logged;
      const failure = message && line.includes('message="stream error"') ? classify(message) : undefined;
      // It would wait in silence for as long as the provider asks, which may be hours.
      if (failure?.kind === "limit" || failure?.kind === "credit") report.abandon(failure);
    },
    // The line of the log that explains an error may be read after it.
    readExit: (_code, report) => failed && report.ended(failureOf(failed)),
  };
}

function readTool({ tool, state: { input, output, error } }: z.infer<typeof toolUse>, report: AgentReport): void {
  report.used(tool, input);
  report.log(output ?? error ?? "");
  const withheld = /call unavailable tool '(\w+)'/.exec(tool === "invalid" ? (output ?? "") : "")?.[1];
  if (withheld || /^The user (rejected|has specified a rule)/.test(error ?? "")) report.denied(withheld ?? tool);
  else report.allowed(tool);
}
