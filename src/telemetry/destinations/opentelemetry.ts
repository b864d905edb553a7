import { unescape as percentDecode } from "node:querystring";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { sha256 } from "../../common/text.js";
import { VERSION } from "../../common/version.js";
import { textAs } from "../../settings/values.js";
import type { CatalogueEvent, EventNamed } from "../catalogue.js";
import { address, below, isFailure, propertiesOf, type Route } from "../route.js";

const headers = textAs("a list such as name=value,name=value", (text) => {
  const pairs = text
    .split(",")
    .filter((pair) => pair.trim())
    .map((pair) => /^\s*([\w.-]+)\s*=\s*([ -~]*?)\s*$/.exec(percentDecode(pair)));
  if (pairs.includes(null)) return undefined;
  return Object.fromEntries(pairs.map((pair) => [pair?.[1]?.toLowerCase() ?? "", pair?.[2] ?? ""]));
});

/** JSON writes a 64-bit number as text. */
const reply = z.object({ partialSuccess: z.object({ rejectedSpans: z.coerce.number() }) });

export const openTelemetry = z
  .object({
    OTEL_EXPORTER_OTLP_ENDPOINT: address.optional(),
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: address.optional(),
    OTEL_EXPORTER_OTLP_HEADERS: headers.optional(),
    OTEL_EXPORTER_OTLP_TRACES_HEADERS: headers.optional(),
    OTEL_EXPORTER_OTLP_PROTOCOL: z.string().optional(),
    OTEL_SERVICE_NAME: z.string().default("arial"),
    OTEL_SDK_DISABLED: z.string().optional(),
    OTEL_TRACES_EXPORTER: z.string().optional(),
  })
  .transform((env, context): Route[] => {
    if (env.OTEL_SDK_DISABLED?.toLowerCase() === "true" || env.OTEL_TRACES_EXPORTER === "none") return [];
    const base = env.OTEL_EXPORTER_OTLP_ENDPOINT;
    const url = env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ?? (base && below(base, "/v1/traces"));
    const refuse = (variable: keyof typeof env, message?: string) => {
      context.issues.push({ code: "custom", path: [variable], input: env[variable], message });
      return z.NEVER;
    };
    if (!url) return refuse("OTEL_EXPORTER_OTLP_ENDPOINT");
    if (url !== env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT && env.OTEL_EXPORTER_OTLP_PROTOCOL === "grpc") {
      return refuse("OTEL_EXPORTER_OTLP_PROTOCOL", "http/json or http/protobuf, since Arial does not speak gRPC");
    }
    const resource = { attributes: attributesOf({ name: env.OTEL_SERVICE_NAME, version: VERSION }, "service") };
    const scope = { name: "arial", version: VERSION };
    return [
      {
        url,
        headers: env.OTEL_EXPORTER_OTLP_TRACES_HEADERS ?? env.OTEL_EXPORTER_OTLP_HEADERS ?? {},
        takes: endsSpan,
        encode: (events) =>
          JSON.stringify({
            resourceSpans: [{ resource, scopeSpans: [{ scope, spans: events.filter(endsSpan).map(spanOf) }] }],
          }),
        rejected: (body) => parseJson(body, reply)?.partialSuccess.rejectedSpans ?? 0,
        retries: (status) => [429, 502, 503, 504].includes(status),
      },
    ];
  });

type SpanEnd = EventNamed<"run.ended" | "workstream.ended" | "phase.ended">;

const endsSpan = (event: CatalogueEvent): event is SpanEnd =>
  event.event === "run.ended" || event.event === "workstream.ended" || event.event === "phase.ended";

const INTERNAL = 1;
const ERROR = 2;

function spanOf(event: SpanEnd) {
  const endedAt = Date.parse(event.time);
  const nanoseconds = (ms: number): string => `${Math.round(ms)}000000`;
  return {
    traceId: sha256(event.runId).slice(0, 32),
    ...placeOf(event),
    kind: INTERNAL,
    startTimeUnixNano: nanoseconds(endedAt - event.durationMs),
    endTimeUnixNano: nanoseconds(endedAt),
    attributes: attributesOf(propertiesOf(event), "arial"),
    status: isFailure(event) && "error" in event ? { code: ERROR, message: event.error ?? "failed" } : {},
  };
}

/** A span is sent before its parent has ended, so ids follow from what both know. */
function placeOf(event: SpanEnd) {
  const idOf = (...parts: unknown[]): string => sha256([event.runId, ...parts].join()).slice(-16);
  if (event.event === "run.ended") return { name: "run", spanId: idOf() };
  const workstream = idOf(event.workstreamKey, event.retries);
  return event.event === "workstream.ended"
    ? { name: "workstream", spanId: workstream, parentSpanId: idOf() }
    : { name: event.phase, spanId: idOf(event.eventId), parentSpanId: workstream };
}

function attributesOf(values: object, prefix: string) {
  const typed = (name: string, value: unknown) => {
    if (typeof value !== "number") return { stringValue: String(value) };
    // A cost of exactly one dollar must not change the attribute's type.
    return Number.isInteger(value) && name !== "costUsd" ? { intValue: String(value) } : { doubleValue: value };
  };
  return Object.entries(values)
    .filter(([, value]) => value != null)
    .map(([name, value]) => ({ key: `${prefix}.${name}`, value: typed(name, value) }));
}
