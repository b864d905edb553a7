import { workstreamTrailer } from "../../git/workstream-trailer.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../workstream/check-work.js";
import { commitSubject } from "./commit-subject.js";

/** The message of the commit that `candidate` becomes on the target. */
export async function commitMessage(context: RunContext, { job }: Candidate): Promise<string> {
  if (job.merges) return context.scrub(job.spec.title);
  return context.scrub(`${await commitSubject(job.spec)}\n\n${workstreamTrailer(job.spec.id)}`);
}
