import * as z from "zod";
import { fail, ok, type Result } from "../../common/result.js";
import { type Client, statusOf } from "../client.js";
import { PULLS_READ, PULLS_WRITE } from "../conversation.js";
import type { Forge, NewPull, Pull } from "../forge.js";
import { isSameName, newestFirst, openByHand, pullFields, pullOf, pullsFrom, stateOf } from "../replies.js";

/** On Gitea a draft is a title that begins so. The rest of the code sees the title without it. */
const DRAFT = /^(wip:|\[wip\])\s*/i;
const titleFor = (title: string, isDraft: boolean): string => (isDraft ? `WIP: ${title}` : title);

/** Gitea cannot list by branch, so the closed ones are looked for among those that were last active. */
const MOST_CLOSED = 200;

const PULLS: string = "/repos/{owner}/{repo}/pulls";
const repositorySchema = z.object({
  full_name: z.string(),
  clone_url: z.string(),
  empty: z.boolean(),
  has_pull_requests: z.boolean(),
  permissions: z.object({ push: z.boolean() }),
});

export function pullsOn({ api, at, webUrl, ask, list }: Client) {
  const pullSchema = pullFields.transform((pull) =>
    pullOf(at, {
      ...pull,
      title: pull.title.replace(DRAFT, ""),
      // Once a branch is deleted, only the label has its name.
      head: { ...pull.head, ref: pull.head.label || pull.head.ref },
      base: { ...pull.base, ref: pull.base.label || pull.base.ref },
    }),
  );
  const readRepository = async () => repositorySchema.parse((await api.repos.get(at)).data);

  /** Gitea takes a push in in the background, and until then does not find the branch, or any pull request at all. */
  function soonAfterPush(error: unknown): never {
    throw statusOf(error) === 404 && error instanceof Error ? Object.assign(error, { mayPass: true }) : error;
  }

  async function read(state: "open" | "closed", most?: number): Promise<Pull[]> {
    const query = { ...at, state, ...(most && { sort: "recentupdate" }) };
    try {
      return await list(z.array(pullSchema), (page) => api.request(`GET ${PULLS}`, { ...query, ...page }), most);
    } catch (error) {
      if (statusOf(error) !== 404) throw error;
      const { empty, has_pull_requests } = await readRepository();
      return empty || !has_pull_requests ? [] : soonAfterPush(error);
    }
  }

  async function create({ title, body, head, base, isDraft }: NewPull): Promise<Pull> {
    try {
      return pullSchema.parse(
        (await api.pulls.create({ ...at, title: titleFor(title, isDraft), body, head, base })).data,
      );
    } catch (error) {
      // An earlier try arrived and its answer did not, or another run was quicker.
      const open = statusOf(error) === 409 ? pullsFrom(head, await read("open")) : [];
      return open.find((pull) => pull.isOpen && pull.base.branch === base) ?? soonAfterPush(error);
    }
  }

  // The dry run of a push has checked the token's scope. It lets any reader pass, though.
  async function checkPullAccess(): Promise<Result<string[]>> {
    const repository = await ask("open pull requests", PULLS_WRITE, readRepository);
    if (!repository.ok) return repository;
    // Gitea redirects from a former name in a way that turns a POST into a GET.
    const { full_name, clone_url } = repository.value;
    if (!isSameName(full_name, `${at.owner}/${at.repo}`))
      return fail(`The repository is now ${full_name}. Run "git remote set-url origin ${clone_url}".`);
    if (!repository.value.permissions.push)
      return fail(`The token may not push. Give its account write access to ${webUrl}.`);
    return repository.value.has_pull_requests
      ? ok([])
      : fail(`Pull requests are off. Turn them on at ${webUrl}/settings.`);
  }

  const edit = (what: string, pull_number: number, changes: object) =>
    ask(what, PULLS_WRITE, async () =>
      pullSchema.parse((await api.pulls.update({ ...at, pull_number, ...changes })).data),
    );

  return {
    listPulls: (branch) =>
      ask("list the pull requests", PULLS_READ, async () =>
        pullsFrom(branch, [...(await read("open")), ...(await read("closed", MOST_CLOSED))]),
      ),
    listOpenPulls: () =>
      ask("list the pull requests", PULLS_READ, async () =>
        newestFirst(await read("open")).filter(({ isOpen }) => isOpen),
      ),
    listClosedPulls: () =>
      ask("list the pull requests", PULLS_READ, async () =>
        newestFirst(await read("closed", 1)).filter(({ isOpen }) => !isOpen),
      ),
    getPull: (pull_number) =>
      ask(`read pull request ${pull_number}`, PULLS_READ, async () =>
        pullSchema.parse((await api.pulls.get({ ...at, pull_number })).data),
      ),
    checkPullAccess,
    async createPull(wanted) {
      const created = await ask("open the pull request", PULLS_WRITE, () => create(wanted));
      if (created.ok) return created;
      // A run with nothing to do has not checked, and the check knows the better advice.
      const access = await checkPullAccess();
      return fail(`${access.ok ? created.error : access.error} ${openByHand(webUrl, wanted)}`);
    },
    editPull: (pull, { title, body, base, isOpen }) =>
      edit(`update pull request ${pull.number}`, pull.number, {
        title: title === undefined || title === pull.title ? undefined : titleFor(title, pull.isDraft),
        ...{ body, base, state: stateOf(isOpen) },
      }),
    setDraft: ({ number, title }, isDraft) =>
      edit(`mark pull request ${number} as ${isDraft ? "a draft" : "ready"}`, number, {
        title: titleFor(title, isDraft),
      }),
  } satisfies Partial<Forge>;
}
