import type { Entry } from "../../common/story.js";
import { splitMessage, trailer } from "./evidence-trailers.js";

// What people have said about some work goes into its commit, and so outlives the branch and the artifact.

const KEYS = new Map<Entry["kind"], string>([
  ["question", "Question"],
  ["answer", "Answer"],
  ["fix", "Fix"],
  ["declined", "Declined"],
]);
const KINDS = new Map([...KEYS].map(([kind, key]) => [key, kind]));
const MOST_CHARS = 10_000;

export function storyTrailers(story: readonly Entry[] = []): string[] {
  const said = story.filter(({ kind }) => KEYS.has(kind));
  // A question that an edit has answered is answered in the spec.
  const kept = said.filter(({ kind }, at) => kind !== "question" || (said[at + 1]?.kind ?? kind) !== kind);
  return kept.flatMap(({ kind, text, request }) => [
    trailer(KEYS.get(kind) ?? kind, text, MOST_CHARS),
    ...(request ? [requestTrailer(request)] : []),
  ]);
}

export function entriesIn(commitMessage: string): Entry[] {
  const { trailers } = splitMessage(commitMessage);
  return trailers.flatMap(({ key, value }, at) => {
    const [kind, next] = [KINDS.get(key), trailers[at + 1]];
    return kind ? { kind, text: value, request: next?.key === "Request" ? next.value : undefined } : [];
  });
}

export const requestTrailer = (id: string): string => trailer("Request", id);

/** The ids of the requests that a commit has carried out. */
export const requestsIn = (commitMessage: string): string[] =>
  splitMessage(commitMessage).trailers.flatMap(({ key, value }) => (key === "Request" ? value : []));

/** What all the calls for a commit have cost, in dollars. */
export const costTrailer = (usd: number): string => trailer("Cost", String(Number(usd.toFixed(4))));

export function costIn(commitMessage: string): number | undefined {
  const usd = Number(splitMessage(commitMessage).trailers.find(({ key }) => key === "Cost")?.value);
  return Number.isFinite(usd) ? usd : undefined;
}
