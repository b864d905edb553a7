import { deferred } from "../../common/async.js";
import { dependentsOf } from "../../specs/graph.js";
import type { Emit } from "../state/events.js";
import type { Ending } from "../workstream/workstream.js";

interface ScheduledJob {
  readonly id: string;
  readonly needs: readonly string[];
}

export interface Schedule {
  /** Settles when nothing runs and nothing more can start. */
  readonly done: Promise<void>;
  /** Starts a task again that failed or was paused. False if it is not one, or the schedule has ended. */
  retry(id: string): boolean;
}

/**
 * Starts each task as soon as its needs are done. `tasks` come after their needs. `perform` gets the length of
 * the longest chain that waits for the task, which is the order in which tasks are best given a worktree.
 */
export function schedule<T extends ScheduledJob>(
  tasks: readonly T[],
  perform: (task: T, priority: number) => Promise<Ending>,
  emit: Emit,
): Schedule {
  const byId = new Map(tasks.map((task) => [task.id, task]));
  const dependents = dependentsOf(tasks);
  const after = (id: string): T[] => dependents.get(id) ?? [];
  const chain = new Map<string, number>();
  const chainOf = ({ id }: T): number => chain.get(id) ?? 0;
  for (const { id } of tasks.toReversed())
    chain.set(id, 1 + after(id).reduce((most, next) => Math.max(most, chainOf(next)), 0));

  const unmet = new Map(tasks.map(({ id, needs }) => [id, needs.length]));
  const stopped = new Map<string, Ending>();
  const blocked = new Set<string>();
  const idle = deferred();
  let running = 0;

  function start(ready: readonly T[]): void {
    running += ready.length;
    for (const task of ready.toSorted((a, b) => chainOf(b) - chainOf(a))) {
      void perform(task, chainOf(task)).then((ending) => end(task.id, ending));
    }
    if (running === 0) idle.resolve();
  }

  function end(id: string, ending: Ending): void {
    running--;
    if (ending !== "done") stopped.set(id, ending);
    if (ending === "failed") block(id);
    const freed = ending === "done" ? after(id) : [];
    for (const next of freed) unmet.set(next.id, (unmet.get(next.id) ?? 0) - 1);
    start(freed.filter((next) => unmet.get(next.id) === 0));
  }

  function block(failed: string): void {
    const reached = new Set(after(failed));
    for (const { id } of reached) {
      if (blocked.has(id)) continue;
      blocked.add(id);
      const message = `It needs "${failed}", which failed. It starts once that is done.`;
      emit({ type: "stopped", id, error: { code: "blocked", message } });
      for (const next of after(id)) reached.add(next);
    }
  }

  function retry(id: string): boolean {
    const task = byId.get(id);
    if (!task || running === 0 || !stopped.delete(id)) return false;
    for (const freed of [id, ...blocked]) emit({ type: "retried", id: freed });
    blocked.clear();
    for (const [other, ending] of stopped) if (ending === "failed") block(other);
    start([task]);
    return true;
  }

  start(tasks.filter(({ needs }) => needs.length === 0));
  return { done: idle.promise, retry };
}
