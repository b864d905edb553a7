import { ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import type { Comment, Forge, Issue } from "../../forge/forge.js";
import type { IssueText } from "../../specs/issue.js";
import { readCommand } from "../requests/commands.js";
import { MARKER_START } from "../requests/markers.js";
import { isUntampered } from "../requests/rights.js";

/** An open issue with the label. It is a spec only if it has `text`. */
export interface LabelledIssue {
  readonly issue: Issue;
  readonly comments: readonly Comment[];
  readonly text?: IssueText;
  /** Why the label does not approve it. */
  readonly objection?: string;
}

export async function readIssues(forge: Forge, label: string): Promise<Result<LabelledIssue[]>> {
  const listed = await forge.listIssues({ label });
  if (!listed.ok) return listed;
  const read: (LabelledIssue & { blockers: readonly Issue[] })[] = [];
  for (const issue of listed.value) {
    const [comments, objection, blockers] = await Promise.all([
      forge.listComments(issue.number),
      objectionTo(forge, issue, label),
      forge.listBlockers(issue.number),
    ]);
    if (!comments.ok) return comments;
    if (!objection.ok) return objection;
    if (!blockers.ok) return blockers;
    const open = blockers.value.filter(({ isOpen }) => isOpen);
    read.push({ issue, comments: comments.value, objection: objection.value, blockers: open });
  }

  // An issue of another repository may have the same number.
  const approved = new Set(read.flatMap(({ issue, objection }) => (objection ? [] : issue.url)));
  const issues: LabelledIssue[] = [];
  for (const { blockers, ...one } of read) {
    const text = one.objection ? ok(undefined) : await textOf(forge, one);
    if (!text.ok) return text;
    const others = blockers.filter(({ url }) => !approved.has(url)).map(({ number }) => `issue ${number}`);
    const obstacle = `Issue ${one.issue.number} is blocked by ${listOf(others)}. Close that, or give it the label too.`;
    const needs = blockers.filter(({ url }) => approved.has(url)).map(({ number }) => number);
    issues.push({ ...one, text: text.value && { ...text.value, needs, obstacle: others[0] && obstacle } });
  }
  return ok(issues);
}

/** The label approves the text as it was when someone who can push put it on. */
async function objectionTo(forge: Forge, issue: Issue, label: string): Promise<Result<string | undefined>> {
  const [labelings, edits] = await Promise.all([forge.listLabelings(issue.number, label), forge.listEdits(issue)]);
  if (!labelings.ok) return labelings;
  if (!edits.ok) return edits;
  const again = `To approve it as it is now, someone who can push takes the label ${label} off and puts it on again.`;
  const last = labelings.value.at(-1);
  if (!last) return ok(`It cannot be told who put the label on. ${again}`);
  // Times are in whole seconds, so an edit in the label's second may have come after it.
  for (const { by } of [last, ...edits.value.filter(({ at }) => at >= last.at)]) {
    const canPush = await forge.canPush(by.login);
    if (!canPush.ok) return canPush;
    const deed = by === last.by ? "put the label on" : "has edited it since it was labelled";
    if (!canPush.value) return ok(`${by.login}, who cannot push, ${deed}. ${again}`);
  }
  return ok(undefined);
}

async function textOf(forge: Forge, { issue, comments }: LabelledIssue): Promise<Result<Omit<IssueText, "needs">>> {
  const { visibleText, withoutInvisible } = await import("./visible-text.js");
  const trusted: { by: string; text: string }[] = [];
  for (const comment of comments) {
    const { author, body } = comment;
    if (author.isBot || body.startsWith(MARKER_START) || readCommand(body)) continue;
    const canPush = await forge.canPush(author.login);
    const isTrusted = canPush.ok && canPush.value ? await isUntampered(forge, comment) : canPush;
    if (!isTrusted.ok) return isTrusted;
    if (isTrusted.value) trusted.push({ by: author.login, text: visibleText(body) });
  }
  const { number, title, body } = issue;
  return ok({ number, title: withoutInvisible(title), body: visibleText(body), comments: trusted });
}
