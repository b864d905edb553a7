import { readFileSync } from "node:fs";
import { unescape as percentDecode } from "node:querystring";
import { gzipSync } from "node:zlib";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { VERSION } from "../../common/version.js";
import { oneOf, textAs } from "../../settings/values.js";
import { decodeReply, encodeRequest } from "../otlp/protobuf.js";
import { attributesOf, endsSpan, spanOf } from "../otlp/spans.js";
import { address, below, type Route } from "../route.js";

const pairsLike = (pair: RegExp) =>
  textAs("a list such as name=value,name=value", (text) => {
    const pairs = text
      .split(",")
      .filter((entry) => entry.trim())
      .map((entry) => pair.exec(percentDecode(entry)));
    return pairs.includes(null) ? undefined : pairs.map((found) => [found?.[1] ?? "", found?.[2] ?? ""] as const);
  });

const pem = textAs("the path of a PEM file", (path) => {
  try {
    const text = readFileSync(path, "utf8");
    return text.includes("-----BEGIN ") ? text : undefined;
  } catch {
    return undefined;
  }
});

const [GENERAL, FOR_TRACES] = ["OTEL_EXPORTER_OTLP_", "OTEL_EXPORTER_OTLP_TRACES_"];
const protocol = textAs("http/json or http/protobuf, since Arial does not speak gRPC", (text) =>
  /^http\/(json|protobuf)$/i.test(text) ? text.toLowerCase() : undefined,
);
// Short input: variables that the user set.
const headers = pairsLike(/^\s*([\w.-]+)\s*=\s*([ -~]*?)\s*$/);
const attributes = pairsLike(/^\s*([^=\s][^=]*?)\s*=\s*(.*?)\s*$/s);
const milliseconds = textAs("a number of milliseconds", (text) => (/^\d{1,9}$/.test(text) ? Number(text) : undefined));

/** JSON writes a 64-bit number as text. */
const reply = z.object({
  partialSuccess: z.object({
    rejectedSpans: z.coerce.number().catch(0),
    errorMessage: z.string().optional().catch(undefined),
  }),
});

export const openTelemetry = z.record(z.string(), z.string()).transform((env, context): Route[] => {
  const exporters = env.OTEL_TRACES_EXPORTER?.toLowerCase().match(/[^\s,]+/g) ?? ["otlp"];
  if (env.OTEL_SDK_DISABLED?.toLowerCase() === "true" || !exporters.includes("otlp")) return [];

  function read<T>(variable: string, schema: z.ZodType<T>): T | undefined {
    const input = env[variable];
    const { data, error } = schema.optional().safeParse(input);
    if (error) context.issues.push({ code: "custom", path: [variable], input, message: error.issues[0]?.message });
    return data;
  }
  /** The form for traces wins, and the general one is then not looked at. */
  const option = <T>(name: string, schema: z.ZodType<T>) =>
    read((FOR_TRACES + name in env ? FOR_TRACES : GENERAL) + name, schema);

  const isForTraces = `${FOR_TRACES}ENDPOINT` in env;
  if (!isForTraces && !env[`${GENERAL}ENDPOINT`]) {
    context.issues.push({ code: "custom", path: [`${GENERAL}ENDPOINT`], input: undefined });
  }
  const endpoint = option("ENDPOINT", address);
  // With an endpoint of their own, traces need not share the others' gRPC.
  const isApart = isForTraces && !env[`${FOR_TRACES}PROTOCOL`] && env[`${GENERAL}PROTOCOL`] === "grpc";
  const isProtobuf = !isApart && option("PROTOCOL", protocol) === "http/protobuf";
  const isZipped = option("COMPRESSION", oneOf(["gzip", "none"])) === "gzip";
  const given = Object.fromEntries(
    option("HEADERS", headers)?.map(([name, value]) => [name.toLowerCase(), value]) ?? [],
  );
  const tls = {
    ca: option("CERTIFICATE", pem),
    cert: option("CLIENT_CERTIFICATE", pem),
    key: option("CLIENT_KEY", pem),
  };
  const timeoutMs = option("TIMEOUT", milliseconds);
  const resource = {
    attributes: attributesOf({
      "service.name": "arial",
      "service.version": VERSION,
      ...Object.fromEntries(read("OTEL_RESOURCE_ATTRIBUTES", attributes) ?? []),
      ...(env.OTEL_SERVICE_NAME && { "service.name": env.OTEL_SERVICE_NAME }),
    }),
  };
  if (!endpoint) return z.NEVER;
  return [
    {
      url: isForTraces ? endpoint : below(endpoint, "/v1/traces"),
      headers: {
        ...given,
        ...(isProtobuf && { "content-type": "application/x-protobuf" }),
        ...(isZipped && { "content-encoding": "gzip" }),
      },
      tls,
      timeoutMs,
      takes: endsSpan,
      encode(events) {
        const spans = events.filter(endsSpan).map(spanOf);
        const all = { resource, scopeSpans: [{ scope: { name: "arial", version: VERSION }, spans }] };
        const body = isProtobuf ? encodeRequest(all) : JSON.stringify({ resourceSpans: [all] });
        return isZipped ? gzipSync(body) : body;
      },
      decode: (body, type) => (isProtobuf && !/json|html/.test(type) ? decodeReply(body) : body.toString()),
      rejected: (body) => parseJson(body, reply)?.partialSuccess.rejectedSpans ?? 0,
      remark: (body) => parseJson(body, reply)?.partialSuccess.errorMessage,
      retries: (status) => [429, 502, 503, 504].includes(status),
    },
  ];
});
