import { deferred } from "../../common/async.js";
import { dependentsOf } from "../../specs/graph.js";
import type { Emit } from "../state/events.js";

export type Ending = "done" | "failed" | "waiting" | "paused" | "unstarted";

export interface ScheduledJob {
  readonly id: string;
  readonly needs: readonly string[];
  /** It goes before all others, as does what it needs. */
  readonly isUrgent?: boolean;
}

export interface Schedule<T> {
  /** Settles when nothing runs and nothing more can start. */
  readonly done: Promise<void>;
  /** Starts a task that has ended again, or a new one, once its needs are done. One that is under way is left alone. */
  put(task: T): void;
  /** Keeps the schedule from ending during `work`. Gives nothing if it has ended. */
  keepOpen<R>(work: () => Promise<R>): Promise<R | undefined>;
}

/**
 * Starts each task as soon as its needs are done. `tasks` come after their needs. `perform` gets the length of
 * the longest chain that waits for the task, which is the order in which tasks are best given a worktree.
 */
export function schedule<T extends ScheduledJob>(
  tasks: readonly T[],
  perform: (task: T, priority: number) => Promise<Ending>,
  emit: Emit,
): Schedule<T> {
  const dependents = dependentsOf(tasks);
  const after = (id: string): T[] => dependents.get(id) ?? [];
  const chain = new Map<string, number>();
  const chainOf = ({ id }: T): number => chain.get(id) ?? 0;
  for (const { id, isUrgent } of tasks.toReversed())
    chain.set(id, (isUrgent ? tasks.length : 1) + after(id).reduce((most, next) => Math.max(most, chainOf(next)), 0));

  /** The tasks that are yet to start, each with the needs that it waits for. */
  const unmet = new Map(tasks.map(({ id, needs }) => [id, new Set(needs)]));
  const underWay = new Set<string>();
  const ended = new Map<string, Ending>();
  const blocked = new Set<string>();
  const idle = deferred();
  let busy = 0;

  function start(candidates: readonly T[]): void {
    const ready = candidates.filter(({ id }) => unmet.get(id)?.size === 0 && unmet.delete(id));
    busy += ready.length;
    for (const task of ready.toSorted((a, b) => chainOf(b) - chainOf(a))) {
      underWay.add(task.id);
      void perform(task, chainOf(task)).then((ending) => end(task.id, ending));
    }
    if (busy === 0) idle.resolve();
  }

  function end(id: string, ending: Ending): void {
    busy--;
    underWay.delete(id);
    ended.set(id, ending);
    block(id, ending);
    const freed = ending === "done" ? after(id) : [];
    for (const next of freed) unmet.get(next.id)?.delete(id);
    start(freed);
  }

  function block(cause: string, ending: Ending): void {
    if (ending !== "failed" && ending !== "waiting") return;
    const reached = new Set(after(cause).filter(({ id }) => unmet.get(id)?.has(cause)));
    for (const { id } of reached) {
      if (blocked.has(id) || !unmet.has(id)) continue;
      blocked.add(id);
      const message = `It needs "${cause}", which ${ending === "failed" ? "failed" : "waits for you"}. It starts once that is done.`;
      emit({ type: "stopped", id, error: { code: "blocked", message } });
      for (const next of after(id)) reached.add(next);
    }
  }

  function put(task: T): void {
    const { id, needs } = task;
    if (underWay.has(id)) return;
    ended.delete(id);
    unmet.set(id, new Set(needs.filter((need) => ended.get(need) !== "done")));
    for (const need of needs) dependents.set(need, [...after(need).filter((other) => other.id !== id), task]);
    for (const freed of blocked) emit({ type: "retried", id: freed });
    blocked.clear();
    for (const [other, ending] of ended) block(other, ending);
    start([task]);
  }

  async function keepOpen<R>(work: () => Promise<R>): Promise<R | undefined> {
    if (busy === 0) return undefined;
    busy++;
    return work().finally(() => {
      busy--;
      start([]);
    });
  }

  start(tasks);
  return { done: idle.promise, put, keepOpen };
}
