// What a line looks like, in any language. There is no parser here, so each rule errs towards keeping lines together.

/** `list`: each line stands alone. `sections`: INI and TOML. `stages`: a Dockerfile. */
export type Syntax = "code" | "prose" | "list" | "sections" | "yaml" | "stages";

export type Lines = readonly string[];

const SYNTAXES: readonly (readonly [RegExp, Syntax])[] = [
  [/\.(toml|ini|cfg|editorconfig|gitmodules|properties|env(\.(example|sample))?)$|(^|\/)(uv|Cargo)\.lock$/, "sections"],
  [/\.ya?ml$/, "yaml"],
  [/(Docker|Container)file(\.[\w-]+)?$/i, "stages"],
  [
    /(^|\/)(\.\w*ignore|\.gitattributes|CODEOWNERS|AUTHORS|CONTRIBUTORS|go\.(mod|sum)|requirements[^/]*\.(txt|in))$|\.[ct]sv$/,
    "list",
  ],
  [/(?<!CMakeLists)\.(md|mdx|markdown|rst|adoc|txt|log)$|(^|\/)(CHANGELOG|CHANGES|HISTORY|NEWS|README)$/i, "prose"],
];

/** A file whose name says nothing is a list if its `text` has one word on each line. */
export const syntaxOf = (path: string, text = ""): Syntax =>
  SYNTAXES.find(([pattern]) => pattern.test(path))?.[1] ??
  (/\.\w+$/.test(path) || /[^\w\r\n./@-]/.test(text) ? "code" : "list");

export const isBlank = (line: string): boolean => line.trim() === "";
export const indentOf = (line: string): number => line.length - line.replace(/^[ \t]+/, "").length;
export const isBullet = (line: string): boolean => /^\s*([-*+]|\d+[.)])\s/.test(line);
export const isComment = (line: string): boolean => /^\s*(\/\/|\/\*|\*(\s|\/|$)|#(\s|#|$)|--\s|;|<!--)/.test(line);

/** A rule of CSS, a variable of Ruby, or a line that has what it decorates. */
const NO_DECORATOR = /^\s*@((import|use|end)\b|[\w-]+(\([^()]*\))? [^{]*\{\s*$|\w+(\(\) \w| [|&+-]*= ))/;

/** A comment, decorator or attribute, which belongs to the line below it. */
export const isPreamble = (line: string, syntax: Syntax): boolean =>
  syntax !== "prose" &&
  (isComment(line) ||
    (syntax === "code" &&
      !NO_DECORATOR.test(line) &&
      /^\s*(@[A-Za-z][^;]*$|#\[|\[[A-Z].*\]\s*$|template\s*<)/.test(line)));

/** A line that closes or continues what stands above it. */
export const isSequel = (line: string): boolean =>
  /^\s+\.\w|^\s*([})\]]|<\/|\/?>|[?:|&]|(end|fi|done|esac|endif|else|elif|elsif|except|catch|finally|rescue|ensure)\b(?!\s*=)|#\s*(endif|else|elif))/i.test(
    line,
  );

export const isImport = (line: string): boolean =>
  /^\s*(import\s|from\s+\S+\s+import\s|export\s(?:type\s)?[*{][^"]*\sfrom\s|(pub(\(\w+\))?\s+)?(use\s|mod\s+\w+;)|using\s[\w.]+;|#\s*include\b|@import\s|require(_relative)?[\s(]|(const|let|var)\s.*=\s*require\()|^\t([\w.]+ )?"[\w./-]+"\s*$/.test(
    line,
  );

/** An option among a command's arguments. The entries after it are its values. */
export const isFlag = (entry: string): boolean => /^([\s[]*(- +["']?|["']))?--?[a-z]/i.test(entry);

/** The level of a heading, 1 for the highest, or 0 for any other line. */
export function headingLevel(line: string, syntax: Syntax): number {
  if (syntax === "prose") return /^#{1,6}(?=\s)/.exec(line)?.[0].length ?? 0;
  if (syntax === "stages") return /^FROM /i.test(line) ? 1 : 0;
  if (syntax === "yaml") return /^---\s*$/.test(line) ? 1 : 0;
  return syntax === "sections" && /^\[[^#\n]*\]\s*(#|$)/.test(line) ? line.split(".").length : 0;
}

/** An apostrophe in a word, or a lifetime of Rust, opens no string. */
const STRINGS =
  // Short input: a line of at most `MOST_LINE_CHARS`.
  /"(?:\\.|[^"\\])*"|(?<![&<]|\w{3})'(?:\\.|[^'\\])*'|`[^`]*`|(?<=[(=,&|!] ?)\/(?![/*])(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+\//g;

/** The line without its comment, and with its strings and regular expressions blanked out. */
export const bare = (line: string): string =>
  line.replace(STRINGS, ({ length }) => "_".repeat(length)).replace(/\s(\/\/|#\s).*/, "");

/** What will close the comment, string or fenced block that the line leaves open. */
function closerOf(line: string, syntax: Syntax): string | undefined {
  if (/^\s*<!--(?!.*-->)/.test(line)) return "-->";
  if (syntax === "prose") return /^\s*(```+|~~~(?!~))[^`]*$/.exec(line)?.[1];
  if (syntax === "code" && /^\s*\/\*(?!.*\*\/)/.test(line)) return "*/";
  const quotes = syntax === "code" ? ['"""', "'''", "`"] : ['"""', "'''"];
  const isOdd = (quote: string): boolean =>
    line.includes(quote) && (quote === "`" ? bare(line) : line).split(quote).length % 2 === 0;
  return isComment(line) ? undefined : quotes.find(isOdd);
}

/** For each line, and then for the end, whether it starts within a comment, a string or a fenced block. */
export function quotedAt(lines: readonly string[], syntax: Syntax): boolean[] {
  let closer: string | undefined;
  const quoted = lines.map((line) => {
    const open = closer;
    if (open === undefined) closer = closerOf(line, syntax);
    else if (open === "`" ? line.split(/(?<!\\)`/).length % 2 === 0 : line.includes(open)) closer = undefined;
    return open !== undefined;
  });
  return [...quoted, closer !== undefined];
}

/** For each line, how many brackets it opens, less those that it closes. */
export function bracketsOpened(lines: readonly string[], syntax: Syntax): number[] {
  const quoted = quotedAt(lines, syntax);
  // In a `case` of the shell, each pattern ends in a bracket that nothing has opened.
  const [opening, closing] = lines.some((line) => /;;\s*$/.test(line)) ? [/[{[]/g, /[}\]]/g] : [/[{[(]/g, /[}\])]/g];
  return lines.map((line, index) => {
    const [starts, ends] = [quoted[index], quoted[index + 1]];
    if (syntax === "prose" || (starts ? ends : isComment(line))) return 0;
    if (syntax === "code" && /^\s*#(if(n?def)?|endif)\b/.test(line)) return line.includes("#if") ? 1 : -1;
    const parts = line.split(/("""|'''|`|\*\/|-->)/);
    const code = bare(starts ? (parts.at(-1) ?? "") : ends ? parts.slice(0, -2).join("") : line);
    return (code.match(opening)?.length ?? 0) - (code.match(closing)?.length ?? 0);
  });
}
