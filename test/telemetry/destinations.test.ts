import { describe, expect, test } from "vitest";
import { axiom } from "../../src/telemetry/destinations/axiom.js";
import { openOutlets } from "../../src/telemetry/destinations.js";
import { SERVICES, startServer, startService } from "./services.js";
import { simulate } from "./simulate.js";

const EVENTS = simulate({ specs: { a: {}, b: {} }, config: { verify: "true" } }, (engine) => {
  engine.work("a b", 5, 1);
  engine.emit("conflict.found", "a", { paths: ["x.ts"] });
  engine.emit("conflict.resolved", "a", { paths: ["x.ts"] });
  engine.verify("a", true);
  engine.land("a");
  engine.verify("b", false);
  engine.stop("b", "verify");
});

async function deliver(env, events = EVENTS) {
  const outlets = await openOutlets(env);
  for (const outlet of outlets) outlet.add(events);
  return (await Promise.all(outlets.map((outlet) => outlet.close(60_000)))).flat();
}

async function acceptedBy(name, events = EVENTS) {
  const service = await startService(name);
  expect(await deliver(service.env, events)).toEqual([]);
  return service.accepted;
}

describe.each(Object.keys(SERVICES))("%s", (name) => {
  test("takes a large run, in batches within its limits", async () => {
    const one = await acceptedBy(name);
    expect(one.length).toBeGreaterThan(4);
    expect(await acceptedBy(name, Array(120).fill(EVENTS).flat())).toHaveLength(one.length * 120);
  });

  test("gets one warning, with the count, when it rejects part of a batch", async () => {
    const { env, requests } = await startService(name, { turnsDown: 2 });
    expect(await deliver(env)).toEqual([
      expect.stringContaining(`2 events could not be delivered to ${name}: it rejected them.`),
    ]);
    expect(requests).toHaveLength(Object.keys(SERVICES[name].routes).length);
  });

  test("gets nothing from half a configuration, and the warning names what is missing", async () => {
    const { env, requests } = await startService(name);
    const [missing] = Object.keys(env);
    expect(await deliver({ ...env, [missing]: " " })).toEqual([
      expect.stringContaining(`Nothing was sent to ${name}: ${missing} is not set.`),
    ]);
    expect(requests).toEqual([]);
  });
});

test("there is no destination without variables, or with empty ones", async () => {
  expect(await openOutlets({ PATH: "/bin", AXIOM_TOKEN: "", AXIOM_DATASET: "", ARIAL_WORKSTREAM: "a" })).toEqual([]);
});

test("a bad value is named and not shown", async () => {
  const { url, requests } = await startServer(() => [200]);
  const warnings = await deliver({
    TELL_API_KEY: "hunter2",
    TELL_ENDPOINT: "hunter2:8080",
    WIRELOG_API_KEY: "hunter2\nx",
    WIRELOG_HOST: url,
    OTEL_EXPORTER_OTLP_ENDPOINT: url,
    OTEL_EXPORTER_OTLP_HEADERS: "hunter2",
  });
  expect(warnings).toEqual([
    expect.stringMatching(/HEADERS must be a list/),
    expect.stringContaining("WIRELOG_API_KEY must be a key"),
    expect.stringContaining("TELL_API_KEY must be 32 hex digits, and TELL_ENDPOINT must be an address"),
  ]);
  expect([warnings.join().includes("hunter2"), requests]).toEqual([false, []]);
});

test("Axiom gets each event as it is stored, with the time in _time", async () => {
  const accepted = await acceptedBy("Axiom");
  expect(accepted.map(({ _time, ...rest }) => ({ time: _time, ...rest }))).toEqual(EVENTS);
  const urlFor = (AXIOM_URL) => axiom.parse({ AXIOM_TOKEN: "t", AXIOM_DATASET: "d", AXIOM_URL })[0].url.href;
  expect(urlFor(undefined)).toBe("https://api.axiom.co/v1/datasets/d/ingest");
  expect(urlFor("https://eu-central-1.aws.edge.axiom.co")).toBe("https://eu-central-1.aws.edge.axiom.co/v1/ingest/d");
});

test("OpenTelemetry gets one trace: the run, its workstreams, their phases", async () => {
  const spans = await acceptedBy("OpenTelemetry");
  const nameOf = (id) => spans.find(({ spanId }) => spanId === id)?.name;
  expect(new Set(spans.map(({ traceId }) => traceId)).size).toBe(1);
  expect(new Set(spans.map(({ spanId }) => spanId)).size).toBe(spans.length);
  expect(new Set(spans.map(({ name, parentSpanId }) => `${nameOf(parentSpanId) ?? ""}/${name}`))).toEqual(
    new Set(["/run", "run/workstream", "workstream/implement", "workstream/queued", "workstream/verify"]),
  );
  const [a, b] = spans.filter(({ name }) => name === "workstream");
  expect([a.status, b.status]).toEqual([{}, { code: 2, message: "verify" }]);
  expect(BigInt(a.endTimeUnixNano) - BigInt(a.startTimeUnixNano)).toBe(360_000_000_000n);
  expect(a.attributes).toContainEqual({ key: "arial.costUsd", value: { doubleValue: 1 } });
});

test("OpenTelemetry heeds the variables for traces, is not retried after a 500, and can be turned off", async () => {
  const { url, requests } = await startServer(() => [500]);
  const env = { OTEL_EXPORTER_OTLP_ENDPOINT: url, OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${url}/own` };
  const grpc = { OTEL_EXPORTER_OTLP_ENDPOINT: url, OTEL_EXPORTER_OTLP_PROTOCOL: "grpc" };
  expect(await deliver(grpc)).toEqual([expect.stringContaining("does not speak gRPC")]);
  expect(await deliver({ ...grpc, OTEL_SDK_DISABLED: "TRUE" })).toEqual([]);
  expect(await deliver(env)).toEqual([expect.stringContaining("HTTP 500")]);
  expect(requests.map((request) => request.url)).toEqual(["/own"]);
});

test("the others get the names and ids that they index by", async () => {
  const ids = EVENTS.map(({ event, eventId }) => [event, eventId]);
  expect((await acceptedBy("WireLog")).map((item) => [item.event_type, item.insert_id])).toEqual(ids);
  expect((await acceptedBy("bq-analytics")).map(({ row }) => [row.event_name, row.event_id])).toEqual(ids);
  const told = await acceptedBy("Tell");
  expect(told.filter(({ type }) => type).map(({ event, properties }) => [event, properties.eventId])).toEqual(ids);
  expect(told.flatMap(({ message }) => message ?? [])).toEqual(["The workstream b failed", "The run failed"]);
  expect((await acceptedBy("Arial Analytics")).map(({ properties }) => properties.feature_id)).toEqual([
    "run_started",
    "agent_implement",
    "agent_implement",
    "conflict_resolved",
    "verify_passed",
    "workstream_merged",
  ]);
});
