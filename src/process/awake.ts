// A closed laptop, a paused virtual machine or a stopped container stops the children along with Arial. Which of the
// system's clocks go on meanwhile differs, so sleep is known by a heartbeat that comes late.

const BEAT_MS = 250;
/** A busy machine is late too, but rarely by this much. Then a limit only comes a little later. */
const LONGEST_GAP_MS = 1000;

let heart: NodeJS.Timeout | undefined;
let lastBeat = 0;
let awakeMs = 0;

/** Milliseconds on a clock that stands still while the machine sleeps. Only differences mean anything. */
export function awakeNow(): number {
  const now = performance.now();
  if (heart) awakeMs += now - lastBeat > LONGEST_GAP_MS ? BEAT_MS : now - lastBeat;
  heart ??= setInterval(awakeNow, BEAT_MS).unref();
  lastBeat = now;
  return awakeMs;
}

export interface AwakeTimer {
  restart(): void;
  cancel(): void;
}

/** Calls `act` after `ms` on that clock. With 0 it never does. */
export function setAwakeTimer(ms: number, act: () => void): AwakeTimer {
  let startedAt = awakeNow();
  let timer: NodeJS.Timeout | undefined;
  function check(): void {
    const leftMs = startedAt + ms - awakeNow();
    if (leftMs > 0) timer = setTimeout(check, Math.min(leftMs, 2 ** 31 - 1));
    else act();
  }
  if (ms > 0) check();
  return {
    restart() {
      startedAt = awakeNow();
    },
    cancel: () => clearTimeout(timer),
  };
}
