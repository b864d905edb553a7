import { BinaryReader, BinaryWriter, WireType } from "@protobuf-ts/runtime";
import type { Attribute, ResourceSpans, Span } from "./spans.js";

// The few messages of OTLP's trace service that Arial needs. The numbers are those of the fields in its .proto files.

type Field = (writer: BinaryWriter) => unknown;

function message(...fields: Field[]): Uint8Array {
  const writer = new BinaryWriter();
  for (const field of fields) field(writer);
  return writer.finish();
}

const bytes =
  (number: number, value: Uint8Array): Field =>
  (writer) =>
    writer.tag(number, WireType.LengthDelimited).bytes(value);
const text = (number: number, value = ""): Field => bytes(number, Buffer.from(value));
const id = (number: number, hex = ""): Field => bytes(number, Buffer.from(hex, "hex"));
const integer =
  (number: number, value: string | number = 0): Field =>
  (writer) =>
    writer.tag(number, WireType.Varint).int64(value);
const time =
  (number: number, value: string): Field =>
  (writer) =>
    writer.tag(number, WireType.Bit64).fixed64(value);

function anyValue({ stringValue, intValue, doubleValue }: Attribute["value"]): Field {
  if (doubleValue !== undefined) return (writer) => writer.tag(4, WireType.Bit64).double(doubleValue);
  return intValue === undefined ? text(1, stringValue) : integer(3, intValue);
}

const attributes = (number: number, list: readonly Attribute[]): Field[] =>
  list.map(({ key, value }) => bytes(number, message(text(1, key), bytes(2, message(anyValue(value))))));

const span = (it: Span): Uint8Array =>
  message(
    id(1, it.traceId),
    id(2, it.spanId),
    ...(it.parentSpanId ? [id(4, it.parentSpanId)] : []),
    text(5, it.name),
    integer(6, it.kind),
    time(7, it.startTimeUnixNano),
    time(8, it.endTimeUnixNano),
    ...attributes(9, it.attributes),
    bytes(15, message(text(2, it.status.message), integer(3, it.status.code))),
  );

export function encodeRequest({ resource, scopeSpans }: ResourceSpans): Buffer {
  const scoped = scopeSpans.map(({ scope, spans }) =>
    bytes(
      2,
      message(bytes(1, message(text(1, scope.name), text(2, scope.version))), ...spans.map((it) => bytes(2, span(it)))),
    ),
  );
  return Buffer.from(message(bytes(1, message(bytes(1, message(...attributes(1, resource.attributes))), ...scoped))));
}

/** The reply as JSON would have it. What is not protobuf is left as it is. */
export function decodeReply(reply: Buffer): string {
  try {
    const fields = fieldsOf(fieldsOf(reply).get(1)?.bytes() ?? new Uint8Array());
    const partialSuccess = { rejectedSpans: fields.get(1)?.int64().toString(), errorMessage: fields.get(2)?.string() };
    return JSON.stringify({ partialSuccess });
  } catch {
    return reply.toString();
  }
}

function fieldsOf(encoded: Uint8Array): Map<number, BinaryReader> {
  const reader = new BinaryReader(encoded);
  const fields = new Map<number, BinaryReader>();
  while (reader.pos < reader.len) {
    const [number, type] = reader.tag();
    fields.set(number, new BinaryReader(reader.skip(type)));
  }
  return fields;
}
