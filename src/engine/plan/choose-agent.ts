import { sha256 } from "../../common/text.js";
import type { Settings } from "../../settings/load.js";
import type { AgentName } from "../../settings/values.js";
import type { Spec } from "../../specs/spec.js";

export type Variant = "control" | "treatment";

export interface AgentChoice {
  readonly name: AgentName;
  readonly model?: string;
  /** Set if the experiment made the choice. */
  readonly variant?: Variant;
}

/** Half and half, and the same in every run and on every machine. A change here would mix the arms of experiments. */
export const assignVariant = (experiment: string, id: string): Variant =>
  sha256(`${experiment}\n${id}`) < "8" ? "control" : "treatment";

/** A spec's own choice comes first, then the experiment's, then the run's. */
export function chooseAgent(spec: Spec, settings: Settings): AgentChoice {
  const { experiment } = settings;
  if (!experiment || spec.agent || spec.model) return completed(spec, settings);
  const variant = assignVariant(experiment.name, spec.id);
  return { ...completed(experiment[variant], settings), variant };
}

/** The run's `model` is for the run's agent: it would mean nothing to another. */
function completed({ agent, model }: Pick<Spec, "agent" | "model">, settings: Settings): AgentChoice {
  const name = agent ?? settings.agent;
  return { name, model: model ?? (name === settings.agent ? settings.model : undefined) };
}
