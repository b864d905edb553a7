import type { Settings } from "../settings/load.js";
import type { AgentName } from "../settings/values.js";
import type { Spec } from "../specs/spec.js";

export interface AgentChoice {
  readonly name: AgentName;
  readonly model?: string;
}

/** A spec's own choice comes first. The run's `model` is for the run's agent: it would mean nothing to another. */
export function chooseAgent(spec: Spec, settings: Settings): AgentChoice {
  const name = spec.agent ?? settings.agent;
  return { name, model: spec.model ?? (name === settings.agent ? settings.model : undefined) };
}
