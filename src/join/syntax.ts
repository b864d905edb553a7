// What a line looks like, in any language. There is no parser here, so each rule errs towards keeping lines together.

/** `list`: each line stands alone. `sections`: INI and TOML. */
export type Syntax = "code" | "prose" | "list" | "sections" | "yaml";

const SYNTAXES: readonly (readonly [RegExp, Syntax])[] = [
  [/\.(md|mdx|markdown)$/i, "prose"],
  [/\.(toml|ini|cfg|editorconfig|gitmodules)$|(^|\/)(uv|Cargo)\.lock$/, "sections"],
  [/\.ya?ml$/, "yaml"],
  [
    /(^|\/)(\.\w*ignore|\.gitattributes|CODEOWNERS|AUTHORS|CONTRIBUTORS|go\.(mod|sum)|requirements[^/]*\.(txt|in))$/,
    "list",
  ],
];

export const syntaxOf = (path: string): Syntax => SYNTAXES.find(([pattern]) => pattern.test(path))?.[1] ?? "code";

export const isBlank = (line: string): boolean => line.trim() === "";
export const indentOf = (line: string): number => line.length - line.replace(/^[ \t]+/, "").length;
export const isBullet = (line: string): boolean => /^\s*([-*+]|\d+[.)])\s/.test(line);
export const isComment = (line: string): boolean => /^\s*(\/\/|\/\*|\*(\s|\/|$)|#(\s|#|$)|--\s|;|<!--)/.test(line);

/** A comment, decorator or attribute, which belongs to the line below it. */
export const isPreamble = (line: string, syntax: Syntax): boolean =>
  syntax !== "prose" &&
  (isComment(line) ||
    (syntax === "code" && /^\s*(@(?!import|use|end)[A-Za-z][^;]*$|#\[|\[[A-Z].*\]\s*$|template\s*<)/.test(line)));

/** A line that closes or continues what stands above it. */
export const isSequel = (line: string): boolean =>
  /^\s*([})\]]|<\/|\/?>|\.\w|[?:|&]|(end|fi|done|esac|endif|else|elif|elsif|except|catch|finally|rescue|ensure)\b(?!\s*=)|#\s*(endif|else|elif))/i.test(
    line,
  );

export const isImport = (line: string): boolean =>
  /^\s*(import\s|from\s+\S+\s+import\s|export\s.*\sfrom\s|(pub(\(\w+\))?\s+)?(use\s|mod\s+\w+;)|using\s[\w.]+;|#\s*include\b|@import\s|require(_relative)?[\s(]|(const|let|var)\s.*=\s*require\()/.test(
    line,
  );

/** The level of a heading, 1 for the highest, or 0 for any other line. */
export function headingLevel(line: string, syntax: Syntax): number {
  if (syntax === "prose") return /^#{1,6}(?=\s)/.exec(line)?.[0].length ?? 0;
  return syntax === "sections" && /^\[.*\]\s*(#.*)?\s*$/.test(line) ? line.split(".").length : 0;
}

const STRINGS = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`/g;

/** How many brackets the line opens, less those that it closes. */
export function bracketsOpened(line: string, syntax: Syntax): number {
  if (syntax === "prose" || isComment(line)) return 0;
  const bare = line.replace(STRINGS, "").replace(/\s(\/\/|#\s).*/, "");
  return (bare.match(/[{[(]/g)?.length ?? 0) - (bare.match(/[}\])]/g)?.length ?? 0);
}

/** Whether the line opens or closes a fenced block or a string of many lines. */
export const togglesQuote = (line: string, syntax: Syntax): boolean =>
  syntax === "prose" ? /^\s*(```|~~~)/.test(line) : (line.match(/"""|'''/g)?.length ?? 0) % 2 === 1;

const MODIFIERS = String.raw`(?:(?:export|default|declare|pub(?:\(\w+\))?|public|private|protected|internal|static|final|abstract|async|unsafe|local)\s+)*`;
const DEFINITION = new RegExp(
  String.raw`^${MODIFIERS}(?:function\*?|def|fn|func|fun|class|struct|enum|trait|interface|type|const|let(?:\s+mut)?|var|val|#\s*define)\s+((?:\([^)]*\)\s*)?(?:self\.)?[\w$]+)`,
);

/** The name that the line defines: a function, a type, a constant. */
export function definedName(line: string): string | undefined {
  const name = DEFINITION.exec(line.trim())?.[1];
  // Go allows any number of these.
  if (name === "_" || line.startsWith("func init(")) return undefined;
  return name ?? (/^export default\b/.test(line) ? "default" : undefined);
}

/** What makes the line the one of its kind in its place. Two different blocks with one identity contradict each other. */
export function identityOf(line: string, syntax: Syntax): string | undefined {
  const text = line.trim();
  if (headingLevel(line, syntax) > 0) return text.startsWith("[[") ? undefined : text;
  if (syntax === "prose") return /^\[[^\]]+\]:/.exec(text)?.[0];
  if (syntax === "list") return /^(?:require\s+)?([\w./@-]+)(?:\s*[=<>~!]=|\s+v\d\S*(?:\s*\/\/.*)?$)/.exec(text)?.[1];
  const key = /^(["'][^"']+["']|[\w$.[\]"'-]+)\s*(?::(?![:/])|=(?!=))/.exec(text)?.[1]?.replace(/["']/g, "");
  if (syntax !== "code") return key;
  const method =
    /^(?:[\w<>[\],.*&?]+\s+)*(?!(?:if|for|while|switch|catch|with)\b)([\w$]+)\s*\([^"'`]*\)[^=;()]*\{/.exec(text)?.[1];
  const call = /^(?:test|it|describe|[\w.]+\.(?:get|post|put|patch|delete))\(\s*(["'`]).*?\1(?=\s*,)/.exec(text)?.[0];
  const branch = /^(?:case\s.*?:|(?:if|for|while)\b.*)/.exec(text)?.[0];
  return definedName(text) ?? key ?? branch ?? call ?? method;
}
