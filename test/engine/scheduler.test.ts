import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { safeName } from "../../src/common/text.js";
import { schedule } from "../../src/engine/plan/scheduler.js";

const graphs = fc.array(
  fc.record({ needs: fc.uniqueArray(fc.nat(11), { maxLength: 3 }), fails: fc.nat(4).map((n) => n === 0) }),
  { maxLength: 12 },
);

test("in any order of endings, exactly the tasks whose needs are done are running, and the rest end up blocked", async () => {
  const property = fc.asyncProperty(graphs, fc.infiniteStream(fc.nat()), async (graph, choices) => {
    const tasks = graph.map(({ needs, fails }, index) => ({
      id: `${index}`,
      needs: needs.filter((need) => need < index).map(String),
      fails,
    }));
    const [running, ended, blocked] = [new Map(), new Map(), []];
    const { done } = schedule(
      tasks,
      (task) => new Promise((end) => running.set(task, end)),
      ({ id }) => blocked.push(id),
    );
    while (running.size > 0) {
      const ready = tasks.filter(
        ({ id, needs }) => !ended.has(id) && needs.every((need) => ended.get(need) === "done"),
      );
      expect(new Set(running.keys())).toEqual(new Set(ready));
      const task = ready[choices.next().value % ready.length];
      ended.set(task.id, task.fails ? "failed" : "done");
      running.get(task)(ended.get(task.id));
      running.delete(task);
      await setImmediate();
    }
    await done;
    expect([...ended.keys(), ...blocked].sort()).toEqual(tasks.map(({ id }) => id).sort());
  });
  await fc.assert(property, { seed: 1 });
});

test("a retry frees what its failure had blocked", async () => {
  const tasks = [
    { id: "slow", needs: [] },
    { id: "a", needs: [] },
    { id: "b", needs: ["a"] },
  ];
  const [ends, events] = [{}, []];
  const { put } = schedule(
    tasks,
    ({ id }) => new Promise((end) => (ends[id] = end)),
    ({ type, id }) => events.push(`${type} ${id}`),
  );
  put(tasks[1]);
  ends.a("failed");
  await setImmediate();
  put(tasks[1]);
  ends.a("done");
  await setImmediate();
  expect([events, Object.keys(ends)]).toEqual([
    ["stopped b", "retried b"],
    ["a", "slow", "b"],
  ]);
});

test("any id gives a name that is safe in a ref and a file name", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary", maxLength: 300 }), (id) =>
      /^[a-z0-9][a-z0-9-]{0,47}-[0-9a-f]{6,12}$/.test(safeName(id, id)),
    ),
    { seed: 1 },
  );
});
