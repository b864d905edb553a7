import { sha256 } from "../../common/text.js";
import type { CatalogueEvent, EventNamed } from "../catalogue.js";
import { isFailure, propertiesOf } from "../route.js";

// Spans as OTLP writes them in JSON: ids in hex, and 64-bit numbers as text.

export interface Attribute {
  readonly key: string;
  readonly value: { readonly stringValue?: string; readonly intValue?: string; readonly doubleValue?: number };
}

export interface Span {
  readonly traceId: string;
  readonly spanId: string;
  readonly parentSpanId?: string;
  readonly name: string;
  readonly kind: number;
  readonly startTimeUnixNano: string;
  readonly endTimeUnixNano: string;
  readonly attributes: readonly Attribute[];
  readonly status: { readonly code?: number; readonly message?: string };
}

export interface ResourceSpans {
  readonly resource: { readonly attributes: readonly Attribute[] };
  readonly scopeSpans: readonly {
    readonly scope: { readonly name: string; readonly version: string };
    readonly spans: readonly Span[];
  }[];
}

type SpanEnd = EventNamed<"run.ended" | "workstream.ended" | "phase.ended">;

export const endsSpan = (event: CatalogueEvent): event is SpanEnd =>
  event.event === "run.ended" || event.event === "workstream.ended" || event.event === "phase.ended";

const INTERNAL = 1;
const ERROR = 2;

export function spanOf(event: SpanEnd): Span {
  const endedAt = Date.parse(event.time);
  const nanoseconds = (ms: number): string => `${Math.round(ms)}000000`;
  return {
    traceId: sha256(event.runId).slice(0, 32),
    ...placeOf(event),
    kind: INTERNAL,
    startTimeUnixNano: nanoseconds(endedAt - event.durationMs),
    endTimeUnixNano: nanoseconds(endedAt),
    attributes: attributesOf(propertiesOf(event), "arial."),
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

export function attributesOf(values: object, prefix = ""): Attribute[] {
  const typed = (name: string, value: unknown) => {
    if (typeof value !== "number") return { stringValue: String(value) };
    // A cost of exactly one dollar must not change the attribute's type.
    return Number.isInteger(value) && name !== "costUsd" ? { intValue: String(value) } : { doubleValue: value };
  };
  return Object.entries(values)
    .filter(([, value]) => value != null)
    .map(([name, value]) => ({ key: prefix + name, value: typed(name, value) }));
}
