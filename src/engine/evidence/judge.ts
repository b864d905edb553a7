import { type Judgement, judgementSchema, type Requirement } from "../../common/evidence.js";
import { abortProblem, type Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { clip, oneLine } from "../../common/text.js";
import { commitTree } from "../../git/content/objects.js";
import { namesTask } from "../../specs/progress/tasks.js";
import { type JobContext, MENDING, setUp } from "../agent-calls/job-context.js";
import { judgePrompt } from "../agent-calls/prompts/judge.js";
import { bullets } from "../agent-calls/prompts/sections.js";
import type { Work } from "../commits/checkpoint.js";
import { chooseJudge } from "../plan/choose-judge.js";
import type { Candidate } from "../screening/check-work.js";
import { updateSpecIn } from "../story/current-spec.js";
import { readStory } from "../story/read-story.js";

const MOST_CHARS = 500;
const LOCK_FILES = /^diff --git .*(\.lock|-lock\.(json|yaml)|\/go\.sum)$/m;

/** An empty verdict would pass anything. So would one that the spec or the diff holds, and the judge has only echoed. */
function answerTo(prompt: string): typeof judgementSchema {
  const given = prompt.replaceAll('": "', '":"');
  const isGiven = (key: string, value: string): boolean => given.includes(`"${key}":${JSON.stringify(value)}`);
  return judgementSchema
    .refine(
      ({ requirements }) => requirements.length > 0 && requirements.every(({ text }) => text.trim()),
      "it must name at least one requirement, each with its text",
    )
    .refine(
      ({ requirements }) =>
        !requirements.every(({ text, evidence }) => isGiven("text", text) && isGiven("evidence", evidence)),
      "it is copied from the prompt",
    );
}

/** Has a fresh agent hold the candidate against its spec. Nothing is taken from its worktree. */
export async function judge(
  jobContext: JobContext,
  work: Work,
  candidate: Candidate,
  isVerified: boolean,
): Promise<Result<Judgement, Problem>> {
  const { context, job, pool, agents, signal } = jobContext;
  const { git } = context.repo;
  const tip = await context.target.tip();
  const story = await readStory(context, job, tip, work);
  const answer = await pool.withSlot(MENDING, signal, async (slot) => {
    // The message of the work's own commit holds the implementer's claims.
    const commit = await commitTree(git, `${candidate.commit}^{tree}`, [candidate.base], "The change to judge");
    const worktree = await slot.checkout(commit);
    const unready = await setUp(jobContext, worktree);
    if (unready) return fail(unready);
    await updateSpecIn(context, worktree.path, job.spec, tip);
    const diff = await git(["diff-tree", "-p", "-M", "--no-ext-diff", "--no-textconv", candidate.base, commit]);
    // A long diff is cut at its end.
    const files = diff
      .split(/^(?=diff --git )/m)
      .sort((a, b) => Number(LOCK_FILES.test(a)) - Number(LOCK_FILES.test(b)));
    const prompt = judgePrompt(context, story, files.map((file) => file.replace(/\n$/, "")).join("\n"), isVerified);
    const agent = chooseJudge(job.agent, context.settings);
    context.emit({ type: "phase", id: job.spec.id, phase: "judge" });
    const question = { job: { spec: job.spec, agent }, task: "judge", prompt, place: { worktree }, signal } as const;
    return worktree.during(pool.waitFor(agents.ask(question, answerTo(prompt))));
  });
  if (!answer) return fail(abortProblem(signal));
  if (answer.ok) return ok(tidied(withoutTasks(answer.value, story.excused), context.scrub));
  const { error } = answer;
  // The agent that has failed is not the one that did the work.
  const isOwn = ["agent", "timeout", "stalled"].includes(error.code);
  return fail(isOwn ? { ...error, message: `The judge gave no verdict. ${error.message}` } : error);
}

/** A task that lands open is no reason to send work back, even if the judge holds it to be one. */
function withoutTasks({ requirements, findings }: Judgement, open: readonly string[]): Judgement {
  const stands = ({ met, text }: Requirement): boolean => met || !open.some((task) => namesTask(text, task));
  return { requirements: requirements.filter(stands), findings };
}

/** Each point as one short line, fit to keep in a commit. */
function tidied({ requirements, findings }: Judgement, scrub: (text: string) => string): Judgement {
  const tidy = (text: string): string => clip(oneLine(scrub(text)), MOST_CHARS);
  return {
    requirements: requirements.map(({ text, met, evidence }) => ({
      text: tidy(text),
      met,
      evidence: tidy(evidence),
    })),
    findings: findings.map((it) => ({ ...it, text: tidy(it.text) })),
  };
}

/** Why the judgement keeps the work from being merged, if it does. */
export function objectionIn({ requirements, findings }: Judgement): Problem | undefined {
  const points = [
    ...requirements
      .filter(({ met }) => !met)
      .map(({ text, evidence }) => `Not met: ${text}${evidence && ` (${evidence})`}`),
    ...findings.filter(({ severity }) => severity === "major").map(({ text }) => `Major finding: ${text}`),
  ];
  const [first] = points;
  if (!first) return undefined;
  const more = points.length > 1 ? `, and ${points.length - 1} more` : "";
  return {
    code: "unmet",
    message: `The judge does not pass it. ${first.replace(/\.$/, "")}${more}.`,
    output: bullets(points),
  };
}
