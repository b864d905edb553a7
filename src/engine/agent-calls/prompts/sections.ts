import { causeOf } from "../../../common/problem.js";
import { type Entry, lastOf } from "../../../common/story.js";
import { clip, listOf } from "../../../common/text.js";
import type { Project } from "../../project.js";
import type { MergedWork } from "../../story/merged-story.js";
import type { Story } from "../../story/read-story.js";

// The parts that prompts share. `test/prompts/` has each prompt of one long story: read it after any change here.

export type Setting = Pick<Project, "settings" | "specs" | "targetBranch">;
export type Section = string | false | undefined;

export const compose = (...sections: Section[]): string => `${sections.filter(Boolean).join("\n\n")}\n`;
export const lines = (...parts: Section[]): string => parts.filter(Boolean).join("\n");
export const sentences = (...parts: Section[]): string => parts.filter(Boolean).join(" ");
export const bullets = (items: readonly Section[]): string =>
  items.flatMap((item) => (item ? `- ${item}` : [])).join("\n");
export const tagged = (tag: string, text: string, path?: string): string =>
  `<${tag}${path ? ` path=${JSON.stringify(path)}` : ""}>\n${text}\n</${tag}>`;

const MOST_ACCOUNT_CHARS = 1500;

/** The spec, and all that people have said of it since. The judge gets this too, so it has no account of the work. */
export function whatIsWanted({ specs }: Setting, { job: { spec }, entries }: Story): Section[] {
  const said = entries.filter(
    ({ kind, text }) => ["question", "answer", "fix"].includes(kind) || (kind === "drop" && text),
  );
  const sayings = entries
    .map((entry, at) => saying(entry, entries.slice(0, at)))
    .slice(said[0] ? entries.indexOf(said[0]) : entries.length)
    .filter(Boolean);
  const told = sayings.filter((text, at) => text !== sayings[at - 1]);
  const isUnanswered = lastOf(entries, "question", "answer", "fix", "edit")?.kind === "question";
  return [
    specs.context && `Context that all specs share:\n${tagged("context", specs.context)}`,
    tagged("spec", spec.text, spec.path),
    said.length > 0 &&
      lines(
        "Said since, oldest first. A person's word beats the spec and any earlier word:",
        ...told,
        isUnanswered && "That question got no answer.",
      ),
  ];
}

function saying({ kind, text }: Entry, earlier: readonly Entry[]): Section {
  if (kind === "question" || kind === "answer") return tagged(kind, text);
  if (kind === "fix") return tagged("request", text);
  if (kind === "declined") return "Nothing was changed for that, and the person is told why. It is no requirement.";
  if (kind === "edit") return "Then the spec was edited.";
  if (kind !== "drop" || !text) return undefined;
  const last = lastOf(earlier, "merged", "drop");
  const commit = last?.kind === "merged" ? ` (last in ${last.text})` : "";
  return `The work up to here${commit} was dropped:\n${tagged("reason", text)}`;
}

export const mergedWork = ({ commit, subject, files, evidence }: MergedWork): string =>
  lines(
    `${commit.slice(0, 7)} ${subject}`,
    files.length > 0 && `Files: ${listOf(files, 20)}`,
    clip(evidence.message ?? "", MOST_ACCOUNT_CHARS),
  );

/** What the work builds on: the specs that it needs, and its own earlier commits. */
export function groundwork({ needs, merged }: Story): Section[] {
  const need = ({ title, path, merged }: Story["needs"][number]): string =>
    tagged("needed", lines(title, ...merged.slice(-3).map(mergedWork)), path);
  return [
    needs.length > 0 && lines("It builds on these specs, which are done:", ...needs.map(need)),
    merged.length > 0 &&
      lines("Its own merged work:", ...merged.slice(-5).map((work) => tagged("commit", mergedWork(work)))),
  ];
}

export function accountSoFar({ work, hasChanges }: Story): Section {
  const { subject, message } = work?.checkpoint ?? {};
  if (!hasChanges) return message && `It ended with this:\n${tagged("account", message)}`;
  const account = lines(subject, message);
  return account && `The last account of the unmerged work:\n${tagged("account", account)}`;
}

export const MOST_TASKS = 60;

export function openTasks(story: Story, order = "Leave them"): Section {
  const open = story.excused.slice(0, MOST_TASKS);
  return (
    open.length > 0 &&
    `These tasks stay open, and a person is told so. ${order}:\n${bullets(open.map((task) => clip(task, 200)))}`
  );
}

export const KEEP_THE_TESTS =
  "Do not delete, rename, skip or weaken a test, or change what the check runs, unless the spec asks. You may change what a test expects where a spec or a person wants that.";

/** The agent no longer finds such a file, and it is a likely cause of a failure. */
export function leftOut({ work }: Story): Section {
  const causes = work?.checkpoint.attention?.filter(({ code }) => code === "left-out").map(causeOf) ?? [];
  return causes.length > 0 && `Not all files of earlier calls were taken:\n${bullets(causes)}`;
}

/** Where the unmerged work is, and what it stands on. */
export const whereTheWorkIs = ({ targetBranch }: Setting, { work, isBehind }: Story): string =>
  sentences(
    `"git diff ${work?.base.slice(0, 12)}" shows the unmerged work.`,
    isBehind && `It conflicts with newer commits of ${targetBranch}, which this folder lacks; that is resolved later.`,
  );

/** The marker stands inside a sentence, so that an agent that echoes its prompt has asked nothing. */
const ASKING =
  'Ask only if you cannot honestly do what is wanted within these rules, or a wrong guess would be costly, like inventing a public API. Then do what is certain, and begin your last paragraph with "NEEDS-INPUT:", followed by the question and its options.';

export function rules({ settings, specs }: Setting, { job }: Story, ...own: Section[]): string {
  const { isAuthored, mayAsk } = job.kind;
  return `Rules:\n${bullets([
    ...own,
    settings.verify && `This must pass, so run it before you finish: ${settings.verify}`,
    settings.protect.length > 0 && `Work that changes these paths is refused: ${settings.protect.join(", ")}`,
    isAuthored &&
      `Changes to the specs in ${specs.source} and to .arial/ are dropped${job.spec.progress ? ", except ticks, status and notes" : ""}.`,
    "Stay in this folder. Do not push, stash, switch branches or change submodules. You need not commit: all that git does not ignore is taken, so remove scratch files. Never write a secret into a file.",
    "Nobody can answer you while you work. Where something is unclear, choose as a careful maintainer would, and name your assumptions.",
    mayAsk ? ASKING : "If it cannot honestly be done, change nothing, and say why.",
  ])}`;
}

export function closing({ job, merged, commitRules }: Story): string {
  if (!job.kind.isAuthored) return "End with a short message for the reviewer: what you changed, and why.";
  const types = commitRules ? `one of ${commitRules.types.join(", ")}` : "such as feat or fix";
  const most = Math.min(commitRules?.headerLength ?? 72, commitRules?.subjectLength ?? 72, 72);
  return `Begin your closing message with the line "Commit: <type>: <subject>" (type ${types}; at most ${most} characters). The rest becomes the commit's body: a short account of the whole ${merged.length > 0 ? "unmerged " : ""}change as it now stands, and what deserves a second look. No diary of steps.`;
}
