import { clip, oneLine } from "../../common/text.js";
import { inertMessage } from "../../git/history/inert-message.js";
import type { TitledSpec } from "../../specs/spec.js";
import type { Project } from "../project.js";
import { COMMIT_TYPES, type CommitRules, commitRulesOf } from "./commit-rules.js";

type SubjectParts = Pick<TitledSpec, "type" | "title" | "states">;

const DEFAULT_TYPE = "feat";

/** The first line of a commit for the target. */
export const commitSubject = async (spec: SubjectParts, project?: Pick<Project, "repo">): Promise<string> =>
  formatSubject(spec, project && (await commitRulesOf(project.repo)));

const PROPOSAL = /^(?:([a-z]+)(\([\w ./,-]+\))?!?: +)?(\S.*)$/i;
const USUAL_LENGTH = 100;

/**
 * The subject that an agent has `proposed`, unless the front matter or the repository's rules are against it. Only a
 * person may announce a breaking change, so its `!` is left out.
 */
export function chooseSubject(spec: SubjectParts, proposed: string, rules?: CommitRules): string {
  const [, word, scope = "", title = ""] = PROPOSAL.exec(proposed) ?? [];
  const isKnown = !word || [spec.type, ...(rules?.types ?? COMMIT_TYPES)].includes(word.toLowerCase());
  const type = !word || spec.states?.includes("type") ? spec.type : word.toLowerCase();
  const subject = formatSubject({ type: /\W/.test(type) ? type : type + scope, title }, rules);
  // One word is a hash or a placeholder, unless it has a type.
  const isWhole = (word || title.includes(" ")) && !/^<.*>$/.test(title) && !subject.endsWith("…");
  const fits = isKnown && isWhole && subject.length <= USUAL_LENGTH;
  return fits && !spec.states?.includes("title") ? subject : formatSubject(spec, rules);
}

/** A title such as `fix(api): crash on start` brings its own type, unless the front matter has chosen one. */
export function formatSubject({ type, title }: SubjectParts, rules?: CommitRules): string {
  const [, word = "", scope = "", rest = ""] = /^([a-z]+)((?:\([^()]+\))?!?): +(\S.*)$/i.exec(title) ?? [];
  const own = word.toLowerCase();
  const isTyped = [type, ...COMMIT_TYPES, ...(rules?.types ?? [])].includes(own);
  const prefix = isTyped ? (type === DEFAULT_TYPE ? own : type) + (/\W/.test(type) ? "" : scope) : type;
  // It is measured as it will be written.
  const text = inertMessage(isTyped ? rest : title);
  return rules ? obeying(rules, prefix, text) : `${prefix}: ${text}`;
}

function obeying({ types, headerLength, subjectLength }: CommitRules, prefix: string, text: string): string {
  const [, type = "", scope = ""] = /^([^(!]*)(.*)/.exec(prefix.toLowerCase()) ?? [];
  const allowed = [type, "chore", DEFAULT_TYPE].find((other) => types.includes(other)) ?? types[0];
  const head = `${allowed}${scope.length < headerLength / 2 ? scope : ""}: `;
  const subject = withoutCapital(oneLine(text).replace(/(?<![\s.])[\s.]+$/, "")) || "implement the spec";
  const room = Math.min(headerLength - head.length, subjectLength);
  if (subject.length <= room) return head + subject;
  const cut = clip(subject, room);
  // Short input: the subject has been cut.
  return head + cut.replace(/(?<=.{20})[\s.,;:]+\S*…$/u, "…");
}

/** commitlint refuses a capital at the start, and passes over what is quoted. So `OAuth` need not become `oAuth`. */
function withoutCapital(text: string): string {
  const [name = ""] = /^[\p{Lu}\p{Lt}][\p{L}\p{N}]*/u.exec(text) ?? [];
  const isName = /.\p{Lu}/u.test(name);
  if (!isName) return name.toLowerCase() + text.slice(name.length);
  return /\p{Ll}/u.test(text) || !text.includes(" ") ? text.replace(/^[^\s,:;]+/, "`$&`") : text.toLowerCase();
}
