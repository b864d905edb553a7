import { evidenceTrailers } from "../../git/history/evidence-trailers.js";
import { workstreamTrailer } from "../../git/history/workstream-trailer.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../workstream/check-work.js";
import { finishMessage } from "./commit-rules.js";
import { commitSubject } from "./commit-subject.js";

/** The message of the commit that `candidate` becomes on the target, with its conflicts in the paths `joined`. */
export async function commitMessage(
  context: RunContext,
  { job: { spec, kind }, checkpoint, attention }: Candidate,
  joined: readonly string[] = [],
): Promise<string> {
  const { scrub, settings } = context;
  const { message = "", proof, judgement } = checkpoint;
  // Text is scrubbed before it is cut or folded, after which a secret would not be found.
  const trailers = evidenceTrailers({
    attention: attention.map((item) => ({ ...item, message: scrub(item.message) })),
    joined: [...new Set([...(checkpoint.joined ?? []), ...joined])].map(scrub),
    proof: proof?.result ?? null,
    requirements: (settings.judge && judgement?.requirements) || null,
  });
  const title = scrub(spec.title);
  const subject = kind.isAuthored ? await commitSubject({ ...spec, title }, context) : title;
  const text = scrub([subject, message.trim()].filter(Boolean).join("\n\n"));
  return finishMessage(context, text, [...trailers, ...(kind.isAuthored ? [scrub(workstreamTrailer(spec.id))] : [])]);
}
