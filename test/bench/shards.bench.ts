// 500 specs over 50 shards, each job a process of its own in its own checkout. It prints what the merge job takes.
// Usage: npm run bench -- shards
import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import { specs } from "../support/project.js";
import { shardedRun } from "../support/shards.js";
import { createHostedProject } from "../support/workflow.js";

const [SPECS, SHARDS] = [500, 50];

test(`${SPECS} specs over ${SHARDS} shards`, async () => {
  const ids = Array.from({ length: SPECS }, (_, index) => `t${String(index).padStart(4, "0")}`);
  const project = await createHostedProject(specs(Object.fromEntries(ids.map((id) => [id, ""]))));
  const { hub } = project;
  const jobs = shardedRun(project);
  const { matrix } = await jobs.plan({ runners: SHARDS });
  expect(matrix).toHaveLength(SHARDS);
  const runner = async () => {
    for (let shard = matrix.pop(); shard; shard = matrix.pop()) expect((await jobs.work(shard)).code).toBe(0);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, runner));

  const [before, apiBefore, started] = [hub.requests.length, hub.apiRequests().length, performance.now()];
  const merged = await jobs.merge();
  const seconds = (performance.now() - started) / 1000;
  const pushes = hub.requests.slice(before).filter(({ path }) => path.endsWith("/git-receive-pack")).length;
  const api = hub.apiRequests().length;
  process.stdout.write(
    `shards: the merge job took ${seconds.toFixed(1)} s, ${api - apiBefore} API requests and ${pushes} pushes; all jobs made ${api} API requests\n`,
  );
  expect([merged.code, project.pushed().sort(), project.calls().length]).toEqual([0, ids, SPECS]);
  expect(api).toBeLessThan(100);
});
