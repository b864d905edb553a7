import { Parser } from "commonmark";
import { clip, didYouMean } from "../../common/text.js";
import { MARKER_START } from "./markers.js";

/** What a comment asks of Arial. */
export type CommentCommand =
  | { readonly name: "run" | "drop"; readonly ids: readonly string[] }
  | { readonly name: "fix"; readonly text: string }
  | { readonly name: "help"; readonly complaint?: string };

export const COMMAND_LIST = [
  "| command | does |",
  "| --- | --- |",
  "| `/arial run [ids]` | Implements this pull request's specs, or tries its unfinished ones again. |",
  "| `/arial drop <ids>` | Takes those workstreams' work off this pull request. |",
  "| `/arial fix <text>` | Has an agent make the change that the text asks for. |",
].join("\n");

const COMMAND = /^ {0,3}\/arial:?(?=\s|$)[^\S\n]*(\S*)(.*)$/is;

/** The first line that begins with `/arial`, and is neither quoted nor code. */
export function readCommand(body: string): CommentCommand | undefined {
  if (body.startsWith(MARKER_START)) return undefined;
  const lines = body.split(/\r\n?|\n/);
  const at = findCommandLine(lines);
  const [, word, rest = ""] = (at !== undefined && COMMAND.exec(lines.slice(at).join("\n"))) || [];
  if (word === undefined) return undefined;
  const name = word.toLowerCase().replace(/[.:!]$/, "");
  const ids = [...(rest.split("\n")[0] ?? "").matchAll(/`([^`]+)`|"([^"]+)"|[^\s,]+/g)].map(
    ([bare, ticked, quoted]) => ticked ?? quoted ?? bare,
  );
  if (name === "run" || (name === "drop" && ids.length > 0)) return { name, ids };
  if (name === "fix" && rest.trim()) return { name, text: rest.trim() };
  if (name === "drop") return { name: "help", complaint: "Name the workstreams to drop." };
  if (name === "fix") return { name: "help", complaint: "Say what to fix." };
  if (name === "" || name === "help") return { name: "help" };
  return {
    name: "help",
    complaint: `"${clip(word, 40)}" is not a command.${didYouMean(name, ["run", "drop", "fix"])}`,
  };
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
