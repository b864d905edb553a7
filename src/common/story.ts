import * as z from "zod";

// All that has happened to a workstream, oldest first. It is kept in the checkpoint, and then in the commit.

export const entrySchema = z.object({
  kind: z.enum([
    // What people have said.
    "answer",
    "fix",
    "retry",
    "accept",
    "drop",
    // The spec was edited. The text is its new hash.
    "edit",
    // An agent was called for the task in the text, ended with an account, and may have asked something.
    "call",
    "account",
    "question",
    // It has changed nothing for the requests before this. The text says why.
    "declined",
    // What Arial did with the work.
    "setback",
    "held",
    "merged",
  ]),
  text: z.string(),
  /** The id of the request that it comes from, so that none is taken twice. */
  request: z.string().optional(),
  by: z.string().optional(),
});
export type Entry = Readonly<z.infer<typeof entrySchema>>;
type Entries = readonly Entry[];

export const exchangeSchema = z.object({ question: z.string(), answer: z.string() });
export type Exchange = Readonly<z.infer<typeof exchangeSchema>>;

const ROUTINE: readonly Entry["kind"][] = ["call", "account", "setback"];
const MOST_ROUTINE = 30;

/** `story`, and then `more`. Of a long story only the oldest routine is forgotten. */
export function extended(story: Entries | undefined, ...more: Entry[]): Entry[] {
  const all = [...(story ?? []), ...more];
  const forgotten = new Set(all.filter(({ kind }) => ROUTINE.includes(kind)).slice(0, -MOST_ROUTINE));
  return all.filter((entry) => !forgotten.has(entry));
}

export const lastOf = (story: Entries | undefined, ...kinds: Entry["kind"][]): Entry | undefined =>
  story?.findLast(({ kind }) => kinds.includes(kind));

/** The question that no agent and no person has gone on from. */
export function openQuestion(story: Entries | undefined): string | undefined {
  const last = lastOf(story, "question", "answer", "fix", "retry", "call");
  return last?.kind === "question" ? last.text : undefined;
}

/** Each answer, with what it answers. */
export const exchangesIn = (story: Entries = []): Exchange[] =>
  story.flatMap(({ kind, text }, at) =>
    kind === "answer" ? { question: lastOf(story.slice(0, at), "question")?.text ?? "", answer: text } : [],
  );

export const fixesIn = (story: Entries = []): Entry[] => story.filter(({ kind }) => kind === "fix");

/** The requests to fix that no held or merged work has met yet, and no agent has declined. */
export const openFixes = (story: Entries = []): Entry[] =>
  fixesIn(story.slice(story.findLastIndex(({ kind }) => ["held", "merged", "declined"].includes(kind)) + 1));

/** A person accepts the work that they saw. It stays that work when its conflicts are resolved. */
export const isAccepted = (story: Entries = []): boolean =>
  story.findLast(
    ({ kind, text }) => ["accept", "fix", "edit"].includes(kind) || (kind === "call" && text !== "resolve"),
  )?.kind === "accept";
