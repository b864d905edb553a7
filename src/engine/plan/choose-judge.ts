import type { Settings } from "../../settings/load.js";
import type { AgentChoice } from "./choose-agent.js";

/** Who judges the work of `author`. Its model would mean nothing to another agent. */
export function chooseJudge(author: AgentChoice, settings: Settings): AgentChoice {
  const name = settings["judge-agent"] ?? author.name;
  return { name, model: settings["judge-model"] ?? (name === author.name ? author.model : undefined) };
}
