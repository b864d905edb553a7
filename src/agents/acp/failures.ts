import { RequestError, type StopReason } from "@agentclientprotocol/sdk";
import { messageOf } from "../../common/result.js";
import { classify, type ProviderFailure } from "../failure.js";

const STOPS: Readonly<Record<StopReason, string | undefined>> = {
  end_turn: undefined,
  max_tokens: "its model ran out of tokens (max_tokens)",
  max_turn_requests: "it made as many requests as it allows itself in one turn (max_turn_requests)",
  refusal: "its model refused the task (refusal)",
  cancelled: "it gave up its turn (cancelled)",
};

export function failureOfStop(reason: StopReason): ProviderFailure | undefined {
  const text = Object.hasOwn(STOPS, reason) ? STOPS[reason] : `it stopped for an unknown reason (${reason})`;
  return text ? { kind: "other", text } : undefined;
}

const SIGN_IN_REQUIRED = -32000;

/** Some agents put the provider's HTTP status in place of a code, and its words into `data`. */
export function failureOfError(error: unknown): ProviderFailure {
  if (!(error instanceof RequestError)) return { kind: "other", text: messageOf(error) };
  const { code, message, data } = error;
  const failure = classify(data ? `${message} ${JSON.stringify(data)}` : message, code > 0 ? code : undefined);
  return code === SIGN_IN_REQUIRED && failure.kind === "other" ? { ...failure, kind: "auth" } : failure;
}
