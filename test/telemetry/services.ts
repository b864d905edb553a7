import http from "node:http";
import https from "node:https";
import { gunzipSync } from "node:zlib";
import { onTestFinished } from "vitest";
import * as z from "zod";

// Stand-ins for the destinations, on loopback. Each refuses what its service would refuse.

/** `answer(request)` gives `[status, body?, headers?]`, or nothing to stay silent. */
export async function startServer(answer, tls) {
  const requests = [];
  const server = (tls ? https : http).createServer(tls ?? {}, async (incoming, response) => {
    const bytes = Buffer.concat(await incoming.toArray());
    const { method, url, headers } = incoming;
    const raw = headers["content-encoding"] === "gzip" ? gunzipSync(bytes) : bytes;
    const request = { method, url, headers, raw, body: String(raw), at: performance.now() };
    requests.push(request);
    const [status, reply = "", more] = (await answer(request)) ?? [];
    if (status)
      response
        .writeHead(status, more)
        .end(typeof reply === "string" || Buffer.isBuffer(reply) ? reply : JSON.stringify(reply));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`, requests };
}

export const linesOf = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

const KEY = "0123456789abcdef0123456789abcdef";
const BEARER = { authorization: `Bearer ${KEY}` };
const JSON_TYPE = { "content-type": "application/json" };
const text = z.string().min(1);
const fields = z.record(z.string(), z.unknown());
const milliseconds = z.int().min(1e12).max(1e13);
const hex = (digits) => z.string().regex(new RegExp(`^[0-9a-f]{${digits}}$`));
const nanoseconds = z.string().regex(/^\d{19}$/);
const attributes = z.array(
  z.strictObject({
    key: text,
    value: z.union([
      z.strictObject({ stringValue: z.string() }),
      z.strictObject({ intValue: z.string().regex(/^\d+$/) }),
      z.strictObject({ doubleValue: z.number() }),
    ]),
  }),
);

const tellRoute = (item) => ({
  headers: { ...BEARER, ...JSON_TYPE },
  items: linesOf,
  most: 10_000,
  item,
  reply: (accepted, bad) =>
    bad.length > 0
      ? [207, { accepted, rejected: bad.length, errors: bad.map((index) => ({ line: index + 1, error: "invalid" })) }]
      : [202, { accepted }],
});

export const SERVICES = {
  Axiom: {
    env: (url) => ({ AXIOM_TOKEN: KEY, AXIOM_DATASET: "team runs", AXIOM_URL: `${url}/` }),
    routes: {
      "/v1/datasets/team%20runs/ingest": {
        headers: { ...BEARER, "content-type": "application/x-ndjson" },
        items: linesOf,
        most: 10_000,
        // Nested objects would each add fields to the dataset.
        item: z
          .object({ _time: z.iso.datetime() })
          .catchall(z.union([text, z.number(), z.boolean(), z.null(), z.array(text)])),
        reply: (ingested, bad) => [
          200,
          { ingested, failed: bad.length, failures: bad.map(() => ({ error: "invalid" })) },
        ],
      },
    },
  },
  OpenTelemetry: {
    env: (url) => ({
      OTEL_EXPORTER_OTLP_ENDPOINT: `${url}/otlp`,
      OTEL_EXPORTER_OTLP_HEADERS: `Authorization=Bearer%20${KEY}, x-team = a%2Cb=`,
    }),
    routes: {
      "/otlp/v1/traces": {
        headers: { ...BEARER, ...JSON_TYPE, "x-team": "a,b=" },
        items(body) {
          const [{ resource, scopeSpans }] = JSON.parse(body).resourceSpans;
          const isNamed = attributes.parse(resource.attributes).some(({ key }) => key === "service.name");
          return isNamed ? scopeSpans.flatMap(({ spans }) => spans) : [];
        },
        most: Number.POSITIVE_INFINITY,
        item: z
          .strictObject({
            traceId: hex(32),
            spanId: hex(16),
            parentSpanId: hex(16).optional(),
            name: text,
            kind: z.int().min(0).max(5),
            startTimeUnixNano: nanoseconds,
            endTimeUnixNano: nanoseconds,
            attributes,
            status: z.strictObject({ code: z.int().max(2).optional(), message: text.optional() }),
          })
          .refine((span) => span.startTimeUnixNano <= span.endTimeUnixNano),
        reply: (_, bad) => [200, bad.length > 0 ? { partialSuccess: { rejectedSpans: String(bad.length) } } : {}],
      },
    },
  },
  WireLog: {
    env: (url) => ({ WIRELOG_API_KEY: KEY, WIRELOG_HOST: url }),
    routes: {
      "/track": {
        headers: { "x-api-key": KEY, ...JSON_TYPE },
        items: (body) => JSON.parse(body).events,
        most: 2000,
        item: z.strictObject({
          event_type: text,
          user_id: text,
          session_id: text,
          time: z.iso.datetime(),
          insert_id: text,
          event_properties: fields,
        }),
        reply: (accepted) => [200, { accepted }],
      },
    },
  },
  Tell: {
    env: (url) => ({ TELL_API_KEY: KEY, TELL_ENDPOINT: url }),
    routes: {
      "/v1/events": tellRoute(
        z.strictObject({
          type: z.literal("track"),
          event: text,
          device_id: z.uuid(),
          session_id: z.uuid(),
          timestamp: milliseconds,
          properties: fields,
        }),
      ),
      "/v1/logs": tellRoute(
        z.strictObject({
          level: z.literal("error"),
          message: text,
          service: text,
          session_id: z.uuid().optional(),
          timestamp: milliseconds,
          data: fields,
        }),
      ),
    },
  },
  "Arial Analytics": {
    env: (url) => ({ ARIAL_WRITE_KEY: KEY, ARIAL_WORKSPACE_ID: "ws_1", ARIAL_EVENTS_HOST: url }),
    routes: {
      "/v1/events": {
        headers: { ...BEARER, ...JSON_TYPE },
        items: (body) => JSON.parse(body).events,
        most: 500,
        item: z.strictObject({
          event: z.literal("feature.used"),
          properties: z.strictObject({
            feature_id: text,
            feature_role: z.literal("core"),
            outcome: z.literal("success"),
          }),
          context: z.strictObject({
            arial_event_id: z.uuid(),
            arial_timestamp: z.iso.datetime(),
            arial_taxonomy_version: z.literal("2.0.0"),
            arial_sdk_version: text,
            arial_workspace_id: z.literal("ws_1"),
            user_id: text.nullable(),
            account_id: text.nullable(),
            anonymous_id: text,
            session_id: text,
            platform: z.literal("server"),
          }),
        }),
        reply: (accepted, bad) => [202, { accepted, rejected: bad.length, errors: bad.map((index) => ({ index })) }],
      },
    },
  },
  "bq-analytics": {
    env: (url) => ({ BQ_ANALYTICS_API_KEY: KEY, BQ_ANALYTICS_URL: `${url}/api/track` }),
    routes: {
      "/api/track": {
        headers: { "x-api-key": KEY, ...JSON_TYPE },
        items: (body) => JSON.parse(body).records,
        most: Number.POSITIVE_INFINITY,
        item: z.strictObject({
          kind: z.literal("event"),
          row: z.strictObject({
            event_id: text,
            ts: z.iso.datetime(),
            event_name: text,
            user_id: text.nullable(),
            anonymous_id: text,
            session_id: text,
            properties: text.refine((json) => typeof JSON.parse(json) === "object"),
          }),
        }),
        reply: (accepted) => [200, { ok: true, accepted }],
      },
    },
  },
};

/** `accepted` collects what passed the service's rules. It turns down the first `turnsDown` of each batch too. */
export async function startService(name, { turnsDown = 0 } = {}) {
  const accepted = [];
  const server = await startServer(({ method, url, headers, body }) => {
    const route = method === "POST" && SERVICES[name].routes[url];
    if (!route) return [404];
    if (Object.entries(route.headers).some(([header, value]) => headers[header] !== value)) return [401];
    const items = route.items(body);
    if (items.length === 0 || items.length > route.most) return [400];
    const bad = items.flatMap((item, index) => (index < turnsDown || !route.item.safeParse(item).success ? index : []));
    accepted.push(...items.filter((_, index) => !bad.includes(index)));
    return route.reply(items.length - bad.length, bad);
  });
  return { ...server, accepted, env: SERVICES[name].env(server.url) };
}
