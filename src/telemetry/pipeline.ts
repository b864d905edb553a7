import { setTimeout as sleep } from "node:timers/promises";
import { errnoOf } from "../common/result.js";
import type { CatalogueEvent } from "./catalogue.js";
import { post } from "./post.js";
import type { Route } from "./route.js";

/** The events that did not arrive, and the first reason why. */
export interface Loss {
  readonly count: number;
  readonly cause: string;
  /** The first thing that the service said of it, or warned of although all arrived. */
  readonly remark?: string;
}

export interface Pipeline {
  /** Never waits, and never throws. */
  add(event: CatalogueEvent): void;
  close(patienceMs: number): Promise<Loss>;
}

/** A batch of this size is within the limits of every destination. */
const LIMITS = { batch: 500, queue: 20_000, lingerMs: 2000, backoffMs: 250 };
/** During the run a batch outlasts an outage of a minute or so. After it, somebody is waiting. */
const TRIES = { running: 9, closing: 3 };
const LONGEST_WAIT_MS = 300_000;

/** What came of one request. It has `waitMs` if another try may help. */
type Delivery = Loss & { readonly waitMs?: number; readonly isTooLarge?: boolean };

/** Queues events for one route, and sends them in batches, one request at a time. */
export function createPipeline(route: Route, limits = LIMITS): Pipeline {
  const queue: CatalogueEvent[] = [];
  const closing = new AbortController();
  const expired = new AbortController();
  let loss: Loss = { count: 0, cause: "" };
  let timer: NodeJS.Timeout | undefined;
  let draining: Promise<void> | undefined;

  function lose({ count, cause, remark }: Loss): void {
    if (count > 0) loss = { ...loss, count: loss.count + count, cause: loss.cause || cause };
    if (remark) loss = { remark, ...loss };
  }

  /** A wait never keeps the process alive. */
  const wait = (ms: number, { signal }: AbortController): Promise<void> =>
    sleep(ms, undefined, { signal, ref: false }).catch(() => {});

  async function send(batch: readonly CatalogueEvent[]): Promise<void> {
    for (let tries = 1, lastTries = 0; ; tries++) {
      const isClosing = closing.signal.aborted;
      const attempt = await attemptAt(route, batch, expired.signal);
      if (attempt.isTooLarge && batch.length > 1) {
        await send(batch.slice(0, batch.length >> 1));
        return send(batch.slice(batch.length >> 1));
      }
      const isSpent = isClosing ? ++lastTries >= TRIES.closing : tries >= TRIES.running;
      if (attempt.waitMs === undefined || isSpent) return lose(attempt);
      const backoffMs = limits.backoffMs * 2 ** ((isClosing ? lastTries : tries) - 1) * (0.5 + Math.random());
      // The end of the run cuts our own backoff short, but not the wait that the service asked for.
      await Promise.all([wait(backoffMs, isClosing ? expired : closing), wait(attempt.waitMs, expired)]);
      if (expired.signal.aborted) return lose(attempt);
    }
  }

  async function drain(): Promise<void> {
    do await send(queue.splice(0, limits.batch));
    while (queue.length > 0 && !expired.signal.aborted);
    draining = undefined;
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    if (queue.length > 0) draining ??= drain();
  }

  return {
    add(event) {
      if (route.takes?.(event) === false) return;
      if (queue.length >= limits.queue) {
        lose({
          count: queue.splice(0, limits.batch).length,
          cause: "it fell too far behind, so the oldest were dropped",
        });
      }
      if (queue.push(event) >= limits.batch) flush();
      else timer ??= setTimeout(flush, limits.lingerMs).unref();
    },
    async close(patienceMs) {
      const deadline = setTimeout(() => expired.abort(), patienceMs);
      closing.abort();
      flush();
      await draining;
      clearTimeout(deadline);
      lose({ count: queue.splice(0).length, cause: "time ran out" });
      return loss;
    },
  };
}

/** A cause never quotes the reply or the address: either may hold a key. */
async function attemptAt(route: Route, batch: readonly CatalogueEvent[], signal: AbortSignal): Promise<Delivery> {
  const count = batch.length;
  try {
    const { status, body, retryAfterMs } = await post(route, route.encode(batch), signal);
    if (status >= 200 && status < 300) {
      if (body.trimStart().startsWith("<")) return { count, cause: "its address leads to a web page" };
      return {
        count: Math.min(route.rejected(body, count), count),
        cause: "it rejected them",
        remark: route.remark?.(body),
      };
    }
    const isPassing = route.retries?.(status) ?? (status === 429 || status >= 500);
    return {
      count,
      cause: `it ${status === 401 || status === 403 ? "refused the credentials" : "answered"} with HTTP ${status}`,
      waitMs: isPassing ? Math.min(Math.max(retryAfterMs, 0), LONGEST_WAIT_MS) : undefined,
      isTooLarge: status === 413,
    };
  } catch (error) {
    const cause = signal.aborted ? "it did not answer in time" : `it cannot be reached (${errnoOf(error)})`;
    return { count, cause, waitMs: 0 };
  }
}
