import * as z from "zod";
import { fail, messageOf, ok, type Result } from "../common/result.js";
import { ask, type GitHub, statusOf } from "./client.js";

export const pullSchema = z.object({
  number: z.number(),
  node_id: z.string().optional(),
  state: z.string(),
  html_url: z.string(),
  title: z.string(),
  body: z.string().nullish(),
  draft: z.boolean().default(false),
  merged_at: z.string().nullish(),
  head: z.object({ ref: z.string(), sha: z.string().optional(), repo: z.object({ full_name: z.string() }).nullish() }),
  base: z.object({ ref: z.string(), sha: z.string().optional() }),
});
export type Pull = Readonly<z.infer<typeof pullSchema>>;

export interface PullText {
  readonly title: string;
  readonly body: string;
}

/** GitHub's limit is 65,536 characters, none of which is less than a byte. */
export const MOST_BODY_BYTES = 65_000;

export const WRITE = "pull-requests: write";

/** The pull requests from a branch, newest first: all that are open, and the latest of the others. */
export function listPulls({ api, at }: GitHub, branch: string): Promise<Result<Pull[]>> {
  return ask("list the pull requests", WRITE, async () => {
    const query = { ...at, head: `${at.owner}:${branch}`, per_page: 100 };
    const { data } = await api.pulls.list({ ...query, state: "all" });
    const older = data.length < query.per_page ? [] : await api.paginate(api.pulls.list, { ...query, state: "open" });
    return z.array(pullSchema).parse([...data, ...older]);
  });
}

/** A fork that was deleted leaves no name. */
export const isFromFork = ({ at }: GitHub, repository?: { readonly full_name?: string } | null): boolean =>
  repository?.full_name?.toLowerCase() !== `${at.owner}/${at.repo}`.toLowerCase();

export const getPull = ({ api, at }: GitHub, number: number): Promise<Result<Pull>> =>
  ask(`read pull request ${number}`, WRITE, async () =>
    pullSchema.parse((await api.pulls.get({ ...at, pull_number: number })).data),
  );

const NOT_PERMITTED = /not permitted to create/i;
const ALLOW_IT =
  'GitHub Actions may not create pull requests in this repository. Turn on "Allow GitHub Actions to create and approve ' +
  'pull requests" under Settings, Actions, General, or give "github-token" the token of an app.';

/** Asks for a pull request from no branch, as GitHub checks the token before the request. Gives warnings. */
export async function checkPullAccess({ probe, at }: GitHub): Promise<Result<string[]>> {
  return ask("open pull requests", WRITE, async () => {
    try {
      await probe.pulls.create({ ...at, head: "", base: "", request: { retries: 0 } });
    } catch (error) {
      // The work is still worth having: someone can open its pull request.
      if (NOT_PERMITTED.test(messageOf(error))) return [ALLOW_IT];
      if ([401, 403, 404].includes(statusOf(error) ?? 0)) throw error;
    }
    return [];
  });
}

export async function createPull(
  github: GitHub,
  wanted: PullText & { head: string; base: string; draft: boolean },
): Promise<Result<Pull>> {
  const { api, at, webUrl } = github;
  const created = await ask("open the pull request", WRITE, async () =>
    pullSchema.parse((await api.pulls.create({ ...at, ...wanted })).data),
  );
  if (created.ok) return created;
  if (wanted.draft && /draft pull requests are not supported/i.test(created.error)) {
    return createPull(github, { ...wanted, draft: false });
  }
  // An earlier try arrived and its answer did not, or another run was quicker.
  const listed = /already exists/.test(created.error) ? await listPulls(github, wanted.head) : undefined;
  const twin = listed?.ok && listed.value.find(({ state, base }) => state === "open" && base.ref === wanted.base);
  if (twin) return ok(twin);
  const range = [wanted.base, wanted.head].map((name) => name.split("/").map(encodeURIComponent).join("/")).join("...");
  const cause = NOT_PERMITTED.test(created.error) ? ALLOW_IT : created.error;
  return fail(`${cause} The work is pushed, and you can open its pull request at ${webUrl}/compare/${range}?expand=1`);
}

export const editPull = ({ api, at }: GitHub, { number }: Pull, text: Partial<PullText>): Promise<Result<unknown>> =>
  ask(`update pull request ${number}`, WRITE, () => api.pulls.update({ ...at, pull_number: number, ...text }));

/** The REST API cannot do this. GitHub wants "contents: write" for it, beside "pull-requests: write". */
export function setDraft({ api }: GitHub, pull: Pull, isDraft: boolean): Promise<Result<unknown>> {
  const mutation = isDraft ? "convertPullRequestToDraft" : "markPullRequestReadyForReview";
  const query = `mutation($id: ID!) { ${mutation}(input: {pullRequestId: $id}) { clientMutationId } }`;
  return ask(`mark pull request ${pull.number} as ${isDraft ? "a draft" : "ready"}`, "contents: write", () =>
    api.graphql(query, { id: pull.node_id }),
  );
}

export function removeLabel({ api, at }: GitHub, number: number, name: string): Promise<Result<unknown>> {
  return ask(`remove the label ${name}`, WRITE, () =>
    api.issues.removeLabel({ ...at, issue_number: number, name }).catch((error: unknown) => {
      if (statusOf(error) !== 404) throw error;
    }),
  );
}

/** A courtesy, so it is no failure if GitHub will not have it. */
export const react = ({ once, at }: GitHub, comment: number, content: "eyes" | "confused"): Promise<unknown> =>
  once.reactions.createForIssueComment({ ...at, comment_id: comment, content }).catch(() => {});
