import * as z from "zod";
import type { Result } from "../common/result.js";
import { ask, type GitHub } from "../github/client.js";
import { WRITE } from "../github/pulls.js";

const MARKER = "<!-- arial:comment -->";

/** GitHub's limit is 65,536 characters, none of which is less than a byte. */
export const MOST_BODY_BYTES = 65_000;

const commentSchema = z.object({
  id: z.number(),
  body: z.string().default(""),
  user: z.object({ login: z.string(), type: z.string() }).nullable(),
});

/** Sets the text of Arial's one comment on a pull request. */
export type Reply = (markdown: string) => Promise<Result<void>>;

export function createReply({ api, at }: GitHub, number: number): Reply {
  let id: number | undefined;

  /** Anyone can copy the marker, and could then edit what looks like Arial's report. */
  async function findOwn(): Promise<number | undefined> {
    const all = await api.paginate(api.issues.listComments, { ...at, issue_number: number, per_page: 100 });
    const comments = z.array(commentSchema).parse(all);
    const marked = comments.filter(({ body }) => body.startsWith(MARKER));
    const byBot = marked.find(({ user }) => user?.type === "Bot");
    if (byBot || marked.length === 0) return byBot?.id;
    // Only a person's token has a user.
    const self = await api.users.getAuthenticated().catch(() => undefined);
    return self && marked.find(({ user }) => user?.login === self.data.login)?.id;
  }

  return (markdown) =>
    ask(`comment on pull request ${number}`, WRITE, async () => {
      const body = `${MARKER}\n${markdown}`;
      const known = id ?? (await findOwn());
      // Should this fail, someone may have deleted the comment.
      id = undefined;
      const { data } = await (known
        ? api.issues.updateComment({ ...at, comment_id: known, body })
        : api.issues.createComment({ ...at, issue_number: number, body }));
      id = data.id;
    });
}
