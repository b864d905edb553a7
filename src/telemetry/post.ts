import http, { type IncomingHttpHeaders } from "node:http";
import https from "node:https";
import { VERSION } from "../common/version.js";
import type { Route } from "./route.js";

export interface HttpReply {
  readonly status: number;
  readonly body: string;
  readonly retryAfterMs: number;
}

const SILENCE_MS = 10_000;
const MOST_REPLY_BYTES = 2 ** 20;

/**
 * One request. It follows no redirect, which would take the key elsewhere. This is not `fetch`, which goes on
 * connecting after an abort, and so keeps the process alive for ten seconds.
 */
export function post(
  { url, headers, tls, timeoutMs = SILENCE_MS, decode }: Route,
  content: string | Buffer,
  signal: AbortSignal,
): Promise<HttpReply> {
  return new Promise((resolve, reject) => {
    const request = (url.protocol === "https:" ? https : http).request(url, {
      method: "POST",
      headers: { "content-type": "application/json", "user-agent": `arial/${VERSION}`, ...headers },
      timeout: timeoutMs,
      ...tls,
      signal,
    });
    request.on("error", reject);
    request.on("timeout", () => request.destroy(Object.assign(new Error("No answer"), { code: "ETIMEDOUT" })));
    request.on("response", (response) => {
      const chunks: Buffer[] = [];
      let size = 0;
      response.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size - chunk.length < MOST_REPLY_BYTES) chunks.push(chunk);
      });
      response.on("error", reject).on("end", () => {
        const bytes = Buffer.concat(chunks);
        const body = decode?.(bytes, response.headers["content-type"] ?? "") ?? bytes.toString();
        resolve({
          status: response.statusCode ?? 0,
          body,
          retryAfterMs: waitAskedBy(response.statusCode, response.headers),
        });
      });
    });
    request.end(content);
  });
}

function waitAskedBy(status: number | undefined, headers: IncomingHttpHeaders): number {
  const wait = headers["retry-after"];
  if (wait) return Number(wait) * 1000 || Date.parse(wait) - Date.now() || 0;
  // Axiom names the second at which a limit resets, and does so in every reply.
  const resets = ["x-ratelimit-reset", "x-ingestlimit-reset"].map((name) => Number(headers[name]));
  const resetsAt = status === 429 || status === 430 ? resets.find((seconds) => seconds > 0) : undefined;
  return resetsAt ? resetsAt * 1000 - Date.now() : 0;
}
