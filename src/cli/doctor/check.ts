import type { Probe } from "../../engine/agent-calls/probe-agent.js";

export const CHECK_NAMES = ["git", "config", "specs", "agent", "sandbox", "setup", "verify", "github"] as const;

export interface Check extends Probe {
  readonly name: (typeof CHECK_NAMES)[number];
}

export const passed = (message: string): Probe => ({ status: "ok", message });
export const warned = (message: string): Probe => ({ status: "warning", message });
export const failed = (message: string): Probe => ({ status: "failed", message });
export const notTried = (why: string): Probe => warned(`Not tried, since ${why}.`);

/** Several findings as one, with the status of the worst. */
export function combined(probes: readonly Probe[]): Probe {
  const status = (["failed", "warning"] as const).find((worst) => probes.some((probe) => probe.status === worst));
  return { status: status ?? "ok", message: [...new Set(probes.map(({ message }) => message))].join("\n") };
}
