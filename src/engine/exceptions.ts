import { abortProblem, type Problem } from "../common/problem.js";
import { errnoOf, messageOf } from "../common/result.js";
import { GitError } from "../git/git.js";

export const isDiskFull = (error: unknown): boolean =>
  /ENOSPC|EDQUOT|No space left|quota exceeded|Out of diskspace/i.test(messageOf(error));

/** The problem to report when git or the file system has failed at something ordinary, unless `signal` is why. */
export function problemOf(error: unknown, signal?: AbortSignal): Problem {
  if (signal?.aborted) return abortProblem(signal);
  const advice = isDiskFull(error) ? "The disk is full. Free some space" : "Put that right";
  return { code: "git", message: `${messageOf(error)}\n${advice}, then run again: the work is kept.` };
}

export const isSystemError = (error: unknown): boolean =>
  error instanceof GitError || /^E[A-Z]+$/.test(String(errnoOf(error)));

/** What an entry says of an exception that reached it. */
export function explainCrash(error: unknown): string {
  if (isSystemError(error)) return problemOf(error).message;
  return `This is a bug in Arial; please report it. Any work is kept.\n${error instanceof Error ? error.stack : error}`;
}
