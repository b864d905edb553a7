import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { problemSchema } from "../../common/problem.js";
import { entrySchema, openQuestion } from "../../common/story.js";
import { blankCheckpoint, saveWork } from "../../engine/commits/checkpoint.js";
import { listKeptWork } from "../../engine/plan/unmerged-work.js";
import type { Project } from "../../engine/project.js";
import { readStanding } from "../../engine/story/standing.js";
import { MARKER_START, type Marker } from "./markers.js";

// Until work is merged, its questions and answers are only on its branch, in an artifact that expires. So Arial's
// comments carry a hidden copy. A run that finds the branch gone makes it anew from that, and nobody is asked twice.

export const savedStorySchema = z.object({
  id: z.string(),
  specHash: z.string(),
  /** Empty once there is nothing left to go on with. */
  story: z.array(entrySchema),
  stopped: problemSchema.optional(),
});
export type SavedStory = Readonly<z.infer<typeof savedStorySchema>>;

const START = `${MARKER_START}story `;
/** Half of a comment. */
const MOST_CHARS = 32_000;
const SAID = ["question", "answer", "fix"];

export const questionIn = (saved?: SavedStory): string | undefined => saved && openQuestion(saved.story);

/** Of each piece of kept work that has a question or a person's words. */
export async function storiesOfKeptWork({ repo, targetBranch }: Project): Promise<SavedStory[]> {
  return (await listKeptWork(repo.git, targetBranch)).flatMap(
    ({ checkpoint: { id, specHash, story = [], stopped } }) => {
      if (!story.some(({ kind }) => SAID.includes(kind)) || stopped?.code === "no-changes") return [];
      const kept = story.filter(({ kind }) => [...SAID, "retry", "call"].includes(kind));
      return { id, specHash, story: kept, stopped: stopped && { code: stopped.code, message: stopped.message } };
    },
  );
}

/** The hidden line for a comment. */
export function storiesLine(stories: readonly SavedStory[]): string {
  const encoded = Buffer.from(JSON.stringify(stories)).toString("base64");
  if (stories.length === 0) return "";
  return encoded.length > MOST_CHARS ? storiesLine(stories.slice(1)) : `${START}${encoded} -->\n`;
}

/** The last that each workstream has in these comments of Arial's. Only their second line counts, which no text can reach. */
export function storiesIn(markers: readonly Marker[]): SavedStory[] {
  const all = markers.flatMap(({ comment }) => {
    const line = comment.body.split("\n", 2)[1]?.trim() ?? "";
    const json = line.startsWith(START) ? Buffer.from(line.slice(START.length, -" -->".length), "base64") : "";
    return parseJson(json.toString(), z.array(savedStorySchema)) ?? [];
  });
  return [...new Map(all.map((saved) => [saved.id, saved])).values()];
}

/** Gives each of the project's specs its story back, if its branch is gone and its work is still to do. */
export async function recoverStories(project: Project, tip: string, stories: readonly SavedStory[]): Promise<void> {
  for (const { id, specHash, story, stopped } of stories) {
    if (story.length === 0 || !project.specs.specs.some((spec) => spec.id === id && spec.hash === specHash)) continue;
    const standing = await readStanding(project, tip, id);
    if (!standing.ok || standing.value.kept || standing.value.isLanded) continue;
    const { branch, receipt, past } = standing.value;
    const isMet = (request?: string): boolean => past.entries.some((entry) => entry.request === request);
    const hasOpenFix = story.some(({ kind, request }) => kind === "fix" && !isMet(request));
    if (receipt?.hash === specHash && !hasOpenFix) continue;
    const checkpoint = { ...blankCheckpoint(id, project.targetBranch, specHash), story: [...story], stopped };
    await saveWork(project.repo.git, branch, tip, `${tip}^{tree}`, checkpoint);
  }
}
