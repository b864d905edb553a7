import { ok, type Result } from "../common/result.js";
import { type Flags, type Io, warn } from "./io.js";
import type { Course, Opened } from "./open-project.js";

/** The local target, or with `--pr` the branch of Arial's pull request. */
export async function courseOf(io: Io, flags: Flags, opened: Opened, signal: AbortSignal): Promise<Result<Course>> {
  if (!flags.pr) {
    const { settings, repo } = opened.project;
    if (settings["sign-commits"] === "on" && !repo.signsCommits) {
      warn(io, '"sign-commits" is on, but GitHub signs only what is pushed with --pr. These commits are not signed.');
    }
    return ok(opened);
  }
  const { toPullRequest } = await import("./pull-request.js");
  return toPullRequest(io, opened.project, signal);
}
