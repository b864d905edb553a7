// What a pull request for each spec costs beside one for all: at most 1.5 times as long, and nothing for a merge.
// Usage: npm run bench -- each
import { expect, test } from "vitest";
import { createTeamProject, laneOf } from "../support/each.js";
import { specs } from "../support/project.js";

const IDS = Array.from({ length: 16 }, (_, index) => `spec-${String.fromCharCode(97 + index)}`);
const create = () => createTeamProject(specs(Object.fromEntries(IDS.map((id) => [id, ""]))), "max-open: 0");
const say = (text) => process.stdout.write(`each: ${text}\n`);

test("16 specs take at most 1.5 times as long", { timeout: 1_200_000 }, async () => {
  const times = { one: [], each: [] };
  for (const mode of ["one", "each", "one", "each", "one", "each"]) {
    const project = await create();
    const began = performance.now();
    await project.job({ inputs: { "pull-requests": mode } });
    times[mode].push(performance.now() - began);
    expect(project.hub.pulls).toHaveLength(mode === "one" ? 1 : IDS.length);
  }
  const [one, each] = [times.one, times.each].map((some) => some.sort((a, b) => a - b)[1] / 1000);
  say(`${each.toFixed(1)} s against ${one.toFixed(1)} s, which is ${(each / one).toFixed(2)} times`);
  expect(each / one).toBeLessThanOrEqual(1.5);
});

test("merging them one by one costs no agent call and no push", { timeout: 1_200_000 }, async () => {
  const project = await create();
  const { hub } = project;
  await project.job();
  const heads = new Map(IDS.map((id) => [id, hub.commitOf(laneOf(id))]));
  for (const id of IDS) {
    project.mergePull(project.pullOf(id));
    heads.delete(id);
    const before = hub.apiRequests().length;
    await project.job();
    const count = hub.apiRequests().length - before;
    say(`${count} API requests with ${heads.size} open and ${IDS.length - heads.size} merged`);
    expect.soft(count).toBeLessThanOrEqual(10 + 3 * heads.size);
    expect([...heads.keys()].map((other) => hub.commitOf(laneOf(other)))).toEqual([...heads.values()]);
  }
  expect(project.calls()).toHaveLength(IDS.length);
});
