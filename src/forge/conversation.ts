import * as z from "zod";
import { ok, type Result } from "../common/result.js";
import { type Client, noneOn } from "./client.js";
import type { Comment, Forge, Issue, User } from "./forge.js";
import {
  commentSchema,
  isSameName,
  issueFields,
  issueOf,
  issueSchema,
  newestFirst,
  reviewSchema,
  stateOf,
} from "./replies.js";

export const PULLS_READ = "pull-requests: read";
export const PULLS_WRITE = "pull-requests: write";
export const ISSUES_READ = "issues: read";
export const ISSUES_WRITE = "issues: write";

/** What a forge adds to a request for the issues of an account, or of a label. */
export type IssueQuery = (filter: { readonly label: string } | { readonly login: string }) => object;

/** Comments, reviews and issues, as far as GitHub and Gitea agree on them. `account` is the token's login. */
export function conversationOn(client: Client, account: () => Promise<Result<string>>, issueQuery: IssueQuery) {
  const { api, at, ask, list } = client;

  const readComments = (issue_number: number): Promise<Comment[]> =>
    list(z.array(commentSchema), (page) => api.issues.listComments({ ...at, issue_number, ...page }));

  async function listIssues(filter: { readonly label: string } | "own"): Promise<Result<Issue[]>> {
    const login = filter === "own" ? await account() : ok("");
    if (!login.ok) return login;
    const isWanted = ({ author, labels }: Issue): boolean =>
      filter === "own" ? isSameName(author.login, login.value) : labels.some((name) => isSameName(name, filter.label));
    return ask("list the issues", ISSUES_READ, async () => {
      const query = {
        ...at,
        state: "open",
        ...issueQuery(filter === "own" ? { login: login.value } : filter),
      } as const;
      const listed = await list(z.array(issueFields), (page) => api.issues.listForRepo({ ...query, ...page }));
      const issues = listed.filter(({ pull_request }) => !pull_request).map(issueOf);
      return newestFirst(issues.filter((issue) => issue.isOpen && isWanted(issue))).reverse();
    });
  }

  async function isOwn({ login }: User): Promise<Result<boolean>> {
    const own = await account();
    return own.ok ? ok(isSameName(login, own.value)) : own;
  }

  /** A request that failed may have made its comment all the same. */
  async function findMade<T extends Comment>(comments: readonly T[], body: string): Promise<T | undefined> {
    const own = await account();
    return comments.findLast(
      (comment) => comment.body.trim() === body.trim() && (!own.ok || isSameName(comment.author.login, own.value)),
    );
  }

  const calls = {
    isOwn,
    listReviews: (pull_number) =>
      ask(`read the reviews of pull request ${pull_number}`, PULLS_READ, async () => {
        const listed = await list(z.array(reviewSchema), (page) =>
          api.pulls.listReviews({ ...at, pull_number, ...page }),
        );
        return listed.flatMap((review) => review ?? []).sort((a, b) => a.createdAt - b.createdAt);
      }),
    listComments: (number) => ask(`read the comments on #${number}`, PULLS_READ, () => readComments(number)),
    createComment: (issue_number, body) =>
      ask(`comment on #${issue_number}`, PULLS_WRITE, async (isAgain) => {
        const made = isAgain && (await findMade(await readComments(issue_number), body));
        return made || commentSchema.parse((await api.issues.createComment({ ...at, issue_number, body })).data);
      }),
    editComment: (comment_id, body) =>
      ask("update its comment", PULLS_WRITE, async () => {
        const edited = await api.issues.updateComment({ ...at, comment_id, body }).catch(noneOn(404));
        return edited && commentSchema.parse(edited.data);
      }),
    async react(comment_id, content) {
      await api.reactions.createForIssueComment({ ...at, comment_id, content }).catch(() => {});
    },
    listIssues,
    getIssue: (issue_number) =>
      ask(`read issue ${issue_number}`, ISSUES_READ, async () =>
        issueSchema.parse((await api.issues.get({ ...at, issue_number })).data),
      ),
    createIssue: ({ title, body }) =>
      ask("open an issue", ISSUES_WRITE, async (isAgain) => {
        const own = isAgain ? await listIssues("own") : ok([]);
        if (!own.ok) throw new Error(own.error);
        const made = own.value.find((issue) => issue.title === title);
        return made ?? issueSchema.parse((await api.issues.create({ ...at, title, body })).data);
      }),
    editIssue: (issue_number, { title, body, isOpen }) =>
      ask(`update issue ${issue_number}`, ISSUES_WRITE, async () =>
        issueSchema.parse((await api.issues.update({ ...at, issue_number, title, body, state: stateOf(isOpen) })).data),
      ),
  } satisfies Partial<Forge>;
  return { calls, findMade };
}
