import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
type Interrupt = (typeof SIGNALS)[number];

export interface Interrupts {
  readonly signal: AbortSignal;
  /** Acts as if the process had got this signal. */
  raise(name: Interrupt): void;
  /** 130 after SIGINT, 143 after SIGTERM, and nothing if there was no signal. */
  exitCode(): number | undefined;
}

/** Turns signals into an abort while `use` runs. A second one is ignored: stopping takes a few seconds at most. */
export async function withInterrupts<T>(use: (interrupts: Interrupts) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let first: Interrupt | undefined;
  function raise(name: Interrupt): void {
    first ??= name;
    controller.abort();
  }
  for (const name of SIGNALS) process.on(name, raise);
  try {
    return await use({ signal: controller.signal, raise, exitCode: () => first && 128 + constants.signals[first] });
  } finally {
    for (const name of SIGNALS) process.off(name, raise);
  }
}
