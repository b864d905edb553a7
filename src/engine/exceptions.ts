import { bugProblem, bugText } from "../common/bug.js";
import { abortProblem, type Problem } from "../common/problem.js";
import { errnoOf, messageOf } from "../common/result.js";
import { GitError } from "../git/git.js";
import { LostWorktreeError } from "../git/worktree/seal.js";

/** Whether git or the operating system has failed at something ordinary. Any other exception is a bug. */
export const isSystemError = (error: unknown): boolean =>
  error instanceof GitError ||
  error instanceof LostWorktreeError ||
  (error instanceof Error && "syscall" in error) ||
  /^E[A-Z\d]+$/.test(String(errnoOf(error)));

export const isDiskFull = (error: unknown): boolean =>
  isSystemError(error) && /ENOSPC|EDQUOT|No space left|quota exceeded|Out of diskspace/i.test(messageOf(error));

const AFTER_LOSS = `Nothing was taken from it, and what was saved before is kept. Run again. If something cleans that folder, set "worktrees" to another.`;

/** The problem to report for an exception, unless `signal` is why it was thrown. */
export function problemOf(error: unknown, signal?: AbortSignal): Problem {
  if (signal?.aborted) return abortProblem(signal);
  if (error instanceof LostWorktreeError) return { code: "git", message: `${error.message} ${AFTER_LOSS}` };
  if (!isSystemError(error)) return bugProblem(error);
  const advice = isDiskFull(error) ? "The disk is full. Free some space" : "Put that right";
  return { code: "git", message: `${messageOf(error)}\n${advice}, then run again: the work is kept.` };
}

/** What an entry says of an exception that reached it. */
export const explainCrash = (error: unknown): string =>
  isSystemError(error) ? problemOf(error).message : bugText(error);
