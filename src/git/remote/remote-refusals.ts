import type { Problem } from "../../common/problem.js";

// What GitHub says when it refuses a push, and what to do about it.

export interface Refusal {
  readonly problem: Problem;
  /** Whether other commits might be let through. */
  readonly byContent: boolean;
}

export const NEXT_RUN = "The next run pushes the finished work without an agent.";

export const isUnauthorized = (output: string): boolean =>
  /could not read (Username|Password)|Authentication failed|(error:|HTTP) 401/.test(output);

const PASSING =
  /(error:|HTTP) (5\d\d|429)|Could not resolve host|Failed to connect|Connection reset|timed out|too slow|early EOF|Empty reply|transfer closed|RPC failed; curl (18|5[2-6]|92)|hung up unexpectedly|expected flush|are still expected|unexpected disconnect|Internal Server Error|fatal error in commit_refs|Unable to determine if workflow can be created or updated/i;

/** Whether the same command may well work a moment later. A rule's refusal can quote anything, such as a file's name. */
export const isPassing = (output: string): boolean => PASSING.test(output) && !/HTTP 40\d|\bGH0\d\d\b/.test(output);

export const wantsLinearHistory = (output: string): boolean => /not contain merge commits/i.test(output);
export const wantsSignatures = (output: string): boolean => /(verified|valid) signatures/i.test(output);

/** The first that matches counts. One code, GH013, stands for the rules on a branch and for those on content alike. */
const REFUSALS: readonly (readonly [says: RegExp, advice: string, byContent: boolean])[] = [
  [
    /added to a merge queue/i,
    "Its pull request is in GitHub's merge queue, which locks the branch. Let it merge, or take it out of the queue, then run again.",
    false,
  ],
  [
    /Unable to determine if workflow can be created or updated/i,
    "GitHub timed out while it checked the push for changes to workflows. Run again.",
    false,
  ],
  [
    /without .workflows?. (permission|scope)/,
    'The token may not change .github/workflows. Use one with the permission "workflows", or make that change yourself. If the work changes no workflow, the base has changed one during the run: just run again.',
    true,
  ],
  [
    /GH00[189]|push protection|cannot contain secrets|large files/i,
    "GitHub objects to a file in the work. Allow it, or change the spec.",
    true,
  ],
  [
    /\bfile[ _-]?(path|extension|size|name)|restricted (file|path)|protected from changing file/i,
    "A push rule forbids a file in the work. Change the rule, or the spec.",
    true,
  ],
  [/commit message/i, "A rule forbids the commit's message. Change the rule, or the spec's title or \"type\".", true],
  [
    /(verified|valid) signatures/i,
    "The branch takes only signed commits. Set \"sign-commits\" to auto or on, with the job's or an app's token.",
    false,
  ],
  [
    /Cannot force-push|protected from force push/i,
    "The branch is protected against force pushes, and has to be replaced. Allow them there, or close its pull request and delete it.",
    false,
  ],
  [
    /GH0(06|13)|protected branch|rule violations|protected from unverified/i,
    'The branch is protected. Exempt it from the rule, let the token bypass the rule, or choose another "branch".',
    false,
  ],
  [/repo(sitory)? (is|was) archived/i, "The repository is archived. Unarchive it in its settings.", false],
  [
    // Gitea's words, for an account and for a token that may only read.
    /permission denied for writing|^remote: Forbidden/im,
    'The token may not push. Its account needs write access, and it the scope "write:repository".',
    false,
  ],
  [/(error:|HTTP) 403|denied|not granted/, 'The token may not push. Give it the permission "contents: write".', false],
];

/** Why a push failed, and what to do about it. `output` must be whole: the cause may be anywhere in it. */
export function explainPush(branch: string, output: string): { message: string; byContent: boolean } {
  const [, advice, byContent = false] = REFUSALS.find(([says]) => says.test(output)) ?? [];
  const otherwise = isUnauthorized(output)
    ? "The token was not accepted: it may have expired."
    : "Put right what git reports.";
  return { message: `The push to ${branch} failed. ${advice ?? otherwise}`, byContent };
}

const SHOWN_CHARS = 1000;

/** GitHub names the cause at the start of a long refusal, and git at the end. */
export const excerptOf = (output: string): string =>
  output.length <= 2 * SHOWN_CHARS ? output : `${output.slice(0, SHOWN_CHARS)}\n…\n${output.slice(-SHOWN_CHARS)}`;

export function refusalOf(branch: string, output: string): Refusal {
  const { message, byContent } = explainPush(branch, output);
  return { problem: { code: "git", message: `${message} ${NEXT_RUN}`, output: excerptOf(output) }, byContent };
}
