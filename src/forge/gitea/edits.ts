import * as z from "zod";
import { ok, type Result } from "../../common/result.js";
import { type Client, noneOn } from "../client.js";
import { ISSUES_READ } from "../conversation.js";
import type { Comment, Edit, Issue, User } from "../forge.js";
import { timeSchema } from "../replies.js";

// Gitea's API has no history of a text. Only its author and those who can write may edit one, so every edit is taken
// for the author's, which is the worse case.

type Event = { readonly type: string; readonly user: User; readonly created_at: number; readonly updated_at: number };

const historySchema = z.object({ results: z.array(z.object({ name: z.string() })).nullable() });

export async function readEdits(
  { api, anonymous, at, webUrl, ask }: Client,
  of: Issue | Comment,
  readTimeline: (number: number) => Promise<Event[]>,
): Promise<Result<Edit[]>> {
  if (!("number" in of)) return ok(of.mayBeEdited ? [{ by: of.author, at: of.createdAt }] : []);
  const issue_number = of.number;

  /** What the issue's page shows, which takes no token. The oldest version is the one that was posted. */
  async function fromHistory(): Promise<number[] | undefined> {
    const location = `${webUrl}/issues/${issue_number}/content-history/list?comment_id=0`;
    const answer = await anonymous.request("GET {+location}", { location, baseUrl: "" }).catch(noneOn(401, 403, 404));
    const history = historySchema.safeParse(answer?.data).data;
    const times = history?.results?.map(
      ({ name }) => Date.parse(/ datetime="([^"]+)"/.exec(name)?.[1] ?? "") || Date.now(),
    );
    return history && (times ?? []).slice(0, -1);
  }

  return ask(`read who edited issue ${issue_number}`, ISSUES_READ, async () => {
    const { updated_at } = z
      .object({ updated_at: timeSchema })
      .parse((await api.issues.get({ ...at, issue_number })).data);
    const events = await readTimeline(issue_number);
    // An update that no event accounts for changed the text.
    const isAccountedFor = [of.createdAt, ...events.map((event) => event.updated_at)].some(
      (time) => time >= updated_at,
    );
    const times = (await fromHistory()) ?? (isAccountedFor ? [] : [updated_at]);
    const renames = events.filter(({ type }) => type === "change_title");
    return [
      ...times.map((time) => ({ by: of.author, at: time })),
      ...renames.map(({ user, created_at }) => ({ by: user, at: created_at })),
    ].sort((a, b) => a.at - b.at);
  });
}
