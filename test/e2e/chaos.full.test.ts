import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";

// `npm run chaos` runs 200 rounds.
const ROUNDS = Number(process.env.CHAOS_ROUNDS ?? 4);
const FRONTS = { a: "", b: "", c: "needs: a", d: "", e: "needs: [b, c]" };
const IDS = Object.keys(FRONTS);

// It can be run again on its own partial work, as a model can. `b` and `d` conflict, and `c` needs a repair.
const AGENT = `case $ARIAL_TASK in
  implement) echo $ID > $ID.txt; [ $ID != a ] || { git add -A; git commit -qm own; }; [ $ID != c ] || touch flaw
    case $ID in b|d) grep -q $ID list || echo $ID >> list;; esac;;
  resolve) sed -i '/^[<=>]/d' list;;
  repair) rm -f flaw;;
esac`;
const FLAGS = ["--parallel", "3", "--verify", "test ! -e flaw"];
/** An undisturbed run prints about this many lines. Counting them spreads the kills over a run on any machine. */
const LOG_LINES = 26;

const moments = fc.sample(fc.noBias(fc.record({ line: fc.nat(LOG_LINES), ms: fc.nat(150) })), {
  seed: 5,
  numRuns: ROUNDS,
});

test.each(moments)("killed $ms ms after line $line, a run is completed by the next", async ({ line, ms }) => {
  const project = createProject({ ...specs(FRONTS), list: "" });
  const run = project.start(["run", ...project.agent(AGENT), ...FLAGS]);
  await until(() => run.output.stdout.split("\n").length > line || run.child.exitCode !== null);
  await sleep(ms);
  run.child.kill("SIGKILL");
  const { stdout } = await run.exited;
  const calls = project.calls().length;

  const { code, stderr } = await project.run(AGENT, FLAGS);
  expect(code, stderr).toBe(0);
  expect(project.landed().sort()).toEqual(IDS);
  expect(IDS.map((id) => project.read(`${id}.txt`).trim())).toEqual(IDS);
  expect(project.read("list").split("\n").sort().join("")).toBe("bd");
  for (const id of IDS.filter((finished) => stdout.includes(`${finished}: agent finished`))) {
    expect(project.calls().slice(calls)).not.toContain(`${id} implement`);
  }
  expect([project.git("fsck", "--no-dangling", "--strict"), project.git("status", "--porcelain")]).toEqual(["", ""]);
  expect([project.branches(), project.worktrees().length]).toEqual([["main"], 1]);
});
