import { type Node, Parser } from "commonmark";
import { clip, oneLine } from "../common/text.js";

/** A title is near the top, and parsing a megabyte to find none is slow. */
const TITLE_SEARCH_CHARS = 16 * 1024;

/** The first level-1 heading, as plain text. */
export function findTitle(markdown: string): string | undefined {
  const document = new Parser().parse(markdown.slice(0, TITLE_SEARCH_CHARS));
  for (let block = document.firstChild; block; block = block.next) {
    const title = block.type === "heading" && block.level === 1 ? oneLine(plainText(block)) : "";
    if (title) return clip(title, 200);
  }
  return undefined;
}

function plainText(heading: Node): string {
  let text = "";
  const walker = heading.walker();
  for (let step = walker.next(); step; step = walker.next()) {
    const { type, literal } = step.node;
    if (type === "softbreak" || type === "linebreak") text += " ";
    else if (!(type === "html_inline" && literal?.startsWith("<!--"))) text += literal ?? "";
  }
  return text.replace(/\p{Cc}/gu, " ");
}
