import { mkdirSync } from "node:fs";
import type { Adapter, AgentCall } from "../../agents/adapter.js";
import type { ProviderAccess } from "../../agents/providers.js";
import { type Guidance, guidanceFolder } from "../../agents/repository/guidance.js";
import { readGuidance } from "../../agents/repository/read-guidance.js";
import { listOf } from "../../common/text.js";
import { isSecretName } from "../../process/environment.js";
import type { RunContext } from "../context.js";
import type { Project } from "../project.js";
import { environmentFor } from "../worktrees/children/launch.js";
import type { Placement } from "../worktrees/pool/placement.js";

/** What one process of an agent is given. */
export interface Equipment {
  readonly given: Pick<AgentCall, "cwd" | "checkout" | "scratch" | "env" | "hidden" | "guidance" | "warn">;
  readonly place: Placement;
  /** Makes the placeholders for its keys worthless. */
  close(): void;
}

export type Equip = (adapter: Adapter, place: Placement) => Promise<Equipment>;

const NO_GUIDANCE: Guidance = new Map();

export function createEquip(context: Project & Pick<RunContext, "launch" | "emit" | "scrub">): Equip {
  const { repo, settings } = context;
  const warned = new Set<string>();
  /** An agent can write its own config, so that is read before the first of its kind starts, and never again. */
  const accesses = new Map<string, ProviderAccess>();
  let guidance: Promise<Guidance> | undefined;

  function warn(text: string): void {
    if (!warned.has(text)) context.emit({ type: "run.warning", text: context.scrub(text) });
    warned.add(text);
  }

  async function guidanceFor({ name }: Adapter): Promise<Guidance> {
    const commit = context.baseCommit ?? repo.head?.commit;
    if (name === "command" || !commit) return NO_GUIDANCE;
    guidance ??= readGuidance(repo.git, commit);
    return guidance;
  }

  return async (adapter, place) => {
    const { path: cwd } = place.worktree;
    const scratch = `${cwd}.scratch`;
    mkdirSync(scratch, { recursive: true });
    const isPassed = (name: string): boolean => settings["pass-env"].includes(name);
    const isForArial = (name: string): boolean => name.startsWith("OTEL_EXPORTER_OTLP_") && !isPassed(name);
    const [all, plain] = [environmentFor(context, adapter.credentials(context.env)), environmentFor(context)];
    const env = Object.fromEntries(Object.entries(all).filter(([name]) => !(adapter.sendsTraces && isForArial(name))));
    const hidden = Object.keys(env).filter((name) => !(name in plain));
    const given = { cwd, checkout: repo.root, scratch, env, hidden, guidance: await guidanceFor(adapter), warn };
    if (!context.launch.confines) return { given, place, close() {} };

    const access = accesses.get(adapter.name) ?? adapter.access(env);
    accesses.set(adapter.name, access);
    // `pass-env` is the only way to give a key to an agent that Arial does not know.
    const secrets =
      adapter.name === "acp" ? Object.keys(env).filter((name) => hidden.includes(name) || isSecretName(name)) : hidden;
    const held = await (await import("./hold-keys.js")).holdKeys(access, env, secrets, context.env);
    const exposed = held.uncovered.filter((name) => !isPassed(name) && !/^(\d+|true|false)$/.test(env[name] ?? ""));
    if (exposed.length > 0) {
      warn(
        `No proxy can hold ${listOf(exposed)} for the agent "${adapter.name}", so its commands could find the real value. Unset what it does not need.`,
      );
    }
    const writable = [scratch, ...adapter.homes(context.env)];
    return {
      given: { ...given, env: held.env },
      place: { ...place, writable, readable: [guidanceFolder(scratch)], reaches: held.reaches },
      close: held.close,
    };
  };
}
