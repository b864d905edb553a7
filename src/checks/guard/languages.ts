// Short input, in this file: all patterns but `noise` read what `outline` gives, whose lines are under 1,000 characters.

// How each language writes a test, and how it switches one off. But for `noise`, the patterns see a file's `outline`.

export interface Language {
  readonly files: RegExp;
  /** Comments, in the first group, and strings. */
  readonly noise: RegExp;
  /** The start of a test. The first group that matches is its name. */
  readonly test: RegExp;
  /** What keeps one test from running, or from failing. */
  readonly skip: RegExp;
  /** The same for a suite or a whole file. */
  readonly skipAll: RegExp;
}

export const any = (flags: string, ...parts: RegExp[]): RegExp =>
  new RegExp(parts.map(({ source }) => source).join("|"), flags);

const SLASHES = /(\/\/(?!go:build| \+build).*|\/\*[\s\S]*?(?:\*\/|$))/;
const HASH = /((?<![$\w{])#(?!\{).*|^=begin[\s\S]*?(?:^=end|(?![\s\S])))/;
const DOUBLE = /(?<!\\)"(?:\\.|[^"\\\n])*"/;
const SINGLE = /(?<!\\)'(?:\\.|[^'\\\n])*'/;
const TRIPLE = /"""[\s\S]*?"""|'''[\s\S]*?'''/;
const BACKTICK = /(?<!\\)`(?:\\[\s\S]|[^`\\])*`/;
const CHARACTER = /'(?:\\.|[^'\\\n])'/;
const REGEXP = /(?<=[(,=:] ?)\/(?![*/])(?:\\.|[^/\\\n])+\//;

const LANGUAGES: readonly Language[] = [
  {
    files: /\.[cm]?[jt]sx?$/,
    noise: any("g", SLASHES, DOUBLE, SINGLE, BACKTICK, REGEXP),
    test: /(?<![\w.$])(?:t\.|Deno\.)?[xf]?(?:it|test|specify)(?!\.describe)(?:\.\w+)*(?:(?<=each|for|If)\s*(?:\((?:(?!\.each)[\s\S]){0,20000}?\)|`[^`]*`))?\s*\(\s*["'`]([^"'`]*)/dg,
    skip: any(
      "g",
      /\b(?:it|test|specify|t|this|ctx|context)(?:\.\w+)*\.(?:skip|skipIf|runIf|todo|fixme|fails?|failing|ignore)\b(?<!\bt\.fail)/,
      /\b(?:it|test)\s*\[|\bx(?:it|test|specify)\b|(?<![\w.,([=] ?)(?:pending|skip)\((?:["'] *["'])?\)(?=;| *\n)/,
      /\b(?:it|test)(?:\.\w+)?\(\s*["'`] *["'`]\s*,\s*\{[^{}]{0,200}\b(?:skip|todo|fails|expectFailure)\s*[:,}](?!\s*false)/,
      /\b(?:it|test)\(\s*["'`] *["'`]\s*,[^{}\n]*\{ *return *(?:;|true\b)|&& *(?:it|test)\(/,
    ),
    skipAll: any(
      "g",
      /\b(?:describe|suite)(?:\.\w+)*\.(?:skip|skipIf|runIf|todo|fixme)\b|\bcontext\.skip\(\s*["'`][^\n]*(?:=>|function)/,
      /\b(?:describe|suite)\(\s*["'`].*["'`]\s*,\s*\{[^{}]{0,200}\b(?:skip|todo)\s*:(?!\s*false)/,
      /\b(?:describe|suite|context|it|test)(?:\.\w+)*\.only\b|["'`]\s*,\s*\{\s*only\s*:\s*true/,
      /(?<![\w.])(?:[xf](?:describe|context)\b|fit\(\s*["'`])/,
      /\bprocess\.exit\(\s*0?\s*\)|\bprocess\.exitCode\s*=\s*0|\bif\s*\(\s*(?:false|0)\s*\)/,
      /\bif *\(.*\)[\s{]*(?=(?:it|test|describe)\(\s*["'`])|\bskip(?: as|:) +(?:it|test|describe)\b|\b(?:it|test) *=.*\.skip\b/,
      /(?<![^\n])return\b|\b(?:it|test|describe) *= *\([\w, .]*\) *=> *\{\s*\}/,
    ),
  },
  {
    files: /\.py$/,
    noise: any("gm", HASH, TRIPLE, DOUBLE, SINGLE),
    test: /^[ \t]*(?:async +)?def +(test\w*)/dgm,
    skip: any(
      "gm",
      /@(?:\w+\.)*(?:skip\w*|xfail|expectedFailure)\b|\bmarks\s*=.*\b(?:skip|xfail)/,
      /\bpytest\.(?:skip|xfail|importorskip)\(|\.skipTest\(|\bSkipTest\b/,
      /def +test.*: *return\b|^[ \t]+(?:skip|xfail)\(|@(?:pytest\.)?fixture\b.*\n\s*def +test/,
    ),
    skipAll: any(
      "gm",
      /@(?:\w+\.)*(?:skip\w*|xfail|expectedFailure)\b.*\n(?:[ \t]*@.*\n){0,20}[ \t]*class\b/,
      /\bpytestmark\b(?: *= *\[[^\]]{0,2000}|.*)\b(?:skip|xfail)|\b__test__\s*=\s*False|allow_module_level\s*=\s*True|^pytest\.\w*skip\(/,
      /\b(?:sys\.exit|os\._exit|exit)\(\s*0?\s*\)|\bif +(?:False|0) *:|^[ \t]*del +(?:\w+\.)?[tT]est/,
      // No runner collects such a class.
      /^class +(?!Test|\w*(?:Mixin|Base))\w+(?:\((?:object)?\))?:(?=(?:\n[ \t].*)*?\n[ \t]+(?:async +)?def +test)/,
    ),
  },
  {
    files: /\.go$/,
    noise: any("g", SLASHES, DOUBLE, /`[^`]*`/, CHARACTER),
    test: /^func +(?:\([^)]{0,200}\) *)?((?:Test(?!Main\b|[a-z])|Fuzz|Example)\w*)|\.Run\(\s*"([^"]*)/dgm,
    skip: /(?<=[\n{;]\s*\w+(?:\.T\(\))?)\.Skip(?:f|Now)?\(|\*testing\.T\) *\{ *return\b/g,
    skipAll:
      /^\/\/(?:go:build| \+build)\b|\bos\.Exit\(0\)|\bif +false\b|^func TestMain\((?!(?:.|\n(?!func ))*\(m\b|(?:(?!func TestMain)[\s\S]){0,20000}?\.Run\(\))/gm,
  },
  {
    files: /\.rs$/,
    noise: any("g", SLASHES, CHARACTER, /r(?<fence>#{1,9})"[\s\S]*?(?:"\k<fence>|$)/, /(?<!\\)"(?:\\[\s\S]|[^"\\])*"/),
    test: /#\[(?:\w+::)*(?:test|rstest|test_case)\b[^\n]*?\][\s\S]{0,500}?\bfn +(\w+)/dg,
    skip: /#\[(?:cfg_attr\(.*\b)?(?:ignore|should_panic)\b|\bfn +\w+\(\) *\{ *return\b|#\[cfg\((?!test\))(?=.*\]\s*(?:#\[[^\]]{0,200}\]\s*){0,5}#\[[\w:]*test\b)|(?<=test\]\s*)#\[cfg\(/g,
    skipAll:
      /#!\[cfg\((?!test\))|#\[cfg\((?!test\))(?=.*\]\s*(?:#\[[^\]]{0,200}\]\s*){0,5}(?:pub )?mod )|\bprocess::exit\(0\)|\bif +false\b/g,
  },
  {
    files: /\.(java|kt|groovy|scala)$/,
    noise: any("g", SLASHES, TRIPLE, DOUBLE, CHARACTER),
    test: /@(?:[\w.]+\.)?(?:Test|ParameterizedTest|RepeatedTest|TestFactory)\b[\s\S]{0,1000}?\b(?:void|fun|def|\w+<\w+>) +(\w+|`[^`]*`)|\bpublic +void +(?<junit3>test\w+)/dg,
    skip: any(
      "g",
      /@(?:[\w.]+\.)?(?:Disabled\w*|Enabled\w+|Ignore)\b|@Test\([^)]{0,300}\b(?:enabled\s*=\s*false|Assertion\w*Error|Throwable)/,
      /(?<=@Test\s+)(?:private|static)\b/,
      /\bassume(?:True|False|That|NotNull)\(|\bAssumptions\.abort\(|\bSkipException\b|\(\)[\w ]*\{ *return;/,
    ),
    skipAll:
      /@(?:[\w.]+\.)?(?:Disabled\w*|Enabled\w+|Ignore)\b[^{};]{0,300}\bclass\b|\bSystem\.exit\(0\)|\bif *\(false\)|\babstract +class +\w+Tests?\b/g,
  },
  {
    files: /\.rb$/,
    noise: any("gm", HASH, DOUBLE, SINGLE),
    test: /^[ \t]*def +(test_\w*)|^[ \t]*[xf]?(?:it|specify|example|scenario|test)\b[ (]*(?:["']([^"']*)|(\{.*))/dgm,
    skip: any(
      "gm",
      /(?:^|[;{]|\b(?:do|return) )[ \t]*(?:x(?:it|specify|example|scenario)|skip|pending|omit)\b(?! *(?:[+|]*=|<<)|[.:[])/,
      /^[ \t]*(?:it|specify|example|scenario)\b.*, *(?::(?:skip|pending)\b|(?:skip|pending):(?! *false)|if: *false)/,
      /\brescue +(?:Exception|Minitest::Assertion|RSpec::Expectations)\b/,
    ),
    skipAll: any(
      "gm",
      /\b(?:[xf](?:describe|context)|fit)\b|\b(?:describe|context)\b.*, *(?::(?:skip|pending)\b|(?:skip|pending):)/,
      /, *(?::focus\b|focus: *true)|^[ \t]*exit!?(?:[ (]+(?:0|true)\)?)?[ \t]*$|^__END__|^[ \t]*if +false\b/,
      /^[ \t]*(?:private|class +\w+Test)[ \t]*$(?=\s*def +test_)/,
    ),
  },
];

/** A shell script, or anything else: it is one test. */
const OTHER: Language = {
  files: /./,
  noise: /((?<=^|\s)#.*)/gm,
  test: /^@test +["']([^"']*)/dgm,
  skip: /^[ \t]*skip\b/gm,
  skipAll:
    /^[ \t]*exit(?: +0)?[ \t]*$|^set \+e$(?![\s\S]*?^set [-+]e)|^(?![ \t]*(?:rm|rmdir|mkdir|kill|wait|trap)\b).*\|\| *(?:true|:|exit 0)(?=\s|$)/gm,
};

export const languageOf = (path: string): Language => LANGUAGES.find(({ files }) => files.test(path)) ?? OTHER;

const blank = (text: string): string => text.replace(/[^\n]+/g, (line) => " ".repeat(line.length));

/** Without comments, and with empty strings. Every character keeps its place. */
export const mask = ({ noise }: Language, text: string): string =>
  text.replace(noise, (all, comment) =>
    comment || /^("""|''')/.test(all) ? blank(all) : all.charAt(0) + blank(all.slice(1, -1)) + all.slice(-1),
  );

/**
 * What the patterns are given: masked text with no blank line, no run of spaces and no long line, so that none of them
 * has far to look. `source` gives a part of it as it was written.
 */
export function outline(language: Language, text: string) {
  const masked = mask(language, text);
  // Buffers, since a growing string or array of this size keeps the garbage collector busy. Wrapping adds under half.
  const size = 2 * masked.length + 2;
  const [codes, origins] = [new Uint16Array(size), new Uint32Array(size)];
  let [length, reached, width, indent] = [0, 0, 0, ""];
  for (const { 0: word, index } of masked.matchAll(/[^\s;,{}]{1,200}|\S/g)) {
    const space = masked.slice(reached, index);
    const isNewLine = space.includes("\n") || reached === 0;
    const isFull = width > (/[;,{}]/.test(masked.charAt(reached - 1)) ? 300 : 600);
    if (isNewLine) indent = space.slice(space.lastIndexOf("\n") + 1).slice(0, 60);
    const gap = isNewLine ? `\n${indent}` : isFull ? `\n${indent} ` : index > reached ? " " : "";
    for (let at = -gap.length; at < word.length; at++, length++) {
      codes[length] = at < 0 ? gap.charCodeAt(gap.length + at) : word.charCodeAt(at);
      origins[length] = at < 0 ? reached : index + at;
    }
    width = (gap.startsWith("\n") ? 0 : width) + word.length;
    reached = index + word.length;
  }
  const originOf = (at: number): number | undefined => (at < length ? origins[at] : reached);
  return {
    bare: `${Buffer.from(codes.buffer, 0, 2 * length).toString("utf16le")}\n`,
    source: (from: number, to = length) => text.slice(originOf(from), originOf(to)),
  };
}
