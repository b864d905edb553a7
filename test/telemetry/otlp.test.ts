import { readFileSync } from "node:fs";
import { MessageType, RepeatType, ScalarType } from "@protobuf-ts/runtime";
import { expect, test } from "vitest";
import { openOutlets } from "../../src/telemetry/destinations.js";
import { writeCertificate } from "../support/certificate.js";
import { createSandpit } from "../support/sandpit.js";
import { startServer } from "./services.js";
import { simulate } from "./simulate.js";

const EVENTS = simulate({ specs: { a: {}, b: {} } }, (engine) => {
  engine.work("a b", 5, 1);
  engine.land("a");
  engine.stop("b", "agent");
});

async function deliver(env) {
  const [outlet] = await openOutlets(env);
  outlet.add(EVENTS);
  return outlet.close(60_000);
}

/** A message from `{ name: [number, type] }`, where a type in brackets repeats. */
const type = (fields, oneof) =>
  new MessageType(
    "Message",
    Object.entries(fields).map(([name, [no, of]]) => {
      const [T] = [of].flat();
      const repeat = Array.isArray(of) ? RepeatType.UNPACKED : RepeatType.NO;
      return {
        no,
        name,
        repeat,
        oneof,
        ...(T instanceof MessageType ? { kind: "message", T: () => T } : { kind: "scalar", T }),
      };
    }),
  );
const { STRING, BYTES, INT32, INT64, FIXED64, DOUBLE } = ScalarType;
const value = type({ stringValue: [1, STRING], intValue: [3, INT64], doubleValue: [4, DOUBLE] }, "value");
const attributes = [type({ key: [1, STRING], value: [2, value] })];
const span = type({
  traceId: [1, BYTES],
  spanId: [2, BYTES],
  parentSpanId: [4, BYTES],
  name: [5, STRING],
  kind: [6, INT32],
  startTimeUnixNano: [7, FIXED64],
  endTimeUnixNano: [8, FIXED64],
  attributes: [9, attributes],
  status: [15, type({ message: [2, STRING], code: [3, INT32] })],
});
const scoped = type({ scope: [1, type({ name: [1, STRING], version: [2, STRING] })], spans: [2, [span]] });
const request = type({
  resourceSpans: [1, [type({ resource: [1, type({ attributes: [1, attributes] })], scopeSpans: [2, [scoped]] })]],
});
const reply = type({ partialSuccess: [1, type({ rejectedSpans: [1, INT64], errorMessage: [2, STRING] })] });

test("protobuf holds what JSON does; the forms for traces win; the resource has the user's attributes", async () => {
  const { url, requests } = await startServer(() => [200]);
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: url,
    OTEL_RESOURCE_ATTRIBUTES: "team=a%2Cb%20é, service.name=loses",
    OTEL_SERVICE_NAME: "wins",
  };
  const binary = {
    OTEL_EXPORTER_OTLP_PROTOCOL: "grpc",
    OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: "http/protobuf",
    OTEL_EXPORTER_OTLP_COMPRESSION: "none",
    OTEL_EXPORTER_OTLP_TRACES_COMPRESSION: "gzip",
  };
  expect([await deliver(env), await deliver({ ...env, ...binary })]).toEqual([[], []]);

  const [json, protobuf] = requests;
  expect(protobuf.headers).toMatchObject({ "content-type": "application/x-protobuf", "content-encoding": "gzip" });
  const inHex = (key, item) =>
    /^(trace|span|parentSpan)Id$/.test(key) ? Buffer.from(item, "base64").toString("hex") : item;
  expect(JSON.parse(request.toJsonString(request.fromBinary(protobuf.raw)), inHex)).toEqual(JSON.parse(json.body));
  const { resource } = JSON.parse(json.body).resourceSpans[0];
  expect(Object.fromEntries(resource.attributes.map(({ key, value }) => [key, value.stringValue]))).toMatchObject({
    team: "a,b é",
    "service.name": "wins",
  });
});

test.each([
  ["http/json", "2", /^2 events could not be delivered to OpenTelemetry: it rejected them \("Too old for \*\*\*"\)/],
  [
    "http/protobuf",
    "2",
    /^2 events could not be delivered to OpenTelemetry: it rejected them \("Too old for \*\*\*"\)/,
  ],
  ["http/protobuf", "0", /^OpenTelemetry took all events, but warns: "Too old for \*\*\*"/],
])(
  "a partial success over %s that rejects %s is shown, without the key, and not retried",
  async (protocol, rejectedSpans, warning) => {
    const answer = { partialSuccess: { rejectedSpans, errorMessage: "Too old for hunter2" } };
    const { url, requests } = await startServer(() => [
      200,
      protocol === "http/json" ? answer : Buffer.from(reply.toBinary(answer)),
    ]);
    const env = {
      OTEL_EXPORTER_OTLP_ENDPOINT: url,
      OTEL_EXPORTER_OTLP_PROTOCOL: protocol,
      OTEL_EXPORTER_OTLP_HEADERS: "k=hunter2",
    };
    expect([await deliver(env), requests.length]).toEqual([[expect.stringMatching(warning)], 1]);
  },
);

test("certificates are used in both directions, and a missing one is named", async () => {
  const { top } = createSandpit();
  const { key, cert } = await writeCertificate(top);
  const tls = { key: readFileSync(key), cert: readFileSync(cert), ca: readFileSync(cert), requestCert: true };
  const { url, requests } = await startServer(() => [200], tls);
  const trusting = { OTEL_EXPORTER_OTLP_ENDPOINT: url, OTEL_EXPORTER_OTLP_CERTIFICATE: cert };
  const client = { OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE: cert, OTEL_EXPORTER_OTLP_TRACES_CLIENT_KEY: key };

  expect(await deliver({ ...trusting, ...client, OTEL_EXPORTER_OTLP_CERTIFICATE: `${cert}.gone` })).toEqual([
    expect.stringContaining("OTEL_EXPORTER_OTLP_CERTIFICATE must be the path of a PEM file"),
  ]);
  expect([await deliver({ ...trusting, ...client }), requests.length]).toEqual([[], 1]);
});

test("Axiom is left alone until its limit resets", async () => {
  const resetsAt = Math.ceil(Date.now() / 1000) + 1;
  const { url, requests } = await startServer(() =>
    Date.now() < resetsAt * 1000 - 20 ? [429, "", { "x-ratelimit-reset": resetsAt }] : [200],
  );
  expect(await deliver({ AXIOM_URL: url, AXIOM_TOKEN: "t", AXIOM_DATASET: "d" })).toEqual([]);
  expect(requests.length).toBeLessThan(3);
});
