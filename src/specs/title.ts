import { clip, oneLine } from "../common/text.js";

/** A title is near the top, and parsing a megabyte to find none is slow. */
const TITLE_SEARCH_CHARS = 16 * 1024;
const PLAIN_HEADING = /^# +([^\s#*_`<[\\&\p{Cc}][^#*_`<[\\&\p{Cc}]*)(?:\n|$)/u;
const MAYBE_HEADING = /^ {0,3}(?:#[ \t].*|=+[ \t]*)$/m;

/** The words with which templates say what kind of document a file is. Kiro writes them in the user's language. */
const KIND = [
  "features?|specifications?|specs?|requirements?|documents?|proposal|change|bug ?fix|design|implementation|plan|tasks?",
  "technical|openspec|why|overview|introduction|summary|de|do|da|des|du|dei|la|della|dokumen|persyaratan|d'exigences",
  "funcionalidade?|fonctionnalité|funzionalità|specifica|spezifikation|спецификация|функции|đặc tả|tính năng",
  "documento|requisitos|requerimientos|requisiti|exigences|spécifications?|especifica(?:ción|ção)|propuesta|proposta",
  "diseño|conception|implementa(?:ción|ção)|plano|d'implémentation|anforderung(?:en|sdokument)|implementierungsplan",
  "документ|требовани[яй]|план|реализации|tài liệu|yêu cầu",
  "需求|文档|文件|功能|规格|規格|规范|说明|說明|变更|變更|提案|设计|設計|实[施现]|计划|任务|列表|书|要件|要求|定義|仕様|機能|実装|計画|文?書|ドキュメント",
  "요구 ?사항|문서|기능|명세서?|정의서|설계|구현|계획",
].join("|");
const LABEL = `(?:(?:${KIND}) ?){1,8}`;
// Short input: a heading of at most 200 characters.
const ONLY_LABEL = new RegExp(`^${LABEL}(?:\\(.*\\))?$`, "i");
const LEADING_LABEL = new RegExp(
  `^(?:[^\\w\\s]{1,3}(?<=[\\u2600-\\u27bf\\udc00-\\udfff\\ufe0f]) )?${LABEL}(?:\\d+ ?)?(?:[:：]|[-–—] ) ?|^requirements for `,
  "i",
);
const TRAILING_LABEL = new RegExp(`(?:[:：] ?| [-–—] )${LABEL}$| (?:requirements|design) document$`, "i");
/** A single file follows no template, so only what cannot be part of its title is taken for a label. */
const FILE_LABEL = /^(?:feature|(?:feature )?spec(?:ification)?): (?=.)/i;

interface Titled {
  readonly id: string;
  readonly title?: string;
  readonly text: string;
  readonly titleSources?: readonly string[];
}

export async function titleOf(spec: Titled): Promise<string> {
  const { id, title, titleSources } = spec;
  if (title) return clip(oneLine(title.replace(/\p{Cc}/gu, " ")), 200);
  if (!titleSources) return withoutKind((await firstHeading(spec.text))?.replace(FILE_LABEL, "") ?? id, id);
  for (const source of titleSources) {
    const heading = (await firstHeading(source)) ?? "";
    const bare = heading.replace(LEADING_LABEL, "").replace(TRAILING_LABEL, "");
    const name = withoutKind(bare === heading ? withoutLastLabel(heading, id) : bare, id);
    // A template's placeholder is in brackets.
    if (name && !ONLY_LABEL.test(name) && !/^\[.*\]$/.test(name)) return name === id ? inWords(id) : name;
  }
  return inWords(id);
}

/** "Saved Carts Requirements" is a kind of document, unless the folder's name has that word too. */
const withoutLastLabel = (heading: string, id: string): string =>
  heading.replace(/ (?:Bugfix )?(Requirements|Specification|Proposal)$/, (label, word: string) =>
    id.toLowerCase().includes(word.toLowerCase()) ? label : "",
  );

const withoutKind = (title: string, id: string): string =>
  title
    .replace(/^(\d+)(?::| [-–—]) (?=.)/, (label, number: string) => (id.startsWith(`${number}-`) ? "" : label))
    .replace(/^Story \d[\w.-]*(?::| [-–—]) (?=.)/, "")
    .replace(/(?<=.)(?: [-–—])? Implementation Plan$/, "");

/** `007-saved-carts` is "Saved carts". */
function inWords(name: string): string {
  const words = oneLine(name.replace(/^(?:(?:\d{3,}|0\d)[-_](?:\d+[-_])*)(?=\D)/, "").replace(/[-_]/g, " "));
  return words.charAt(0).toUpperCase() + words.slice(1) || name;
}

/** Most headings are plain words on the first line, so the markdown parser is loaded only for the others. */
async function firstHeading(markdown: string): Promise<string | undefined> {
  // Option+Space on a Mac, or a Chinese or Japanese keyboard, types a space that markdown does not know.
  const top = markdown.slice(0, TITLE_SEARCH_CHARS).replace(/^( {0,3}#)[\p{Zs}\u200b]/gmu, "$1 ");
  if (!MAYBE_HEADING.test(top)) return undefined;
  const heading = PLAIN_HEADING.exec(top)?.[1] ?? (await import("./heading.js")).headingIn(top);
  return heading && clip(oneLine(heading), 200);
}
