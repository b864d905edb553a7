import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { assignVariant } from "../../src/engine/plan/choose-agent.js";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";
import { linesOf, SERVICES, startServer, startService } from "./services.js";

const CONFIG = `
verify: test ! -e bad.txt
repairs: 1
experiment:
  name: cheaper
  control: { model: large }
  treatment:
    model: small
  min-effect: 20%
filters:
  trouble: status=failed
`;

/** `a` and `b` conflict, and `bad` never passes. */
const AGENT = `
echo "Private words"; env > "$MEET/env-$ID"
case "$ID $ARIAL_TASK" in
  "a implement") await b; echo a > shared.txt ;;
  "b implement") sign b; landed a; echo b > shared.txt ;;
  "b resolve") echo ab > shared.txt ;;
  *) echo x > "$ID.txt" ;;
esac`;

const insights = async (project, ...args) =>
  JSON.parse((await project.start(["insights", "--json", ...args]).exited).stdout);

test("a run reaches the history and all six destinations, and insights tells what happened", async () => {
  const project = createProject({ ...specs({ a: "", b: "", bad: "model: own" }), ".arial/config.yml": CONFIG });
  const services = await Promise.all(Object.keys(SERVICES).map((name) => startService(name)));
  const env = Object.assign({}, ...services.map((service) => service.env));
  const { code, stderr, report } = await project.run(AGENT, [], { env });

  expect([code, stderr.match(/warning: .*/g), project.git("status", "--porcelain")]).toEqual([1, null, ""]);
  const history = project.read(".arial/events.jsonl");
  const events = linesOf(history);
  expect([events[0].event, events.at(-1).event, events[0].runId]).toEqual(["run.started", "run.ended", report.runId]);
  expect(services[0].accepted.map(({ eventId }) => eventId)).toEqual(events.map(({ eventId }) => eventId));
  for (const { accepted } of services) expect(accepted.length).toBeGreaterThan(5);
  const sent = JSON.stringify(services.map(({ accepted }) => accepted));
  expect(history + sent).not.toMatch(/Private words|The work of|Do a|arial-test-|example\.com/);

  const seen = project.read("../meet/env-a");
  const variant = assignVariant("cheaper", "a");
  expect(seen).toContain(`ARIAL_MODEL=${variant === "control" ? "large" : "small"}\n`);
  expect(seen).not.toContain(env.AXIOM_TOKEN);
  expect(events.find(({ workstream }) => workstream === "a")).toMatchObject({ variant, minEffect: 0.2 });

  const [overview, experiment, csv] = await Promise.all([
    insights(project, "--since", "1d"),
    insights(project, "--experiment", "cheaper"),
    project.arial(["insights", "--where", "trouble", "--by", "model", "--csv"]),
  ]);
  expect(overview).toMatchObject({
    merged: 2,
    failed: 1,
    costUsd: null,
    conflictFiles: [{ file: "shared.txt", workstreams: 1 }],
    largestDrop: { from: "merged", to: "verified", causes: { verify: 1 } },
  });
  expect(overview.firstTryRate).toBeCloseTo(1 / 3);
  expect(experiment.advice).toBe("underpowered");
  expect(experiment.arms.reduce((sum, arm) => sum + arm.workstreams, 0)).toBe(2);
  expect(csv.stdout).toMatch(/^model,workstreams,merged,failed,.*\nown,1,0,1,.*\n$/);
  expect(csv.stderr).toContain("Next: arial insights");
});

test("a silent destination, half a configuration and an unwritable history each get one warning and fail nothing", async () => {
  const project = createProject(specs({ a: "" }));
  mkdirSync(join(project.root, ".arial/events.jsonl"), { recursive: true });
  const silent = await startServer(() => undefined);
  const working = await startService("WireLog");
  const env = { ...SERVICES.Axiom.env(silent.url), ...working.env, TELL_ENDPOINT: silent.url };
  const { code, stderr } = await project.run(undefined, [], { env });

  expect([code, project.landed()]).toEqual([0, ["a"]]);
  expect(stderr.match(/warning: .*/g)).toEqual([
    expect.stringContaining("events.jsonl cannot be written (EISDIR"),
    expect.stringContaining(`${working.accepted.length} events could not be delivered to Axiom: it did not answer`),
    expect.stringContaining("TELL_API_KEY is not set"),
  ]);
  // The request's own time-out would end it after ten seconds and more.
  expect(performance.now() - working.requests.at(-1).at).toBeLessThan(8000);
});

test("an interrupted run is on record, and the next one completes the same workstream", async () => {
  const project = createProject(specs({ a: "" }));
  const service = await startService("Axiom");
  const running = project.start(["run", ...project.agent("echo 1 > a.txt; sign up; await never")], {
    env: service.env,
  });
  await until(() => project.signed("up"));
  running.child.kill("SIGINT");
  expect((await running.exited).code).toBe(130);
  expect(service.accepted.at(-1)).toMatchObject({ event: "run.ended", status: "paused", error: "interrupted" });

  await project.run();
  const report = await insights(project, "--where", "runs=2", "--where", "agentCalls=2");
  expect(report).toMatchObject({ workstreams: 1, merged: 1, firstTryRate: 1 });
});
