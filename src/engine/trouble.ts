import type { Problem } from "../common/problem.js";
import { messageOf } from "../common/result.js";

export const isDiskFull = (error: unknown): boolean =>
  /ENOSPC|EDQUOT|No space left|quota exceeded|Out of diskspace/i.test(messageOf(error));

/** The problem to report when git or the file system has failed at something ordinary. */
export function troubleOf(error: unknown): Problem {
  const advice = isDiskFull(error) ? "The disk is full. Free some space" : "Put that right";
  return { code: "git", message: `${messageOf(error)}\n${advice}, then run again: the work is kept.` };
}
