import { bugProblem, bugText } from "../common/bug.js";

/** Stopping takes a few seconds, unless something waits for the callback that threw. */
const PATIENCE_MS = 10_000;

const thrown = new AbortController();

/** Aborts, with the problem, once a callback or a promise that nobody awaits has thrown. */
export const strayException: AbortSignal = thrown.signal;

/** Node would exit at once. This gives a run the time to stop its agents and keep their work, and then fails. */
export function catchStrayExceptions(report: (text: string) => void): void {
  // The frames of libraries and of Node can fill the usual ten.
  Error.stackTraceLimit = 20;
  process.on("uncaughtException", (error) => {
    if (strayException.aborted) return;
    thrown.abort(bugProblem(error));
    setTimeout(() => process.exit(), PATIENCE_MS).unref();
    // By then the dashboard has given the screen back.
    process.on("exit", () => {
      report(bugText(error));
      process.exitCode = 1;
    });
  });
}
