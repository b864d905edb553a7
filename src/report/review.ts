import { sourceNameOf } from "../checks/reports/test-results.js";
import type { Attention } from "../common/attention.js";
import type { Evidence } from "../common/evidence.js";
import { clip, endOf, escapeRegExp, listOf, typed } from "../common/text.js";
import type { RunState, WorkstreamState } from "../engine/state/state.js";
import { byWeight, hasKeptWork, needsInput, PROOF_TEXT, STATUS_EMOJI, withOwnErrors } from "./describe.js";
import { code, fenced, plain } from "./escape.js";
import { type Detail, type PagePart, section, some } from "./page.js";

// What a reviewer reads, in the summary and in the pull request alike.

/** Says where a workstream's unmerged work is, in markdown, if that is not its local branch. */
export type KeptAt = (workstream: WorkstreamState) => string | undefined;

/** Attention, and in markdown what it is about. */
export interface Remark extends Attention {
  readonly about: string;
}

/** Questions, failures and attention, in that order. */
export function needsALook(state: RunState, remarks: readonly Remark[], detail: Detail, keptAt?: KeptAt): PagePart[] {
  const stopped = withOwnErrors(state);
  const errorBlocks = (workstreams: readonly WorkstreamState[]): string[] =>
    some(workstreams, detail.urgent, (workstream) => errorBlock(workstream, detail, keptAt));
  function remarkLine({ about, code: kind, message }: Remark): string {
    const text = clip(message, detail.urgentChars);
    const [sentence = "", ...hunk] = kind === "joined" ? text.split("\n") : [text];
    const block = hunk.length > 0 ? `\n\n${fenced(hunk.join("\n"), "diff").replace(/^/gm, "  ")}\n` : "";
    return `- ${about} (${code(kind)}): ${plain(sentence)}${block}`;
  }
  return [
    section("Questions for you", errorBlocks(stopped.filter(needsInput))),
    state.error && `> **The run stopped** (${code(state.error.code)}). ${plain(state.error.message)}`,
    section("What needs attention", errorBlocks(stopped.filter((workstream) => !needsInput(workstream)))),
    section("Review first", some(remarks.toSorted(byWeight), detail.urgent, remarkLine), "\n"),
  ];
}

function errorBlock(workstream: WorkstreamState, { chars, urgentChars }: Detail, keptAt?: KeptAt): string {
  const { id, status, error, branch, question } = workstream;
  const kept =
    hasKeptWork(workstream) && (keptAt ? keptAt(workstream) : `Its work is kept on the branch ${code(branch)}.`);
  if (question) {
    const advice = `Answer with a comment ${code(`/arial answer ${id} …`)}, in a terminal with ${code(`arial answer ${typed(id)} …`)}, or by editing the spec.`;
    return [
      `❓ ${code(id)} asks:`,
      fenced(wrapped(clip(question, Math.max(urgentChars, chars * 2)))),
      kept ? `${advice} ${kept}` : advice,
    ].join("\n\n");
  }
  const icon = needsInput(workstream) ? "❓" : STATUS_EMOJI[status];
  const cause = `${icon} ${code(id)} (${code(error?.code ?? "")}): ${plain(clip(error?.message ?? "", urgentChars))}`;
  const output = chars > 0 && error?.output && fenced(endOf(error.output, chars, 30));
  return [kept ? `${cause} ${kept}` : cause, output].filter(Boolean).join("\n\n");
}

/** GitHub does not wrap the lines of a fence. */
const wrapped = (text: string): string =>
  text.replace(/^.{101,}/gm, (line) =>
    line.replace(/(.{60,100}) /g, (all, part, at) => (line.length - at > 100 ? `${part}\n` : all)),
  );

/** A title of one plain word counts only in quotes, since any sentence may have that word. */
function isNamedIn(text: string, name: string): boolean {
  const title = sourceNameOf({ name, suite: "" });
  return /^\p{Ll}*$/u.test(title)
    ? [..."\"`'"].some((quote) => text.includes(quote + title + quote))
    : new RegExp(`(?<!\\w)${escapeRegExp(title)}(?!\\w)`).test(text);
}

/** The closing message, the requirements and the proof below `heading`; nothing if there is none of them. */
export function evidenceBlock(heading: string, evidence: Evidence, { chars }: Detail): PagePart {
  const { message, joined, proof, tests } = evidence;
  const requirements = evidence.requirements ?? [];
  const brief = (text: string): string => plain(clip(text, chars));
  const met = requirements.filter((requirement) => requirement.met).length;
  const named = (names: readonly string[], most: number): string =>
    listOf(
      names.map((name) => code(clip(name, 120))),
      most,
    );
  function shownBy(said: string): string {
    const own = tests.filter((name) => isNamedIn(said, name));
    return own.length > 0 ? ` (proved by ${named(own, 5)})` : "";
  }
  const facts = [
    ...(chars >= 500
      ? requirements.map(
          ({ text, met, evidence: why }) =>
            `${met ? "✅" : "❌"} ${brief(text)}${why && ` — ${brief(why)}`}${shownBy(`${text} ${why}`)}`,
        )
      : [requirements.length > 0 && `The judge found ${met} of ${requirements.length} requirements met.`]),
    proof && `**Proof:** ${PROOF_TEXT[proof]}`,
    tests.length > 0 && `**Its tests:** ${named(tests, chars >= 500 ? 21 : 3)}`,
    joined.length > 0 && `Joined with no agent: ${listOf(joined.map(code))}`,
  ].flatMap((fact) => (fact ? `- ${fact}` : []));
  const parts = [chars > 0 && message && fenced(wrapped(clip(message, chars))), facts.join("\n")].filter(Boolean);
  return parts.length > 0 && [`#### ${heading}`, ...parts].join("\n\n");
}
