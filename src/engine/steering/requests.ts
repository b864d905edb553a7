import * as z from "zod";
import { awaitsPerson } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { type Entry, extended, isAccepted, lastOf } from "../../common/story.js";
import { typed } from "../../common/text.js";
import { resolveCommit } from "../../git/refs.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import { blankCheckpoint, type Checkpoint, saveWork, withEditNoted } from "../commits/checkpoint.js";
import type { Project } from "../project.js";
import { readStanding, type Standing } from "../story/standing.js";

// A request is a person's word about some work, from a terminal or a comment. Taking one only writes it into the story
// on the workstream's branch. The next plan finds it there, on this machine or another.

export const requestSchema = z.object({
  /** One that the story has already is not taken again. */
  id: z.string().optional(),
  verb: z.enum(["answer", "fix", "retry", "accept", "stop"]),
  /** A spec's id, as a person has typed it. */
  workstream: z.string(),
  text: z.string(),
  by: z.string().optional(),
  /** What an answer is to. With this it counts even where the branch with the question is gone. */
  question: z.string().optional(),
});
export type Request = Readonly<z.infer<typeof requestSchema>>;

const MOST_TEXT_CHARS = 65_536;

export function refuseText({ verb, workstream, text }: Request): string | undefined {
  if ((verb === "answer" || verb === "fix") && !text.trim())
    return `The text is empty. Say ${verb === "fix" ? "what to change" : "what the answer is"}: ${verb} ${typed(workstream)} <text>`;
  return text.length > MOST_TEXT_CHARS
    ? `The text is over ${MOST_TEXT_CHARS} characters long. Put it in the spec.`
    : undefined;
}

/** Why `request` makes no sense for work that stands so, if it does not. */
export function refuseRequest(request: Request, standing: Standing): string | undefined {
  const { verb, question } = request;
  const { spec, receipt, kept, branch, checkout } = standing;
  const { id } = spec;
  const { story, stopped } = kept?.checkpoint ?? {};
  const fix = `To have its work changed, use "fix ${typed(id)} <text>".`;
  const isMerged = !kept && receipt?.hash === spec.hash;
  const isHeld = stopped?.code === "held";
  if (verb === "stop") return `${id} is not under way, so there is nothing to stop.`;
  const ofText = refuseText(request);
  if (ofText) return ofText;
  if (verb === "answer") {
    const isAsked = lastOf(story, "question", "call")?.kind === "question" || (question && !kept && !isMerged);
    if (!isAsked)
      return `${id} has no open question, so there is nothing to answer.${kept || receipt ? ` ${fix}` : ""}`;
  }
  if (verb === "accept" && !isHeld && !isAccepted(story))
    return `${id} is not held, so there is nothing to accept. ${isMerged ? "It is merged already." : `"show ${typed(id)}" says how it stands.`}`;
  if (verb === "accept" && kept?.checkpoint.specHash !== spec.hash)
    return `${spec.path} was edited after its work was held. Run again to bring the work in line, then accept that.`;
  if (verb === "fix" && !kept && !receipt) return `${id} has no work to fix. Say what you want in ${spec.path}.`;
  if (verb === "retry" && isMerged) return `${id} is merged, so there is nothing to retry. ${fix}`;
  if (verb === "retry" && isHeld) return `${id} has not failed: it is held. "accept ${typed(id)}" merges it. ${fix}`;
  if (spec.flaw) return spec.flaw;
  if (spec.skip) return `${spec.path} has "skip: true", so it does not run. Take that out first.`;
  return checkout ? `Its branch ${branch} is checked out in ${checkout}. Switch away from it there first.` : undefined;
}

/** What `request` makes of a checkpoint. */
function withRequest(checkpoint: Checkpoint, hash: string, { id, verb, text, by, question }: Request): Checkpoint {
  if (verb === "stop") return checkpoint;
  const { story, stopped, finished } = checkpoint;
  const asked: Entry[] = question && verb === "answer" && !story ? [{ kind: "question", text: question }] : [];
  // The answer to a resolver is for the next resolver. Any other word is for an agent that may change all of the work.
  const isForResolver = verb === "answer" && lastOf(story, "call")?.text === "resolve";
  return {
    ...checkpoint,
    story: extended(withEditNoted(checkpoint, hash), ...asked, { kind: verb, text, request: id, by }),
    finished: finished && (!text || isForResolver),
    stopped: awaitsPerson(stopped) || verb === "accept" ? undefined : stopped,
  };
}

/**
 * The one way for a request into the engine. The caller holds the lock, and plans afterwards. A failure is the whole
 * answer for the person, and has changed nothing. Gives the spec's id.
 */
export async function takeRequest(
  project: Project,
  tip: string,
  request: Request,
): Promise<Result<{ id: string; isNew: boolean }>> {
  const standing = await readStanding(project, tip, request.workstream);
  if (!standing.ok) return standing;
  const { spec, branch, kept, past } = standing.value;
  const { id, hash } = spec;
  const known = [...past.entries, ...(kept?.checkpoint.story ?? [])];
  if (request.id && known.some((entry) => entry.request === request.id)) return ok({ id, isNew: false });
  const refusal = refuseRequest(request, standing.value);
  if (refusal) return fail(refusal);

  const { git } = project.repo;
  const scrub = createScrub(findSecrets(project.env));
  const text = request.verb === "answer" || request.verb === "fix" ? scrub(request.text.trim()) : "";
  const safe = { ...request, text, question: request.question && scrub(request.question) };
  const checkpoint = withRequest(kept?.checkpoint ?? blankCheckpoint(id, project.targetBranch, hash), hash, safe);
  const base = kept?.base ?? (await resolveCommit(git, tip)) ?? tip;
  await saveWork(git, branch, base, `${kept?.commit ?? base}^{tree}`, checkpoint);
  return ok({ id, isNew: true });
}
