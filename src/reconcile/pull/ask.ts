import { listOf, sha256 } from "../../common/text.js";
import { finishMessage } from "../../engine/commits/commit-rules.js";
import { commitSubject } from "../../engine/commits/commit-subject.js";
import type { Project } from "../../engine/project.js";
import { treeIdOf } from "../../git/content/objects.js";
import { commitForTarget } from "../../git/content/trees.js";
import { isIssuePath } from "../../specs/issue.js";
import type { PullLane } from "../lane.js";
import type { Workplace } from "../link.js";
import type { Answer } from "../report.js";
import { questionIn, type SavedStory } from "../requests/saved-stories.js";
import type { Standing } from "./news.js";

// A question is put in a comment on its pull request, which people are told of, and where they can answer it.

const keyOf = ({ id, specHash, story }: SavedStory): string =>
  sha256(JSON.stringify([id, specHash, story.map(({ kind, text }) => [kind, text])])).slice(0, 12);

/** The open questions of a lane's specs, among `stories`, that are not `told` yet. An issue's are put on the issue. */
export function untoldQuestions(
  lane: PullLane,
  { plan }: Standing,
  stories: readonly SavedStory[],
  told: readonly SavedStory[],
): SavedStory[] {
  const keys = new Set(told.map(keyOf));
  const isHere = ({ id, specHash }: SavedStory): boolean =>
    plan?.jobs.some(
      ({ spec, lane: own }) =>
        spec.id === id && spec.hash === specHash && own === lane.targetBranch && !isIssuePath(spec.path),
    ) === true;
  return stories.filter(
    (saved) => saved.stopped?.code === "needs-input" && questionIn(saved) && isHere(saved) && !keys.has(keyOf(saved)),
  );
}

/** A forge opens no pull request without a commit. So a lane that has only questions gets an empty one. */
export async function makeRoomToAsk(
  place: Workplace,
  project: Project,
  lane: PullLane,
  ids: readonly string[],
): Promise<void> {
  const { repo, signal, warn } = place;
  const [tip, base] = [await lane.target.tip(), (await lane.baseNow()).commit];
  if (ids.length === 0 || lane.pull || lane.targetBranch === lane.baseBranch || tip !== base || signal.aborted) return;
  const checked = await lane.check();
  if (!checked.ok) return warn(checked.error);
  const subject = await commitSubject({ type: "chore", title: `Ask about ${listOf(ids, 3)}` }, project);
  const text = `${subject}\n\nThis commit is empty. It opens the pull request in which to answer.`;
  const message = await finishMessage(
    project,
    text,
    [await lane.trailerOn?.(tip)].flatMap((line) => line ?? []),
  );
  const advance = await lane.target.advance(
    tip,
    await commitForTarget(repo, await treeIdOf(repo.git, tip), [tip], message, signal),
  );
  if (advance.kind === "refused") warn(advance.problem.message);
}

export function questionOn(pull: number, saved: SavedStory): Answer {
  const verdict = { kind: "asks", id: saved.id, question: questionIn(saved) ?? "" } as const;
  return { on: pull, ids: [`question-${keyOf(saved)}`], verdict, stories: [saved] };
}
