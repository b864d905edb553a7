import { defaults } from "@actions/github/lib/utils";
import { retry } from "@octokit/plugin-retry";
import { throttling } from "@octokit/plugin-throttling";
import { Octokit } from "@octokit/rest";
import * as z from "zod";
import { formatDuration } from "../common/duration.js";
import { fail, messageOf, ok, type Result } from "../common/result.js";
import { clip } from "../common/text.js";
import { VERSION } from "../common/version.js";

export interface Address {
  readonly apiUrl: string;
  readonly serverUrl: string;
  readonly owner: string;
  readonly repo: string;
}

/** One repository on GitHub. */
export interface GitHub {
  readonly api: Octokit;
  /** For a write that is meant to fail. It creates nothing, so the real ones need not keep their distance from it. */
  readonly probe: Octokit;
  /** For what can be done without: it is tried once, and waits for nothing. */
  readonly once: Octokit;
  /** For an address that the API has handed out. It carries no token. */
  readonly anonymous: Octokit;
  /** To spread into a request. */
  readonly at: { readonly owner: string; readonly repo: string };
  readonly webUrl: string;
}

const MOST_WAITS = 3;
const ONCE_PATIENCE_MS = 15_000;
const silent = (): void => {};

/**
 * Requests are paced, and tried again after a server error or a rate limit, as GitHub asks. No wait for a rate limit
 * goes past `deadlineMs` from now.
 */
export function connect(address: Address, token: string, say: (text: string) => void, deadlineMs = 0): GitHub {
  const { apiUrl, serverUrl, owner, repo } = address;
  const endsAt = deadlineMs ? performance.now() + deadlineMs : Number.POSITIVE_INFINITY;
  function wait(seconds: number, _request: unknown, _api: unknown, waits: number): boolean {
    if (waits >= MOST_WAITS) return false;
    const isInTime = performance.now() + seconds * 1000 < endsAt;
    const time = formatDuration(seconds * 1000);
    say(
      `GitHub's rate limit is reached. ${isInTime ? `Waiting ${time}` : `A wait of ${time} would pass the deadline`}.`,
    );
    return isInTime;
  }
  const common = {
    baseUrl: apiUrl.replace(/\/$/, ""),
    userAgent: `arial/${VERSION}`,
    // Node's own fetch passes by the proxy that https_proxy names.
    request: { fetch: defaults.request?.fetch },
    log: { debug: silent, info: silent, warn: silent, error: silent },
  };
  const paced = (id: string): Octokit =>
    new (Octokit.plugin(throttling, retry))({
      ...common,
      auth: token,
      throttle: { id, onRateLimit: wait, onSecondaryRateLimit: wait },
    });
  const once = new Octokit({ ...common, auth: token });
  once.hook.before("request", (options) => {
    options.request = { ...options.request, signal: AbortSignal.timeout(ONCE_PATIENCE_MS) };
  });
  return {
    api: paced("api"),
    probe: paced("probe"),
    once,
    anonymous: new (Octokit.plugin(retry))(common),
    at: { owner, repo },
    webUrl: `${serverUrl}/${owner}/${repo}`,
  };
}

export const statusOf = (error: unknown): number | undefined =>
  z.object({ status: z.number() }).safeParse(error).data?.status;

/** Gives what `request` does; or says that Arial cannot do `what`, and why. `permission` is what that takes. */
export async function ask<T>(what: string, permission: string, request: () => Promise<T>): Promise<Result<T>> {
  try {
    return ok(await request());
  } catch (error) {
    const said = clip(messageOf(error).replace(/ - https:\/\/docs\.\S+$/, ""), 300);
    return fail(`Arial cannot ${what}: ${said.replace(/\.$/, "")}. ${adviceFor(statusOf(error), said, permission)}`);
  }
}

function adviceFor(status: number | undefined, said: string, permission: string): string {
  if (status === 401) return "The token was not accepted: it may have expired. Run again with a valid one.";
  if (/rate limit/i.test(said)) return "Run again later.";
  if (status === 403 || status === 404 || /not accessible/.test(said))
    return `Check that the token has the permission "${permission}".`;
  return status === 422 ? "Put that right, then run again." : "Run again once GitHub answers as it should.";
}

const permissionSchema = z.object({ permission: z.string() });

/** The triage role can label and anyone can review, but neither may have an agent push for them. */
export function canPush({ api, at }: GitHub, username: string): Promise<Result<boolean>> {
  return ask(`check whether ${username} can push`, "metadata: read", async () => {
    try {
      const { data } = await api.repos.getCollaboratorPermissionLevel({ ...at, username });
      return ["admin", "write"].includes(permissionSchema.parse(data).permission);
    } catch (error) {
      if (statusOf(error) === 404) return false;
      throw error;
    }
  });
}
