import * as z from "zod";
import { conversationSchema } from "../../agents/adapter.js";
import { attentionSchema } from "../../common/attention.js";
import { judgementSchema, proofSchema, provenTestSchema, testIdSchema } from "../../common/evidence.js";
import { parseJson } from "../../common/files.js";
import { problemSchema } from "../../common/problem.js";
import { type Entry, entrySchema, extended, lastOf } from "../../common/story.js";
import { safeName } from "../../common/text.js";
import { commitTree } from "../../git/content/objects.js";
import { type Git, splitNul } from "../../git/git.js";
import { exactValue, inertMessage } from "../../git/history/inert-message.js";
import { mergeBase, setBranch } from "../../git/refs.js";
import { isMarkdown } from "../../specs/files.js";
import { stemOf } from "../../specs/formats/folders.js";

// Work that is not on the target yet is one commit on the workstream's branch. Its trailer holds all that a
// later run needs to continue, so that git alone is enough.

const TRAILER = "Arial-Checkpoint";

export const WORKSTREAM_BRANCH = /^arial[/-][a-z0-9-]+-[0-9a-f]{6,12}$/;

/** What follows `arial/` in a workstream's branch. A file's name counts, since its tool may give it another id. */
export const workBranchName = (id: string, specPath: string, target: string): string =>
  safeName(isMarkdown(specPath) ? stemOf(specPath) : id, `${target}\n${specPath}`);

export const checkpointSchema = z.object({
  version: z.literal(1),
  id: z.string(),
  target: z.string(),
  specHash: z.string(),
  /** Whether the agent had completed the spec. */
  finished: z.boolean(),
  conversation: conversationSchema.optional(),
  /** The agent's account of the whole change, and the subject that it proposes for the commit. */
  message: z.string().optional(),
  subject: z.string().optional(),
  story: z.array(entrySchema).optional(),
  /** Of all the calls for this work, in every run. */
  costUsd: z.number().optional(),
  /** The paths whose conflicts an agent resolved. */
  resolved: z.array(z.string()).default([]),
  /** The paths whose conflicts a shard joined, with no agent. */
  joined: z.array(z.string()).optional(),
  /** The names that came to stand twice when the work was put on a newer tip. */
  twice: z.array(z.object({ path: z.string(), name: z.string() })).optional(),
  /** What was noticed while the work was made, and cannot be seen in its diff. */
  attention: z.array(attentionSchema).optional(),
  /** All the attention that it had when it was held. */
  heldWith: z.array(attentionSchema).optional(),
  /** How `prove` went for the work as it is. `doubt` says why that is no proof. */
  proof: z
    .object({
      result: proofSchema.nullable(),
      doubt: z.string().optional(),
      tests: z.array(provenTestSchema).optional(),
    })
    .optional(),
  /** What the judge said of the work as it is. */
  judgement: judgementSchema.optional(),
  /** A fingerprint of the change that the judge last saw. */
  judged: z.string().optional(),
  /** Hashes of how the first answer weakens the tests, which no later one may add to, and of the tests that it adds. */
  firstAnswer: z
    .object({
      weakens: z.array(z.string()),
      adds: z.array(z.string()),
      /** Hashes of the lines that the last honest answer had changed in the target's test files. */
      lines: z.array(z.string()).optional(),
      /** By the test report: the tests that the work had when it was sent back, and those that the first answer lost. */
      ran: z.object({ own: z.array(testIdSchema), waived: z.array(testIdSchema) }).optional(),
    })
    .optional(),
  /** How it has failed on `runs` in a row that nobody asked for, since it was last `asked` for by a person. */
  failure: z.object({ asked: z.string(), way: z.string(), runs: z.number(), problem: problemSchema }).optional(),
  /** Why the last run left it. */
  stopped: problemSchema.optional(),
});
export type Checkpoint = Readonly<z.infer<typeof checkpointSchema>>;

/** The change from `base` to `commit`. */
export interface Work {
  readonly base: string;
  readonly commit: string;
  readonly checkpoint: Checkpoint;
}

export const blankCheckpoint = (id: string, target: string, specHash: string): Checkpoint => ({
  version: 1,
  id,
  target,
  specHash,
  finished: false,
  resolved: [],
});

