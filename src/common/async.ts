export type InTurn = <T>(task: () => Promise<T>) => Promise<T>;

/** Starts the tasks that it is given in order, with at most `most()` at once. */
export function createLimiter(most: () => number): InTurn {
  const waiting: (() => void)[] = [];
  let running = 0;
  function startMore(): void {
    for (; running < most() && waiting.length > 0; running++) waiting.shift()?.();
  }
  return (task) => {
    const turn = new Promise<void>((start) => waiting.push(start));
    startMore();
    return turn.then(task).finally(() => {
      running--;
      startMore();
    });
  };
}

/** Runs the tasks that it is given one at a time, in order. */
export const createSerializer = (): InTurn => createLimiter(() => 1);

export interface Deferred<T> {
  readonly promise: Promise<T>;
  readonly resolve: (value: T) => void;
}

export function deferred<T = void>(): Deferred<T> {
  let resolve: (value: T) => void = () => {};
  const promise = new Promise<T>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}

/** Calls `listener` when `signal` aborts, or at once if it has. Returns the way to stop listening. */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  if (signal.aborted) listener();
  else signal.addEventListener("abort", listener, { once: true });
  return () => signal.removeEventListener("abort", listener);
}
