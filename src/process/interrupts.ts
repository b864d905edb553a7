import { constants } from "node:os";
import { onAbort } from "../common/async.js";
import { strayException } from "./stray-exceptions.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
type Interrupt = (typeof SIGNALS)[number];

/** Longer than the 7.5 s between a runner's SIGINT and its SIGTERM. */
const PATIENCE_MS = 10_000;

export interface Interrupts {
  readonly signal: AbortSignal;
  /** Acts as if the process had got this signal. */
  raise(name: Interrupt): void;
  /** 130 after SIGINT, 143 after SIGTERM, and nothing if there was no signal. */
  exitCode(): number | undefined;
}

/** Turns signals, and an exception that nothing caught, into an abort while `use` runs. */
export async function withInterrupts<T>(use: (interrupts: Interrupts) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let first: Interrupt | undefined;
  let firstAt: number | undefined;
  function raise(name: Interrupt): void {
    first ??= name;
    firstAt ??= performance.now();
    // Stopping takes a few seconds, unless git hangs. The next run recovers from this as from any crash.
    if (performance.now() - firstAt > PATIENCE_MS) process.exit(128 + constants.signals[first]);
    controller.abort();
  }
  for (const name of SIGNALS) process.on(name, raise);
  const stopListening = onAbort(strayException, () => controller.abort(strayException.reason));
  try {
    return await use({ signal: controller.signal, raise, exitCode: () => first && 128 + constants.signals[first] });
  } finally {
    stopListening();
    for (const name of SIGNALS) process.off(name, raise);
  }
}
