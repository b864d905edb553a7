import * as z from "zod";
import { sha256 } from "../common/text.js";
import type { Spec } from "./spec.js";

export const issueTextSchema = z.object({
  number: z.number(),
  title: z.string(),
  body: z.string(),
  comments: z.array(z.object({ by: z.string(), text: z.string() })),
  /** The numbers of the issues that block it, and are specs too. */
  needs: z.array(z.number()),
  /** Why it has to wait for something that Arial cannot do. */
  obstacle: z.string().optional(),
});
export type IssueText = Readonly<z.infer<typeof issueTextSchema>>;

export const issueId = (number: number): string => `issue-${number}`;

/** `issue:7` stands in a receipt where a spec's path does. */
export const issuePath = (number: number): string => `issue:${number}`;
export const isIssuePath = (path: string): boolean => /^issue:\d+$/.test(path);

/** It is only ever text, so it sets nothing. Its hash leaves out the comments, or a word of thanks would run it again. */
export const issueSpec = ({ number, title, body, comments, needs, obstacle }: IssueText): Spec => ({
  id: issueId(number),
  title,
  path: issuePath(number),
  text: [`# ${title}`, body, ...comments.map(({ by, text }) => `## Comment by ${by}\n\n${text}`)].join("\n\n"),
  hash: `sha256:${sha256(JSON.stringify([number, title, body]))}`,
  needs: needs.map(issueId),
  obstacle,
  type: "feat",
  closes: [`#${number}`],
  skip: false,
});
