import { setTimeout as sleep } from "node:timers/promises";
import { defaults } from "@actions/github/lib/utils";
import { Octokit } from "@octokit/rest";
import * as z from "zod";
import { fail, messageOf, ok, type Result } from "../common/result.js";
import { type Outlook, type Patience, retry } from "../common/retry.js";
import { clip } from "../common/text.js";
import { VERSION } from "../common/version.js";
import { CHECK_THE_TOKEN } from "./forge.js";

export interface Connection {
  readonly apiUrl: string;
  readonly serverUrl: string;
  readonly owner: string;
  readonly repo: string;
  readonly token: string;
  /** Is told of long waits. */
  readonly say: (text: string) => void;
  /** No wait for a rate limit goes past this many milliseconds from now. */
  readonly deadlineMs?: number;
  /** Once it is aborted, each call is made only once. */
  readonly signal?: AbortSignal;
}

/** What sets one forge's HTTP apart. */
export interface Dialect {
  readonly name: string;
  /** Asks for the largest page. */
  readonly pageSize: Readonly<Record<string, number>>;
  /** What the forge calls one of GitHub's permissions. */
  readonly permissionFor: (permission: string) => string;
}

type Page = { readonly data: unknown; readonly headers: Readonly<Record<string, string | number | undefined>> };

/** The HTTP side of one repository. */
export interface Client {
  readonly name: string;
  readonly api: Octokit;
  /** For an address that the API has handed out. It carries no token. */
  readonly anonymous: Octokit;
  /** To spread into a request. */
  readonly at: { readonly owner: string; readonly repo: string };
  readonly webUrl: string;
  readonly patience: Patience;
  /** Gives what `request` does, with retries, or what it threw last. */
  persist<T>(request: (isAgain: boolean) => Promise<T>): Promise<Result<T, unknown>>;
  /** The same, but a failure says that Arial cannot do `what`, and why. That takes `permission`. */
  ask<T>(what: string, permission: string, request: (isAgain: boolean) => Promise<T>): Promise<Result<T>>;
  /** Reads pages until there are no more, or it has `most` items. */
  list<T>(schema: z.ZodType<T[]>, request: (paging: { page: number }) => Promise<Page>, most?: number): Promise<T[]>;
}

const silent = (): void => {};

export function createClient(connection: Connection, { name, pageSize, permissionFor }: Dialect): Client {
  const { apiUrl, serverUrl, owner, repo, token, say, deadlineMs, signal } = connection;
  const patience = {
    signal,
    endsAt: deadlineMs ? performance.now() + deadlineMs : undefined,
    onRateLimit: (text: string) => say(`${name}'s rate limit is reached. ${text}`),
  };
  const options = {
    baseUrl: apiUrl.replace(/\/$/, ""),
    userAgent: `arial/${VERSION}`,
    request: { fetch: fetchWhole },
    log: { debug: silent, info: silent, warn: silent, error: silent },
  };
  const api = new Octokit({ ...options, auth: token });
  api.hook.before("request", pacer());
  const persist: Client["persist"] = (request) =>
    retry((isAgain) => request(isAgain).then((value) => ok(value), fail<unknown>), outlookOf, patience);
  return {
    name,
    patience,
    api,
    anonymous: new Octokit(options),
    at: { owner, repo },
    webUrl: `${serverUrl.replace(/\/$/, "")}/${owner}/${repo}`,
    persist,
    async ask(what, permission, request) {
      const result = await persist(request);
      if (result.ok) return result;
      if (isNoApi(result.error, apiUrl)) return fail(`Arial cannot ${what}: there is no API at ${apiUrl}. ${API_URLS}`);
      return fail(
        `Arial cannot ${what}: ${causeOf(result.error)}. ${adviceFor(result.error, name, permissionFor(permission))}`,
      );
    },
    async list(schema, request, most = Number.POSITIVE_INFINITY) {
      const items = [];
      for (let page = 1; ; page++) {
        const { data, headers } = await request({ page, ...pageSize });
        const more = schema.parse(data);
        items.push(...more);
        const isShort = more.length > 0 && items.length < Number(headers["x-total-count"]);
        if (items.length >= most || !(isShort || String(headers.link).includes('rel="next"'))) return items;
      }
    },
  };
}

const REQUEST_PATIENCE_MS = 60_000;
// Node's own fetch passes by the proxy that https_proxy names.
const fetchByProxy: typeof fetch = defaults.request?.fetch ?? fetch;

