import { Parser } from "commonmark";
import { clip, didYouMean } from "../../common/text.js";
import { MARKER_START } from "./markers.js";

/** What a comment asks of Arial. */
export type CommentCommand =
  | { readonly name: "run"; readonly ids: readonly string[] }
  | { readonly name: "retry"; readonly ids: readonly string[] }
  | { readonly name: "drop"; readonly ids: readonly string[]; readonly reason?: string }
  /** The text may begin with an id. */
  | { readonly name: "answer"; readonly text: string }
  | { readonly name: "fix"; readonly text: string }
  | { readonly name: "help"; readonly complaint?: string };

export const COMMAND_LIST = [
  "| command | does |",
  "| --- | --- |",
  "| `/arial run [ids]` | Implements this pull request's specs, or tries its unfinished ones again. |",
  "| `/arial drop [ids] [--reason <text>]` | Takes that work off this pull request. |",
  "| `/arial fix [id] <text>` | Has an agent make the change that the text asks for. |",
  "| `/arial answer [id] <text>` | Answers an agent's question. |",
  "| `/arial retry [ids]` | Tries failed or stopped work again. |",
].join("\n");

const VERBS = ["run", "drop", "fix", "answer", "retry"];
const IN_A_TERMINAL = new Map([
  ["accept", "Nothing is held on a pull request: to accept its work, merge it."],
  ["stop", "To stop a run here, cancel its workflow run."],
  ["show", "The description shows how the work stands."],
]);

const COMMAND = /^ {0,3}\/arial:?(?=\s|$)[^\S\n]*(\S*)(.*)$/is;

/** The first line that begins with `/arial`, and is neither quoted nor code. */
export function readCommand(body: string): CommentCommand | undefined {
  if (body.startsWith(MARKER_START)) return undefined;
  const lines = body.split(/\r\n?|\n/);
  const at = findCommandLine(lines);
  const [, word, rest = ""] = (at !== undefined && COMMAND.exec(lines.slice(at).join("\n"))) || [];
  if (word === undefined) return undefined;
  const name = word.toLowerCase().replace(/[.:!]$/, "");
  const text = rest.trim();
  if (name === "run" || name === "retry") return { name, ids: idsIn(rest) };
  if (name === "drop") return readDrop(rest);
  if (name === "fix" || name === "answer")
    return text
      ? { name, text }
      : { name: "help", complaint: `Say what ${name === "fix" ? "to fix" : "the answer is"}.` };
  if (name === "" || name === "help") return { name: "help" };
  const instead = IN_A_TERMINAL.get(name);
  const complaint = instead
    ? `"${name}" works only in a terminal. ${instead}`
    : `"${clip(word, 40)}" is not a command.${didYouMean(name, VERBS)}`;
  return { name: "help", complaint };
}

const idsIn = (text: string): string[] =>
  [...(text.split("\n")[0] ?? "").matchAll(/`([^`]+)`|"([^"]+)"|[^\s,]+/g)].map(
    ([bare, ticked, quoted]) => ticked ?? quoted ?? bare,
  );

/** A phone's keyboard makes one dash of two. */
function readDrop(rest: string): CommentCommand {
  const flag = /\s(?:--|—|–)reason(?:=|\s|$)/.exec(rest);
  if (!flag) return { name: "drop", ids: idsIn(rest) };
  const reason = rest.slice(flag.index + flag[0].length).trim();
  return { name: "drop", ids: idsIn(rest.slice(0, flag.index)), reason: reason.replace(/^"([^"]*)"$/, "$1") };
}

/** Markdown decides what is a quote: a line without `>` can still continue one. */
function findCommandLine(lines: readonly string[]): number | undefined {
  // Each candidate carries its number, by which it is known again among the parsed text.
  const tagged = lines.map((line, index) => (COMMAND.test(line) ? line.replace("/", `/${index}/`) : line));
  let depth = 0;
  const walker = new Parser().parse(tagged.join("\n")).walker();
  for (let step = walker.next(); step; step = walker.next()) {
    const { node, entering } = step;
    if (node.type === "block_quote" && entering) walker.resumeAt(node, false);
    if (node.type.startsWith("html")) depth = Math.max(depth + nestingOf(node.literal ?? ""), 0);
    const index = node.type === "text" && depth === 0 && /^\/(\d+)\/arial/i.exec(node.literal ?? "")?.[1];
    if (index && COMMAND.test(lines[Number(index)] ?? "")) return Number(index);
  }
  return undefined;
}

/** How many quotes and pieces of code some HTML opens, less those that it closes. */
const nestingOf = (html: string): number =>
  [...html.matchAll(/<(\/?)(?:blockquote|pre|code)\b/gi)].reduce((sum, [, end]) => sum + (end ? -1 : 1), 0);
