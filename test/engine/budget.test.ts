import fc from "fast-check";
import { expect, test } from "vitest";
import { createBudget } from "../../src/engine/agent-calls/budget.js";

const never = new AbortController().signal;

test("agents stop only when the budget is spent, and overshoot it by at most a request each", async () => {
  const requests = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1, maxLength: 20 });
  const agents = fc.array(requests, { minLength: 1, maxLength: 8 });
  const property = fc.asyncProperty(
    fc.scheduler(),
    agents,
    fc.integer({ min: 1, max: 900 }),
    async (order, plans, total) => {
      let [spent, working] = [0, plans.length];
      const budget = createBudget(total, () => working);
      async function work(plan) {
        const left = [...plan];
        for (let share = await budget.draw(never); share; share = left.length > 0 && (await budget.draw(never))) {
          let own = 0;
          while (own < share.usd && left.length > 0) own += await order.schedule(Promise.resolve(left.shift()));
          spent += own;
          share.settle(own);
        }
        working--;
        return left.length === 0;
      }
      const finished = await order.waitFor(Promise.all(plans.map(work)));
      if (finished.includes(false)) expect(spent).toBeGreaterThanOrEqual(total);
      expect(spent).toBeLessThanOrEqual(total + plans.reduce((sum, plan) => sum + Math.max(...plan), 0));
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 200 });
});

test("an agent that waits for money can be stopped", async () => {
  const budget = createBudget(1, () => 1);
  expect((await budget.draw(never)).usd).toBe(1);
  const stop = new AbortController();
  const waiting = budget.draw(stop.signal);
  stop.abort();
  expect(await waiting).toBeUndefined();
});