/** Octokit takes a reply that breaks off for an empty one. This makes it a failure, as it does one that never ends. */
async function fetchWhole(url: string, init: RequestInit): Promise<Response> {
  const response = await fetchByProxy(url, {
    ...init,
    signal: init.signal ?? AbortSignal.timeout(REQUEST_PATIENCE_MS),
  });
  const body = await response.arrayBuffer().catch(() => Promise.reject(new Error("the reply was cut off")));
  const { status, statusText, headers } = response;
  return new Response(body.byteLength > 0 ? body : null, { status, statusText, headers: [...headers] });
}

/** GitHub allows 80 requests a minute that make content. */
const MOST_WRITES_A_MINUTE = 75;

function pacer(): (request: { method: string }) => Promise<void> {
  const times: number[] = [];
  return async ({ method }) => {
    if (method === "GET") return;
    const waitMs = Math.max(0, (times.at(-MOST_WRITES_A_MINUTE) ?? -60_000) + 60_000 - performance.now());
    times.push(performance.now() + waitMs);
    if (waitMs > 0) await sleep(waitMs);
  };
}

const errorSchema = z.object({
  status: z.number().optional(),
  /** Set by a forge's own code, where it knows better than the status. */
  mayPass: z.boolean().optional(),
  request: z.object({ url: z.string() }).optional().catch(undefined),
  response: z.object({ headers: z.record(z.string(), z.unknown()).default({}) }).optional(),
});

export const statusOf = (error: unknown): number | undefined => errorSchema.safeParse(error).data?.status;

/** For `catch`: where the status is one of these, there is no such thing. Any other failure stays one. */
export const noneOn =
  (...statuses: number[]) =>
  (error: unknown): undefined => {
    if (!statuses.includes(statusOf(error) ?? 0) || isRateLimit(error)) throw error;
  };

const headersOf = (error: unknown): Record<string, unknown> =>
  errorSchema.safeParse(error).data?.response?.headers ?? {};

/** GitHub answers a rate limit as it does a missing permission, with 403. */
function isRateLimit(error: unknown): boolean {
  const headers = headersOf(error);
  const saysWait = "retry-after" in headers || headers["x-ratelimit-remaining"] === "0";
  return statusOf(error) === 429 || (statusOf(error) === 403 && saysWait) || /rate limit/i.test(messageOf(error));
}

export function outlookOf(error: unknown): Outlook {
  if (errorSchema.safeParse(error).data?.mayPass) return true;
  if (!isRateLimit(error)) {
    // GraphQL reports its own trouble in a reply that is otherwise fine.
    return (
      error instanceof z.ZodError || (statusOf(error) ?? 0) >= 500 || /something went wrong/i.test(messageOf(error))
    );
  }
  const headers = headersOf(error);
  const resetsIn =
    headers["x-ratelimit-remaining"] === "0" && Number(headers["x-ratelimit-reset"]) + 1 - Date.now() / 1000;
  return { afterMs: 1000 * Math.max(1, Math.ceil(Number(headers["retry-after"]) || resetsIn || 60)) };
}

export function causeOf(error: unknown): string {
  if (error instanceof z.ZodError) return "the reply was cut off, or is not what the API describes";
  const said = messageOf(error)
    .replace(/ - https?:\/\/\S+$/, "")
    .replace(/\s+/g, " ")
    .trim();
  return clip(said || `the status was ${statusOf(error)}`, 300).replace(/\.$/, "");
}

const API_URLS = "Set GITHUB_API_URL to <server>/api/v3 for GitHub Enterprise, or to <server>/api/v1 for Gitea.";

/** An API says in JSON that it finds nothing. A web page says so in other ways. */
function isNoApi(error: unknown, apiUrl: string): boolean {
  const { status, request, response } = errorSchema.safeParse(error).data ?? {};
  const isPage = /^text\//.test(String(response?.headers["content-type"]));
  return status === 404 && isPage && request?.url.startsWith(apiUrl) === true;
}

function adviceFor(error: unknown, forge: string, permission: string): string {
  const status = statusOf(error);
  if (status === 401) return "The token was not accepted: it may have expired. Run again with a valid one.";
  if (isRateLimit(error)) return "Run again later.";
  if (status === 403 || status === 404 || /not accessible/.test(messageOf(error)))
    return `${CHECK_THE_TOKEN} "${permission}".`;
  return status === 422 ? "Put that right, then run again." : `Run again once ${forge} answers as it should.`;
}

/** Remembers each answer, but no failure. */
export function askOnce<T>(ask: (key: string) => Promise<Result<T>>): (key?: string) => Promise<Result<T>> {
  const answers = new Map<string, Promise<Result<T>>>();
  return async (key = "") => {
    const answer = answers.get(key) ?? ask(key);
    answers.set(key, answer);
    if (!(await answer).ok) answers.delete(key);
    return answer;
  };
}