/** Commits `tree` on `base`, and points `branch` at it. */
export async function saveWork(
  git: Git,
  branch: string,
  base: string,
  tree: string,
  checkpoint: Checkpoint,
): Promise<Work> {
  const subject = `wip: ${checkpoint.id} (${checkpoint.finished ? "not merged yet" : "unfinished"})`;
  const commit = await commitTree(
    git,
    tree,
    [base],
    `${inertMessage(subject)}\n\n${TRAILER}: ${exactValue(checkpoint)}`,
  );
  await setBranch(git, branch, commit);
  return { base, commit, checkpoint };
}

/** Saves the same change with other facts about it. */
export const amendWork = (git: Git, branch: string, work: Work, changes: Partial<Checkpoint>): Promise<Work> =>
  saveWork(git, branch, work.base, `${work.commit}^{tree}`, { ...work.checkpoint, ...changes });

/** `work`, with `entries` added to its story. The branch gets them when the work is next saved. */
export const withEntries = (work: Work, ...entries: Entry[]): Work => ({
  ...work,
  checkpoint: { ...work.checkpoint, story: extended(work.checkpoint.story, ...entries) },
});

/** The checkpoint's story, which tells of an edit if the spec now has another `hash`. */
export function withEditNoted({ story, specHash }: Checkpoint, hash: string): Entry[] | undefined {
  const isKnown = specHash === hash || lastOf(story, "edit", "call")?.text === hash;
  return isKnown ? story : extended(story, { kind: "edit", text: hash });
}

/** Whether only a request has made this checkpoint, and no agent has been at it. */
export const isUntouched = ({ story, finished, message }: Checkpoint): boolean =>
  story !== undefined && !lastOf(story, "call", "question") && !finished && message === undefined;

/** Earlier versions kept a question only in the message for people. */
function withStory(checkpoint: Checkpoint): Checkpoint {
  const { story, stopped } = checkpoint;
  if (story || stopped?.code !== "needs-input") return checkpoint;
  const text = stopped.message.replace(/^The agent asks: | Answer by editing the spec\. .*/gs, "");
  return { ...checkpoint, story: [{ kind: "question", text }] };
}

/** The newest checkpoint among the commits that `commit` has and `tip` lacks, and the commit that carries it. */
export async function findCheckpoint(git: Git, commit: string, tip?: string): Promise<Work | undefined> {
  const range = tip ? [commit, `^${tip}`] : [commit];
  const log = await git(["log", "-z", "--first-parent", "--max-count=200", "--format=%H %P%n%B", ...range, "--"]);
  for (const entry of splitNul(log)) {
    const [own = "", base] = entry.slice(0, entry.indexOf("\n")).split(" ");
    const line = entry.split("\n").find((text) => text.startsWith(`${TRAILER}: `));
    const checkpoint = parseJson(line?.slice(TRAILER.length + 2), checkpointSchema);
    if (checkpoint && base) return { base, commit: own, checkpoint: withStory(checkpoint) };
  }
  return undefined;
}

/** The work on a workstream's branch, whoever committed it. `blank` is its checkpoint if it has none. */
export async function readWork(git: Git, commit: string, tip: string, blank: Checkpoint): Promise<Work | undefined> {
  const saved = await findCheckpoint(git, commit, tip);
  if (saved?.commit === commit) return saved;
  const fork = await mergeBase(git, commit, tip);
  if (fork === commit) return undefined;
  // Someone has committed here, and may have merged the target in.
  const isMergedIn = saved && fork && (await mergeBase(git, saved.base, fork)) === saved.base;
  const base = isMergedIn ? fork : (saved?.base ?? fork);
  // What was found of the agent's work says nothing of theirs, and a person may remove a test.
  const checkpoint = {
    ...(saved?.checkpoint ?? blank),
    proof: undefined,
    judgement: undefined,
    firstAnswer: undefined,
  };
  return base === undefined ? undefined : { base, commit, checkpoint };
}

export const testNamesIn = (proof: Checkpoint["proof"]): string[] => proof?.tests?.map(({ name }) => name) ?? [];
