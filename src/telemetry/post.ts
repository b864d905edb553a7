import http from "node:http";
import https from "node:https";
import { VERSION } from "../common/version.js";
import type { Route } from "./route.js";

export interface HttpReply {
  readonly status: number;
  readonly body: string;
  readonly retryAfterMs: number;
}

const SILENCE_MS = 10_000;
const MOST_REPLY_CHARS = 2 ** 20;

/**
 * One request. It follows no redirect, which would take the key elsewhere. This is not `fetch`, which goes on
 * connecting after an abort, and so keeps the process alive for ten seconds.
 */
export function post({ url, headers }: Route, content: string | Buffer, signal: AbortSignal): Promise<HttpReply> {
  return new Promise((resolve, reject) => {
    const request = (url.protocol === "https:" ? https : http).request(url, {
      method: "POST",
      headers: { "content-type": "application/json", "user-agent": `arial/${VERSION}`, ...headers },
      timeout: SILENCE_MS,
      signal,
    });
    request.on("error", reject);
    request.on("timeout", () => request.destroy(Object.assign(new Error("No answer"), { code: "ETIMEDOUT" })));
    request.on("response", (response) => {
      const wait = response.headers["retry-after"];
      const retryAfterMs = Number(wait) * 1000 || Date.parse(wait ?? "") - Date.now() || 0;
      let body = "";
      response.setEncoding("utf8").on("data", (text: string) => {
        if (body.length < MOST_REPLY_CHARS) body += text;
      });
      response.on("error", reject).on("end", () => resolve({ status: response.statusCode ?? 0, body, retryAfterMs }));
    });
    request.end(content);
  });
}
