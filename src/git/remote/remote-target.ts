import { createSerializer } from "../../common/async.js";
import { abortProblem } from "../../common/problem.js";
import { ok, type Result } from "../../common/result.js";
import type { Git } from "../git.js";
import { isAncestor } from "../refs.js";
import type { Advance, Target } from "../target.js";
import type { Remote } from "./remote.js";
import { NEXT_RUN, type Refusal, refusalOf } from "./remote-refusals.js";

/** For each commit that was made anew, the one that takes its place. */
export type Remade = ReadonlyMap<string, string>;

/** Gives verified commits the form that a branch's rules demand. The last keeps its tree. */
export interface Rewriter {
  rewrite(from: string, to: string): Promise<Result<Remade, Refusal>>;
  /** Is told what the remote said to a push. Gives whether it would now rewrite differently. */
  learn(output: string): boolean;
}

export interface RemoteBranch {
  readonly name: string;
  /** Its commit on the remote, if it is there. */
  readonly head: string | undefined;
  /** The commit to build on. If that does not descend from `head`, the first push replaces the branch. */
  readonly start: string;
  /** Has the first push replace the branch by deleting it, where it may not be forced. */
  readonly deletesFirst?: () => Promise<boolean>;
  /** Asked before each push. Gives the reason if there is to be none. */
  readonly veto?: (isFirst: boolean) => Promise<string | undefined>;
  readonly rewriter?: Rewriter;
}

/** A branch of the remote, on which a commit has landed only once it is pushed. */
export function remoteTarget(git: Git, remote: Remote, branch: RemoteBranch, signal: AbortSignal): Target {
  const { name, veto, rewriter } = branch;
  let { head, start: tip } = branch;
  let isFirst = true;

  const refused = (refusal: Refusal): Advance =>
    signal.aborted
      ? { kind: "refused", problem: abortProblem(signal), byContent: false }
      : { kind: "refused", ...refusal };
  const refuse = (cause: string): Advance =>
    refused({ problem: { code: "git", message: `${cause} ${NEXT_RUN}` }, byContent: false });

  function movedTo(commit: string, how: Advance): Advance {
    [head, tip, isFirst] = [commit, commit, false];
    return how;
  }

  async function push(from: string, to: string): Promise<Advance> {
    const rewritten = (await rewriter?.rewrite(from, to)) ?? ok<Remade>(new Map());
    if (!rewritten.ok) return refused(rewritten.error);
    const advanced = { kind: "advanced", remade: rewritten.value } as const;
    const commit = rewritten.value.get(to) ?? to;
    if (isFirst && head && (await branch.deletesFirst?.()) && (await remote.push(name, head, "")).ok) head = undefined;
    const pushed = await remote.push(name, head, commit);
    if (pushed.ok) return movedTo(commit, advanced);

    // Where the branch is now says more than git's words do: the push may even have arrived, and its answer not.
    const fetched = signal.aborted ? undefined : await remote.fetch(name);
    const now = fetched?.ok ? fetched.value[0] : head;
    if (now !== head) {
      if (now === undefined) return refuse(`${name} was deleted during the run.`);
      return movedTo(now, (await isAncestor(git, commit, now)) ? advanced : { kind: "moved" });
    }
    return rewriter?.learn(pushed.error) ? push(from, to) : refused(refusalOf(name, pushed.error));
  }

  async function advance(from: string, to: string): Promise<Advance> {
    if (from !== tip) return { kind: "moved" };
    const vetoed = await veto?.(isFirst);
    if (vetoed) return refuse(vetoed);
    const uploaded = await remote.pushLfsFiles(to);
    return uploaded.ok ? push(from, to) : refused(uploaded.error);
  }

  const inTurn = createSerializer();
  return { tip: async () => tip, advance: (from, to) => inTurn(() => advance(from, to)) };
}
