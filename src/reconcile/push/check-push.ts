import { fail, ok, type Result } from "../../common/result.js";
import type { Remote } from "../../git/remote/remote.js";
import { excerptOf, explainPush } from "../../git/remote/remote-refusals.js";
import type { RemoteBranch } from "../../git/remote/remote-target.js";

/** The remote checks the token for a dry run too, though not the rules of the branch. */
export async function checkPush(remote: Remote, { name, head, start }: RemoteBranch): Promise<Result<void>> {
  const pushed = await remote.push(name, head, start, "--dry-run");
  if (pushed.ok || pushed.error.includes("stale info")) return ok();
  return fail(`${explainPush(name, pushed.error).message} Nothing was started.\n${excerptOf(pushed.error)}`);
}
