import { fixesIn } from "../../common/story.js";
import { clip, oneLine } from "../../common/text.js";
import { evidenceTrailers, noteTrailer } from "../../git/history/evidence-trailers.js";
import { costTrailer, storyTrailers } from "../../git/history/story-trailers.js";
import { workstreamTrailer } from "../../git/history/workstream-trailer.js";
import { closedBy } from "../../specs/closes.js";
import { testNamesIn } from "../commits/checkpoint.js";
import { commitRulesOf, finishMessage } from "../commits/commit-rules.js";
import { chooseSubject } from "../commits/commit-subject.js";
import type { RunContext } from "../context.js";
import { isFixOfMerged } from "../plan/plan.js";
import type { Candidate } from "../screening/check-work.js";
import { splitLaterNotes } from "../story/closing-message.js";

const MOST_FIX_CHARS = 66;

/** The message of the commit that `candidate` becomes on the target, with its conflicts in the paths `joined`. */
export async function commitMessage(
  context: RunContext,
  candidate: Candidate,
  joined: readonly string[] = [],
  baseTrailer?: string,
): Promise<string> {
  const { scrub, settings } = context;
  const { job, checkpoint, attention } = candidate;
  const { spec, kind } = job;
  const { message = "", story, proof, judgement, costUsd } = checkpoint;
  // The body tells of the change, and not of the steps that led to it.
  const { account, notes } = kind.isAuthored ? splitLaterNotes(scrub(message)) : { account: message.trim(), notes: [] };
  // Text is scrubbed before it is cut or folded, after which a secret would not be found.
  const trailers = [
    ...(baseTrailer ? [baseTrailer] : []),
    ...storyTrailers(story?.map((entry) => ({ ...entry, text: scrub(entry.text) }))),
    ...notes.map(noteTrailer),
    ...evidenceTrailers({
      attention: attention.map((item) => ({ ...item, message: scrub(item.message) })),
      joined: [...new Set([...(checkpoint.joined ?? []), ...joined])].map(scrub),
      proof: proof?.result ?? null,
      tests: testNamesIn(proof),
      requirements: (settings.judge && judgement?.requirements) || null,
    }),
  ];
  const text = scrub([await subjectOf(context, candidate), account].filter(Boolean).join("\n\n"));
  if (!kind.isAuthored) return finishMessage(context, text, trailers);

  const closing = isFixOfMerged(job, checkpoint) ? [] : closedBy(spec).map((issue) => scrub(`Closes ${issue}`));
  return finishMessage(context, text, [
    ...(closing.length > 0 ? [...closing, ""] : []),
    ...trailers,
    ...(costUsd ? [costTrailer(costUsd)] : []),
    scrub(workstreamTrailer(spec.id)),
  ]);
}

/** A fix is a commit of its own, and does not take the subject of the work that it changes. */
async function subjectOf({ repo, scrub }: RunContext, { job, checkpoint }: Candidate): Promise<string> {
  const { spec, kind } = job;
  if (!kind.isAuthored) return spec.title;
  const request = isFixOfMerged(job, checkpoint) && fixesIn(checkpoint.story).at(-1)?.text.split("\n", 1)[0];
  const parts = request
    ? { type: "fix", title: clip(oneLine(scrub(request)), MOST_FIX_CHARS) }
    : { type: spec.type, title: scrub(spec.title), states: spec.states };
  return chooseSubject(parts, scrub(checkpoint.subject ?? ""), await commitRulesOf(repo));
}
