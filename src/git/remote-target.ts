import { abortProblem } from "../common/problem.js";
import type { Git } from "./git.js";
import { isAncestor } from "./refs.js";
import { isUnauthorized, NEXT_RUN, type Remote } from "./remote.js";
import type { Advance, Target } from "./target.js";

export interface RemoteBranch {
  readonly name: string;
  /** Its commit on the remote, if it is there. */
  readonly head: string | undefined;
  /** The commit to build on. If that does not descend from `head`, the first push replaces the branch. */
  readonly start: string;
  /** Asked before each push. Gives the reason if there is to be none. */
  readonly veto?: (isFirst: boolean) => Promise<string | undefined>;
}

/** What GitHub may say to a push, what to do then, and whether other commits might be let through. */
const REFUSALS: readonly (readonly [says: RegExp, advice: string, byContent: boolean])[] = [
  [
    /without .workflows?. (permission|scope)/,
    'The token may not change .github/workflows. Use one with the permission "workflows", or make that change yourself. If the work changes no workflow, the base has changed one during the run: just run again.',
    true,
  ],
  [
    /GH00[189]|push protection|large files/i,
    "GitHub objects to a file in the work. Allow it, or change the spec.",
    true,
  ],
  [
    /GH0(06|13)|protected branch|rule violations/i,
    'The branch is protected. Exempt it from the rule, let the token bypass the rule, or choose another "branch".',
    false,
  ],
  [/(error:|HTTP) 403|denied|not granted/, 'The token may not push. Give it the permission "contents: write".', false],
];

/** Why a push failed, and what to do about it. */
export function explainPush(branch: string, output: string): { message: string; byContent: boolean } {
  const [, advice, byContent = false] = REFUSALS.find(([says]) => says.test(output)) ?? [];
  const otherwise = isUnauthorized(output)
    ? "The token was not accepted: it may have expired."
    : "Put right what git reports.";
  return { message: `The push to ${branch} failed. ${advice ?? otherwise}`, byContent };
}

/** A branch of the remote, on which a commit has landed only once it is pushed. */
export function remoteTarget(git: Git, remote: Remote, branch: RemoteBranch, signal: AbortSignal): Target {
  const { name, veto } = branch;
  let { head, start: tip } = branch;
  let isFirst = true;

  function refuse(cause: string, byContent = false, output?: string): Advance {
    const message = `${cause} ${NEXT_RUN}`;
    return { kind: "refused", problem: { code: "git", message, output }, byContent };
  }

  const aborted = (): Advance => ({ kind: "refused", problem: abortProblem(signal), byContent: false });

  function movedTo(commit: string, kind: "advanced" | "moved"): Advance {
    [head, tip, isFirst] = [commit, commit, false];
    return { kind };
  }

  async function advance(from: string, to: string): Promise<Advance> {
    if (from !== tip) return { kind: "moved" };
    const vetoed = await veto?.(isFirst);
    if (vetoed) return refuse(vetoed);
    const uploaded = await remote.pushLfsFiles(to);
    if (!uploaded.ok) return signal.aborted ? aborted() : { kind: "refused", ...uploaded.error };
    const pushed = await remote.push(name, head, to);
    if (pushed.ok) return movedTo(to, "advanced");
    if (signal.aborted) return aborted();

    // Where the branch is now says more than git's words do: the push may even have arrived, and its answer not.
    const fetched = await remote.fetch(name);
    const now = fetched.ok ? fetched.value[0] : head;
    if (now !== head) {
      if (now === undefined) return refuse(`${name} was deleted during the run.`);
      return movedTo(now, (await isAncestor(git, to, now)) ? "advanced" : "moved");
    }
    const { message, byContent } = explainPush(name, pushed.error);
    return refuse(message, byContent, pushed.error);
  }

  return { tip: async () => tip, advance };
}
