import * as z from "zod";
import { fail, messageOf } from "../../common/result.js";
import { type Client, statusOf } from "../client.js";
import { PULLS_READ, PULLS_WRITE } from "../conversation.js";
import type { Forge, NewPull, Pull } from "../forge.js";
import { newestFirst, openByHand, pullFields, pullOf, pullsFrom, stateOf } from "../replies.js";

const NOT_PERMITTED = /not permitted to create/i;
const ALLOW_IT =
  'GitHub Actions may not create pull requests in this repository. Turn on "Allow GitHub Actions to create and approve ' +
  'pull requests" under Settings, Actions, General, or give "github-token" the token of an app.';
const PAGE = 100;

type Query = { state: "open" | "closed" | "all"; head?: string; sort?: "updated"; direction?: "desc" };

export function pullsOn({ api, at, webUrl, ask, list }: Client) {
  const pullSchema = pullFields.transform((pull) => pullOf(at, pull));
  const read = (query: Query, most?: number): Promise<Pull[]> =>
    list(z.array(pullSchema), (page) => api.pulls.list({ ...at, ...query, ...page }), most);

  async function readFrom(branch: string): Promise<Pull[]> {
    const head = `${at.owner}:${branch}`;
    const latest = await read({ head, state: "all" }, PAGE);
    return pullsFrom(branch, [...latest, ...(latest.length < PAGE ? [] : await read({ head, state: "open" }))]);
  }

  async function create({ title, body, head, base, isDraft }: NewPull): Promise<Pull> {
    try {
      return pullSchema.parse((await api.pulls.create({ ...at, title, body, head, base, draft: isDraft })).data);
    } catch (error) {
      if (isDraft && /draft pull requests are not supported/i.test(messageOf(error)))
        return create({ title, body, head, base, isDraft: false });
      // An earlier try arrived and its answer did not, or another run was quicker.
      const listed = /already exists/.test(messageOf(error)) ? await readFrom(head) : [];
      return listed.find((pull) => pull.isOpen && pull.base.branch === base) ?? Promise.reject(error);
    }
  }

  return {
    listPulls: (branch) => ask("list the pull requests", PULLS_WRITE, () => readFrom(branch)),
    listOpenPulls: () =>
      ask("list the pull requests", PULLS_READ, async () =>
        newestFirst(await read({ state: "open" })).filter(({ isOpen }) => isOpen),
      ),
    listClosedPulls: () =>
      ask("list the pull requests", PULLS_READ, async () =>
        newestFirst(await read({ state: "closed", sort: "updated", direction: "desc" }, 1)).filter(
          ({ isOpen }) => !isOpen,
        ),
      ),
    getPull: (pull_number) =>
      ask(`read pull request ${pull_number}`, PULLS_WRITE, async () =>
        pullSchema.parse((await api.pulls.get({ ...at, pull_number })).data),
      ),
    // It asks for a pull request from no branch, as GitHub checks the token before the request.
    checkPullAccess: () =>
      ask("open pull requests", PULLS_WRITE, async () => {
        try {
          await api.pulls.create({ ...at, head: "", base: "" });
        } catch (error) {
          // The work is still worth having: someone can open its pull request.
          if (NOT_PERMITTED.test(messageOf(error))) return [ALLOW_IT];
          if ([401, 403, 404].includes(statusOf(error) ?? 0)) throw error;
        }
        return [];
      }),
    async createPull(wanted) {
      const created = await ask("open the pull request", PULLS_WRITE, () => create(wanted));
      if (created.ok) return created;
      return fail(`${NOT_PERMITTED.test(created.error) ? ALLOW_IT : created.error} ${openByHand(webUrl, wanted)}`);
    },
    editPull: ({ number }, { title, body, base, isOpen }) =>
      ask(`update pull request ${number}`, PULLS_WRITE, async () => {
        const changes = { title, body, base, state: stateOf(isOpen) };
        return pullSchema.parse((await api.pulls.update({ ...at, pull_number: number, ...changes })).data);
      }),
    // The REST API cannot do this. GitHub wants "contents: write" for it, beside "pull-requests: write".
    setDraft: (pull, isDraft) =>
      ask(`mark pull request ${pull.number} as ${isDraft ? "a draft" : "ready"}`, "contents: write", async () => {
        const mutation = isDraft ? "convertPullRequestToDraft" : "markPullRequestReadyForReview";
        const query = `mutation($id: ID!) { ${mutation}(input: {pullRequestId: $id}) { clientMutationId } }`;
        z.object({}).parse(await api.graphql(query, { id: pull.nodeId }));
        return { ...pull, isDraft };
      }),
  } satisfies Partial<Forge>;
}
