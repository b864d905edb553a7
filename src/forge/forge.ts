import type { Result } from "../common/result.js";

// All that the rest of the code knows of a forge. Every call has been tried again where that could help. A failure says
// what to do next, and an empty list always means that there is none. Times are in milliseconds since 1970.

type Answer<T = void> = Promise<Result<T>>;

export interface Forge {
  readonly name: string;
  readonly webUrl: string;
  /** Whether the token posts as `user`. The forge is asked once. */
  isOwn(user: User): Answer<boolean>;
  /** Triage can label and anyone can review, but neither can push. The forge is asked once for each login. */
  canPush(login: string): Answer<boolean>;
  /** The account of a commit's author, if it has one. */
  authorOf(commit: string): Answer<User | undefined>;
  /** The rules on a branch, which need not exist. */
  readRules(branch: string): Promise<Rules>;

  /** Those from this repository's own `branch`, newest first: all that are open, and the latest of the others. */
  listPulls(branch: string): Answer<Pull[]>;
  /** Everyone's, from forks too, newest first. It takes one request for each hundred. */
  listOpenPulls(): Answer<Pull[]>;
  /** The closed ones that were last active, whoever's they are. It takes one request. */
  listClosedPulls(): Answer<Pull[]>;
  getPull(number: number): Answer<Pull>;
  /** Finds out whether the token may open one, and opens none. Gives warnings. */
  checkPullAccess(): Answer<string[]>;
  /** If one is open between these branches already, it gives that. */
  createPull(wanted: NewPull): Answer<Pull>;
  editPull(pull: Pull, changes: Partial<Text & { base: string; isOpen: boolean }>): Answer<Pull>;
  /** Edit the pull request that this gives, and not the one from before. */
  setDraft(pull: Pull, isDraft: boolean): Answer<Pull>;

  /** Those that were submitted, oldest first. */
  listReviews(pull: number): Answer<Review[]>;
  /** The inline comments of all reviews, and the replies to them, oldest first. */
  listReviewComments(pull: number): Answer<ReviewComment[]>;
  replyInThread(pull: number, to: ReviewComment, body: string): Answer;

  // Issues and pull requests share their numbers, and these calls serve both.
  /** Oldest first. */
  listComments(number: number): Answer<Comment[]>;
  /** The repository's newest, oldest first, each with the number that it is on. It takes one request. */
  listLatestComments?(): Answer<(Comment & { readonly on: number })[]>;
  createComment(number: number, body: string): Answer<Comment>;
  /** Gives nothing if the comment was deleted. */
  editComment(id: number, body: string): Answer<Comment | undefined>;
  /** A courtesy, so it is no failure if the forge will not have it. */
  react(comment: number, content: "eyes" | "confused"): Promise<void>;
  /** Each time that `label` was put on, oldest first. */
  listLabelings(number: number, label: string): Answer<Labeling[]>;
  removeLabel(number: number, label: string): Answer;

  /** The open ones that have a label, or that the token's account made. Oldest first, and no pull requests. */
  listIssues(filter: { readonly label: string } | "own"): Answer<Issue[]>;
  getIssue(number: number): Answer<Issue>;
  createIssue(text: Text): Answer<Issue>;
  editIssue(number: number, changes: Partial<Text & { isOpen: boolean }>): Answer<Issue>;
  /** The issues that it is blocked by, open or not. */
  listBlockers(number: number): Answer<Issue[]>;
  /**
   * Who changed a text after it was first written, oldest first. An issue's title counts too. A private repository on
   * Gitea forgets an edit with the next comment, so keep the hash of a text that must stay as it is.
   */
  listEdits(of: Issue | Comment): Answer<Edit[]>;

  /** Nothing if this forge signs no commits. */
  readonly signing?: Signing;
}

/** Ends the message of a failure that only another token would mend, before the name of what it lacks. */
export const CHECK_THE_TOKEN = "Check that the token has the permission";

export interface User {
  /** `ghost` for an account that was deleted. */
  readonly login: string;
  readonly isBot: boolean;
}

export interface Text {
  readonly title: string;
  readonly body: string;
}

/** GitHub's limit is 65,536 characters, none of which is less than a byte. */
export const MOST_BODY_BYTES = 65_000;

interface Posted {
  readonly author: User;
  readonly body: string;
  readonly createdAt: number;
  /** The forge's own name for it, where it has one beside the number. */
  readonly nodeId?: string;
}

export interface Issue extends Posted, Text {
  readonly number: number;
  readonly url: string;
  readonly isOpen: boolean;
  readonly labels: readonly string[];
  readonly closedAt?: number;
}

export interface Pull extends Issue {
  readonly isDraft: boolean;
  readonly isMerged: boolean;
  readonly head: { readonly branch: string; readonly commit?: string; readonly isFork: boolean };
  readonly base: { readonly branch: string; readonly commit?: string };
}

export interface NewPull extends Text {
  readonly head: string;
  readonly base: string;
  readonly isDraft: boolean;
}

export interface Comment extends Posted {
  readonly id: number;
  /** If not, there is no need to ask for its edits. */
  readonly mayBeEdited: boolean;
}

export interface Review extends Posted {
  readonly id: number;
  readonly verdict: "changes-requested" | "approved" | "commented" | "dismissed";
}

export interface ReviewComment extends Comment {
  readonly review?: number;
  /** The id of the thread's first comment. */
  readonly thread: number;
  readonly path: string;
  /** The diff up to the line that it is on. */
  readonly hunk: string;
  readonly lines?: { readonly first: number; readonly last: number; readonly of: "head" | "base" | "earlier" };
}

export interface Labeling {
  readonly id: number;
  readonly by: User;
  readonly at: number;
}

export interface Edit {
  readonly by: User;
  readonly at: number;
}

export interface Rules {
  readonly rules: readonly BranchRule[];
  /** Why there may be more of them. */
  readonly unread?: string;
}

/** In the terms of GitHub's rulesets. */
export interface BranchRule {
  readonly type: string;
  /** Its type, and where it is set. */
  readonly name: string;
  readonly parameters: {
    readonly do_not_enforce_on_create?: boolean;
    readonly operator?: string;
    readonly pattern?: string;
    readonly negate?: boolean | null;
  };
  /** Whether the token may push in spite of it, if the forge says. */
  readonly isBypassed?: boolean;
}

export interface Signing {
  /** A commit on no branch, with the token's account as its author. */
  createCommit(commit: { message: string; tree: string; parents: string[] }): Answer<MadeCommit>;
  createRef(ref: string, commit: string): Answer;
  /** Makes the tree that `base` becomes with `files`. Gives its id. */
  createTree(base: string, files: readonly FileUpload[]): Answer<string>;
}

export interface MadeCommit {
  readonly id: string;
  readonly author?: { readonly name: string; readonly email: string } | null;
  readonly isSigned: boolean;
}

export interface FileUpload {
  readonly path: string;
  readonly mode: string;
  /** Nothing to remove the path. */
  readonly id?: string;
  /** Nothing for a submodule, or what is removed. */
  readonly read?: () => Promise<Buffer>;
}
