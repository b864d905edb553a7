import { parseDuration } from "../common/duration.js";
import type { AgentOutcome } from "./adapter.js";

/** Why an agent gave up, in terms that hold for every provider. */
export interface ProviderFailure {
  readonly kind: "auth" | "credit" | "cap" | "limit" | "server" | "budget" | "turns" | "denied" | "other";
  /** In the agent's or the provider's own words. */
  readonly text: string;
  readonly waitMs?: number;
}

// In order: a cap or empty credit comes with the status of a rate limit or of a bad request, and Google's bad key with the latter.
const SIGNS: readonly (readonly [ProviderFailure["kind"], RegExp])[] = [
  // A subscription's "spending cap" that names the hour of its reset is a usage limit.
  ["limit", /spending cap reached\W+resets \d/i],
  [
    "cap",
    /spend(ing)?[_ ](limit|cap)|specified (\w+ )?API usage limits|monthly (\w+ ){0,2}(limit|cap|quota|budget|threshold)|billing[_ ]hard[_ ]limit/i,
  ],
  [
    "credit",
    /status:? 402|credit balance|insufficient[_ ](quota|credit|balance|funds)|^Quota exceeded\. Check|current quota.{0,300}openai|credits are depleted|out of credits/i,
  ],
  [
    "auth",
    /status:? 40[13]|api[_ -]?key (is )?(not valid|invalid|expired|missing)|(invalid|incorrect) (x-)?api[_ -]?key|(log|sign) in again/i,
  ],
  ["limit", /status:? 429|(rate|usage)[_ ]limit|too many requests|resource[_ ]exhausted/i],
  [
    "server",
    /status:? (408|5\d\d)|overloaded|high demand|at capacity|stream disconnected|fetch failed|error sending request|cannot connect|ECONNRESET/i,
  ],
];

/** No wait that a run could sit out brings the money back. */
export const isSpent = ({ kind }: ProviderFailure): boolean => kind === "credit" || kind === "cap";

/** Reads an error from an agent's own events. Never give it what the model or a tool has said. */
export function classify(text: string, status?: number): ProviderFailure {
  const kind = SIGNS.find(([, sign]) => sign.test(`${text}\nstatus ${status}`))?.[0] ?? "other";
  return { kind, text, waitMs: waitIn(text) };
}

/** `try again in 20s`, `reset after 1h5m`, `try again at 5:15 PM` or `at Dec 23rd, 2026 5:15 PM`, in local time. */
function waitIn(text: string): number | undefined {
  const span = /(?:again in|retry in|reset after) ((?:[\d.]+[hms])+)\b/i.exec(text)?.[1];
  if (span) return parseDuration(span);
  const [, day, time] = /again at (\w+ \d\w*, \d{4} )?(\d+:\d\d [AP]M)/.exec(text) ?? [];
  const at = Date.parse(`${day?.replace(/(\d)[a-z]+,/, "$1,") ?? new Date().toDateString()} ${time}`);
  // The seconds are not given.
  return time && at ? at + 60_000 - Date.now() : undefined;
}

/** How an agent is named in a message, and how its user signs in. */
export interface AgentTitle {
  readonly title: string;
  readonly signIn: string;
}

export function explain({ title, signIn }: AgentTitle, { kind, text, waitMs }: ProviderFailure): AgentOutcome {
  const cause = text.trim().replace(/\.$/, "");
  const failed = (message: string): AgentOutcome => ({ problem: { code: "agent", message: `${title} ${message}` } });
  switch (kind) {
    case "auth":
      return {
        problem: { code: "auth", message: `${title} has no valid credentials (${cause}). ${signIn}, then run again.` },
      };
    case "credit":
      return {
        problem: {
          code: "auth",
          message: `${title} is out of credit (${cause}). Add some, or use another key, then run again.`,
        },
      };
    case "cap":
      return {
        problem: {
          code: "auth",
          message: `${title} is out of credit: it has reached a spending cap (${cause}). Raise the cap, or use another key, then run again.`,
        },
      };
    case "limit":
      return {
        problem: { code: "rate-limit", message: `${title} has reached a rate or usage limit (${cause}).` },
        waitMs,
      };
    case "server":
      return { ...failed(`got no answer from its provider (${cause}). Run again later to continue.`), isPassing: true };
    case "budget":
      return { problem: { code: "budget", message: `${title} has spent its share of the budget.` } };
    case "turns":
      return failed('used up its turns. Run again to continue, or raise "max-turns".');
    case "denied":
      return failed(
        `was denied its tools (${cause}). Allow them in its own settings or in "agent-args", then run again.`,
      );
    case "other":
      return failed(`failed: ${cause}. Read its output, then run again to continue.`);
  }
}
