import { fail, ok, type Result } from "../../common/result.js";
import { didYouMean, listOf, typed } from "../../common/text.js";
import type { CommentCommand } from "./commands.js";

// Which work a comment's command is about. Its id may be left out where only one can be meant.

export type Steering = Extract<CommentCommand, { name: "answer" | "fix" | "retry" | "drop" }>;

export interface Candidates {
  /** All that can be named: specs, and reviews or comments that have become workstreams. */
  readonly known: readonly string[];
  /** The specs whose work is on the pull request, or waits for it. On an issue, that is all that is not merged. */
  readonly inPull: readonly string[];
  /** Those whose work is for another pull request. */
  readonly elsewhere?: readonly string[];
  readonly hasMerged: boolean;
  readonly asking: readonly string[];
  readonly unfinished: readonly string[];
  /** The spec that the comment is on, if that is an issue. */
  readonly about?: string;
}

export interface Aim {
  /** None for a `fix` or a `retry` of the pull request as a whole. */
  readonly ids: readonly string[];
  readonly text: string;
}

const notHere = (id: string): string =>
  `The work of ${id} is not on this pull request. Ask on its own, or on the status issue.`;

export function aimOf(command: Steering, candidates: Candidates): Result<Aim> {
  const { known, inPull, elsewhere = [], hasMerged, asking, unfinished, about } = candidates;
  const stray = command.name === "drop" && command.ids.find((id) => elsewhere.includes(id));
  if (stray) return fail(notHere(stray));
  if (command.name === "retry" || command.name === "drop") {
    const meant = command.name === "retry" ? unfinished : inPull.length === 1 ? inPull : [];
    const ids = command.ids.length > 0 ? command.ids : about ? [about] : meant;
    return ids.length > 0 || command.name === "retry" ? ok({ ids, text: "" }) : fail("Name the workstreams to drop.");
  }

  const { text } = command;
  const [, ticked, quoted, bare, rest = ""] = /^(?:`([^`\n]+)`|"([^"\n]+)"|(\S+))(.*)$/s.exec(text) ?? [];
  const word = ticked ?? quoted ?? bare ?? "";
  if (command.name === "fix") {
    const id = inPull.includes(word) ? word : word.replace(/:$/, "");
    // Unless a new sentence begins after it, the first word may be both an id and part of the text.
    const said = id !== word || /^:?\s*(?:\p{Lu}|$)/u.test(rest) ? rest.replace(/^:/, "").trim() : text;
    if (inPull.includes(id) && (!about || id === about)) return ok({ ids: [id], text: said });
    if (elsewhere.includes(id)) return fail(`${notHere(id)} If you mean this one, begin the text with another word.`);
    const only = about ?? (!hasMerged && asking.length === 1 ? asking[0] : undefined);
    return ok({ ids: only ? [only] : [], text });
  }

  const named = [word, word.replace(/[:,]$/, "")].find((name) => known.includes(name));
  const [only, ...others] = about ? [about] : asking;
  if (named && (!about || named === about)) return ok({ ids: [named], text: rest.replace(/^:/, "").trim() });
  if (!only) {
    const hint = didYouMean(word, known);
    return fail(
      `No question is open here, so there is nothing to answer.${hint && ` No spec has the id "${word}".${hint}`}`,
    );
  }
  const typo =
    word.length > 3 &&
    didYouMean(
      word,
      [only, ...others].filter((id) => id.length > 3),
    );
  if (others.length === 0 && !typo) return ok({ ids: [only], text });
  const hint = typo || didYouMean(word, asking);
  return fail(
    `${hint ? `No spec has the id "${word}".${hint}` : `${listOf(asking)} are asking.`} Begin the answer with the id, as in "/arial answer ${typed(only)} …".`,
  );
}
