import * as z from "zod";
import { ok, type Result } from "../../common/result.js";
import type { Client } from "../client.js";
import { ISSUES_READ, PULLS_READ } from "../conversation.js";
import type { Comment, Edit, Issue, User } from "../forge.js";
import { timeSchema } from "../replies.js";

// REST does not say who edited. GitHub keeps a hundred versions of a text, and the first is the one that was posted.
const QUERY = `query($id: ID!) { node(id: $id) { __typename
  ... on Comment { createdAt userContentEdits(first: 100) { nodes { editedAt editor { __typename login } } } }
  ... on Issue { timelineItems(last: 100, itemTypes: [RENAMED_TITLE_EVENT]) {
    nodes { __typename ... on RenamedTitleEvent { createdAt actor { __typename login } } }
  } }
} }`;

const actorSchema = z
  .object({ __typename: z.string().optional(), login: z.string() })
  .nullable()
  .transform((actor): User => {
    const isBot = actor?.__typename === "Bot";
    // Only REST has the ending, and without it the name could be a person's.
    return { login: actor ? actor.login.replace(/(\[bot\])?$/, isBot ? "[bot]" : "") : "ghost", isBot };
  });

const answerSchema = z.object({
  node: z.object({
    createdAt: timeSchema,
    userContentEdits: z.object({ nodes: z.array(z.object({ editedAt: timeSchema, editor: actorSchema })) }).nullable(),
    timelineItems: z.object({ nodes: z.array(z.object({ createdAt: timeSchema, actor: actorSchema })) }).optional(),
  }),
});

export async function readEdits({ api, ask }: Client, of: Issue | Comment): Promise<Result<Edit[]>> {
  const isIssue = "number" in of;
  if (!isIssue && !of.mayBeEdited) return ok([]);
  return ask(
    `read who edited ${isIssue ? `issue ${of.number}` : "a comment"}`,
    isIssue ? ISSUES_READ : PULLS_READ,
    async () => {
      const { node } = answerSchema.parse(await api.graphql(QUERY, { id: of.nodeId }));
      const versions = (node.userContentEdits?.nodes ?? []).map(({ editedAt, editor }) => ({
        by: editor,
        at: editedAt,
      }));
      const posted = versions.findLast(({ by, at }) => at === node.createdAt && by.login === of.author.login);
      const renames = (node.timelineItems?.nodes ?? []).map(({ createdAt, actor }) => ({ by: actor, at: createdAt }));
      return [...versions.filter((version) => version !== posted).reverse(), ...renames].sort((a, b) => a.at - b.at);
    },
  );
}
