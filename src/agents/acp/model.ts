import type { ClientContext, NewSessionResponse } from "@agentclientprotocol/sdk";
import * as z from "zod";
import { listOf } from "../../common/text.js";
import type { AgentCall, Tokens } from "../adapter.js";
import { count } from "../stream.js";

/** How agents offered models before there were config options. */
const olderOffer = z.object({ models: z.object({ currentModelId: z.string() }) });

/** Sets the model that was asked for, and gives the one in use. Throws rather than spend on another. */
export async function chooseModel(
  agent: ClientContext,
  session: NewSessionResponse,
  { model }: AgentCall,
): Promise<string | undefined> {
  const { sessionId, configOptions } = session;
  const option = configOptions?.find(({ category }) => category === "model");
  if (option?.type === "select") {
    if (!model) return option.currentValue;
    const offered = option.options.flatMap((entry) => ("group" in entry ? entry.options : entry));
    const value = offered.find(({ value, name }) => value === model || name === model)?.value;
    if (!value) throw new Error(`it has no model "${model}", only ${listOf(offered.map(({ value }) => value))}`);
    await agent.request("session/set_config_option", { sessionId, configId: option.id, value });
    return value;
  }
  const current = olderOffer.safeParse(session).data?.models.currentModelId;
  if (!model) return current;
  if (!current) throw new Error('it offers no choice of model. Remove "model", and name one in "agent-command"');
  await agent.request("session/set_model", { sessionId, modelId: model });
  return model;
}

/** Not yet a stable part of the protocol. */
const usageSchema = z.object({
  usage: z.object({ inputTokens: count, outputTokens: count, thoughtTokens: count, totalTokens: count }),
});

export function tokensOf(response: unknown): Tokens | undefined {
  const usage = usageSchema.safeParse(response).data?.usage;
  if (!usage) return undefined;
  const output = usage.outputTokens + usage.thoughtTokens;
  // Agents differ on whether the input includes what was cached. The total does.
  return { input: Math.max(usage.inputTokens, usage.totalTokens - output), output };
}
