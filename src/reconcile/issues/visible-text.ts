import { HtmlRenderer, Parser as MarkdownParser } from "commonmark";
import { Parser as HtmlParser } from "htmlparser2";

// Whoever approves an issue has read it as the forge shows it. So the agent gets the same: the markdown is rendered, and
// only the text of the page is kept. Comments, titles of links, texts of images and attributes are no part of that.

const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{Cf}]|[^\P{Cc}\n\t]/gu;
/** CommonMark takes it for a paragraph, and GitHub shows it only if something refers to it. */
const FOOTNOTE = /^ {0,3}\[\^[^\]\n]{1,1000}\]:.*(?:\n.+)*/gm;

const UNSHOWN = new Set([
  "script",
  "style",
  "template",
  "title",
  "textarea",
  "noscript",
  "iframe",
  "object",
  "svg",
  "rp",
]);
const BLOCKS = new Set(["p", "div", "ul", "ol", "blockquote", "table", "details", "summary", "hr", "pre"]);
const MOST_URL_CHARS = 300;

export const withoutInvisible = (text: string): string => text.replace(INVISIBLE, "");

interface Open {
  readonly isHidden: boolean;
  /** What follows its text. */
  readonly end: string;
  /** For a numbered list, the number of its next item. */
  next?: number;
}

export function visibleText(markdown: string): string {
  const source = markdown.replace(/\r\n?/g, "\n").replace(FOOTNOTE, "");
  const html = new HtmlRenderer().render(new MarkdownParser().parse(source));
  const open: Open[] = [];
  const parts: string[] = [];
  let blocksOfCode = 0;
  const write = (text: string): unknown => open.at(-1)?.isHidden || parts.push(text);

  function aroundText(name: string, { href, src }: Record<string, string>): [start: string, end: string] {
    const url = /^https?:\/\/\S+$/.test(href ?? src ?? "") ? ` (${(href ?? src)?.slice(0, MOST_URL_CHARS)})` : "";
    const list = open.at(-1);
    if (/^h[1-6]$/.test(name)) return [`\n\n${"#".repeat(Number(name[1]))} `, "\n\n"];
    if (name === "pre") return ["\n\n````\n", "````\n\n"];
    if (name === "code" && blocksOfCode === 0) return ["`", "`"];
    if (name === "del" || name === "s") return ["~~", "~~"];
    if (name === "li") return [list?.next === undefined ? "- " : `${list.next++}. `, ""];
    if (name === "a") return ["", url];
    if (name === "img") return [`[image]${url}`, ""];
    if (name === "br" || name === "tr") return ["\n", ""];
    if (name === "td" || name === "th") return ["", " | "];
    return BLOCKS.has(name) ? ["\n", "\n"] : ["", ""];
  }

  const parser = new HtmlParser({
    onopentag(name, attributes) {
      const [start, end] = aroundText(name, attributes);
      const isHidden =
        open.at(-1)?.isHidden === true ||
        UNSHOWN.has(name) ||
        "hidden" in attributes ||
        /display|visibility|opacity|font-size/i.test(attributes.style ?? "");
      open.push({ isHidden, end, next: name === "ol" ? Number(attributes.start) || 1 : undefined });
      if (name === "pre") blocksOfCode++;
      write(start);
    },
    ontext: write,
    onclosetag(name) {
      write(open.at(-1)?.end ?? "");
      open.pop();
      if (name === "pre") blocksOfCode--;
    },
  });
  parser.end(html);
  return withoutInvisible(parts.join(""))
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}
