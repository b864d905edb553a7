import { headingLevel, isSequel, type Syntax } from "./syntax.js";

const MODIFIERS =
  /^(?:(?:export|default|declare|pub(?:\(\w+\))?|public|private|protected|internal|static|final|abstract|async|unsafe|local|const(?= (?:fn|enum) ))\s+)*/;

const DEFINITIONS = [
  /^(?:function\*?|def|fn|func|fun|#\s*define)\s+((?:\([^)]*\)\s*)?[\w$.]+[?!]?)/,
  // In C the word after `struct` or `const` may be only the type of what follows.
  /^(?:class|struct|enum|trait|interface|type|mod)\s+([\w$]+)(?=\s*(?:[{(<:=;]|$)|\s+(?:extends|implements|struct|interface)\b)/,
  /^(?:const|let(?:\s+mut)?|var|val)\s+([\w$]+)(?=\s*[=:;])/,
];

/** The name that the line defines: a function, a type, a constant. */
export function definedName(line: string): string | undefined {
  const text = line.trim().replace(MODIFIERS, "");
  const [name] = DEFINITIONS.flatMap((pattern) => pattern.exec(text)?.[1] ?? []);
  // Go allows any number of these.
  if (name === "_" || line.startsWith("func init(")) return undefined;
  return /^export default\b/.test(line) ? "default" : name;
}

/** Not the `a:` of `a:hover {`, nor a word that stands any number of times. */
const KEY =
  /^(?!\.PHONY|try:|Scenario:|(?:err|_) =|\w+:[\w-].*\{$)(["'][^"']+["']|[\w$.[\]"'/{}-]+)\s*(?::(?![:/=])|=(?!=))/;
const METHOD =
  /^(?!(?:go|defer|return)\b)(?:[\w<>[\],.*&?]+\s+)*(?!(?:if|for|while|switch|catch|with|func|function)\b)([\w$]+)\s*\(([^"'`]*)\)[^=;()]*\{/;
/** As in Java or C#: `private int count = 0;` or `Cart cart;`. */
const FIELD = /^(?=(?:public|private|protected|static|final) |[A-Z][a-z])(?:[\w<>[\],.?]+ )+([\w$]+)(?: =.*)?;$/;
const NAMED_ELEMENT = /^<(?!input)[\w:.-]+ (?:name|id|key)="[^"]+"/;
/** A test or a route. */
const NAMED_CALL =
  /^(?:test|it|describe|(?:app|router|server)\.(?:get|post|put|patch|delete))\(\s*(["'`]).*?\1(?=\s*,)/;
const REQUIREMENT = /^(?:require\s+)?([\w./@-]+)(?:\s*[=<>~!]=|\s+v\d\S*(?:\s*\/\/.*)?$)/;
const MOST_CHARS = 500;

/** What makes the line the one of its kind in its place. Two blocks that differ and share that contradict each other. */
export function identityOf(line: string, syntax: Syntax): string | undefined {
  const text = line.trim().slice(0, MOST_CHARS);
  if (headingLevel(line, syntax) > 0) return /^(\[\[|---)/.test(text) ? undefined : text;
  if (syntax === "prose") return /^\[[^\]]+\]:/.exec(text)?.[0];
  if (syntax === "list") return REQUIREMENT.exec(text)?.[1];
  const key = KEY.exec(text)?.[1]?.replace(/["']/g, "");
  if (syntax !== "code") return key;
  return (
    definedName(text) ??
    key ??
    (/^case\s.*?:/.exec(text) ?? NAMED_CALL.exec(text) ?? NAMED_ELEMENT.exec(text))?.[0] ??
    FIELD.exec(text)?.[1] ??
    methodOf(text)
  );
}

/** Where parameters are written as `int a`, methods may share a name, and are told apart by the types. */
function methodOf(text: string): string | undefined {
  const [, name, parameters = ""] = (!/^(if|for|while|switch)\b/.test(text) && METHOD.exec(text)) || [];
  return (
    name && name + (parameters.match(/[\w<>[\].*&]+(?= [*&]*\w+(?:,|$))/g) ?? []).map((type) => ` ${type}`).join("")
  );
}

/** What the line declares, which may stand only once in its class, object or function. An assignment or a `let` may be repeated. */
export const declaredBy = (line: string): string | undefined =>
  isSequel(line) || /^\s*(let\s|[^\s:(<]+\s*=)/.test(line) ? undefined : identityOf(line, "code");

/** The number that a member of an enum, or a field of a message, is given. */
export const numberGiven = (line: string): string | undefined =>
  definedName(line) ? undefined : /^\s+(?:[A-Z]\w*\s*=\s*(?=\w+,)|[\w.]+ \w+ = (?=[1-9]\d*;))(\d\w*)/.exec(line)?.[1];

/** The names that an import of JavaScript binds. */
export function importedNames(line: string): string[] {
  const [, clause = ""] = /^import\s(.*)\sfrom\s+["']/.exec(line) ?? [];
  return clause.match(/[\w$]+(?=\s*(?:[,}]|$))/g) ?? [];
}
