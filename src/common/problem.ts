import * as z from "zod";

export const problemSchema = z.object({
  code: z.enum([
    "agent",
    "auth",
    "timeout",
    "stalled",
    "no-changes",
    "setup",
    "conflict",
    "verify",
    "protected",
    "secret",
    "blocked",
    "budget",
    "deadline",
    "rate-limit",
    "checkout",
    "interrupted",
    "git",
    "needs-input",
    "tests",
    "unmet",
    "internal",
    "held",
  ]),
  /** The cause, then what to do next. */
  message: z.string(),
  /** The end of the output of whatever failed. */
  output: z.string().optional(),
});

/** Why a workstream, or a whole run, is not done. */
export type Problem = Readonly<z.infer<typeof problemSchema>>;
export type ProblemCode = Problem["code"];

const PAUSES: readonly ProblemCode[] = ["budget", "deadline", "rate-limit", "checkout", "interrupted", "held"];

/** A pause says nothing against the work; a failure does. */
export function statusAfter({ code }: Problem): "pending" | "paused" | "failed" {
  if (code === "blocked") return "pending";
  return PAUSES.includes(code) ? "paused" : "failed";
}

/** Whether only a person can get the work any further. */
export const awaitsPerson = (problem: Problem | null | undefined): boolean =>
  problem?.code === "needs-input" || problem?.code === "held";

/** The problem that a signal was aborted with. */
export function abortProblem(signal: AbortSignal): Problem {
  return (
    problemSchema.safeParse(signal.reason).data ?? {
      code: "interrupted",
      message: "The run was interrupted. Run again to continue.",
    }
  );
}

/** The first sentence of a message. The rest is advice for people, which an agent cannot follow. */
export const causeOf = ({ message }: { readonly message: string }): string =>
  /^(?:"[^"\n]*"|[^"\n])*?(?:\.(?= [A-Z])|$)/m.exec(message)?.[0] || message;
