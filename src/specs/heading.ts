import { type Node, Parser } from "commonmark";
import { oneLine } from "../common/text.js";

/** The first level-1 heading, as plain text. */
export function headingIn(markdown: string): string | undefined {
  for (let block = new Parser().parse(markdown).firstChild; block; block = block.next) {
    const title = block.type === "heading" && block.level === 1 ? oneLine(plainText(block)) : "";
    if (title) return title;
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
