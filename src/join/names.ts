import { isNameList } from "./name-lists.js";
import { headingLevel, indentOf, isImport, isSequel, type Syntax } from "./syntax.js";

// What a line defines. A name that is not recognised here only makes a join one that is shown.

const MODIFIERS =
  /^(?:(?:export|default|declare|pub(?:\(\w+\))?|public|private|protected|internal|static|final|abstract|async|unsafe|local|readonly|override|open|data|sealed|const(?= (?:fn|enum|val) )) )*/;

/** In each, the groups together are the name. */
const DEFINITIONS = [
  /^(?:function\*?|defp?|fn|func|fun|sub|rpc|alias|# ?define) (?:\((?:\w+ )?\*?([^ )]+)\) )?(?!_\b|init\(\) \{)([\w$.:-]*[\w$][?!]?)/,
  // In C the word after `struct` or `const` may be only the type of what follows.
  /^(?:class|struct|enum(?: class)?|trait|interface|type|mod|module|object|record|message|service) ([\w$]+)(?= ?(?:[{(<:=;]|$)| (?:extends|implements|struct|interface|func|int|string)\b)/,
  /^(?:const|let(?: mut)?|var|val|ENV|ARG) (?!_\b)([\w$]+)(?= ?[=:;]| [\w.*[\]]+(?: =|$)|$)/,
  // A Dockerfile obeys only the last of each.
  /^(CMD|ENTRYPOINT|HEALTHCHECK) /,
  /^create (?:unique )?(table|view|index|type) (?:if not exists )?([\w."]+)/i,
  /^(?:gem|pod|resource|variable|output|module) "([^"]+)"(?: "([^"]+)")?/,
  /^(case [^:=]+)(?::| =|$)/,
  /^(?:test|it|describe)[( ] ?"([^"]*)"(?=,| do)/,
  /^<(?!input)([\w:.-]+) (?:name|id|key|Include)="([^"]+)"/,
  /^(?=[.#:]|[a-z]\w*[.#:][a-z])([^{(;=]*[^{(;= ]) ?\{/,
];
/** Where parameters are written as `int a`, methods may share a name, and are told apart by the types. */
const METHOD =
  /^(?!(?:go|func|defer|return|new|await|else)\b)(?:[\w<>[\],.*&?]+ )*[*&]?(?!(?:if|for|while|switch|catch|with|func|function)\b)([\w$:-]+) ?\(([^"`()]*)\)(?:[^=;(){]*\{| \($)/;
/** As in Java, C or Protobuf: `int count = 0;` or `Cart cart;`. */
const FIELD =
  /^(?!(?:return|throw|else|delete|break|continue|goto|new|await|yield|echo|package)\b)(?:(?:const|unsigned|struct|repeated|optional) )?[\w.]+(?:<[^=;()]*>)?[[\]?]* \*?(?!_\b)([\w$]+)(?: =(?!=)|;$)/;
const KEY =
  /^(?!\.PHONY|(?:try|else|except|finally|public|private|protected|Scenario):|(?:err|_) =)(?:- (?=(?:id|name|key): )(.*)|"([^"]+)" ?[:=]|([./-]{0,2}[\w$][\w$.[\]"/{}-]*)\?? ?(?::(?![:/=])|[:?]?=(?!=)))/;
const ROUTE =
  /^(@|#?\[)?(?:(\w+)(?:\.|::))?(?:Http|Map)?(route|get|post|put|patch|delete|handle|handlefunc|request|path)(?:Mapping)?[( ] ?(?:\w+ ?= ?)?"([^"]*)"(,| do| =>)?/i;
const REQUIREMENT = /^(?:require )?([\w./@-]+)(?:\[[^\]]*\])?(?: ?[=<>~!]=| v\d\S*(?: \/\/.*)?$)/;
const NUMBERED = /\benum\b|Enum\b|^message /;
const HOLDS_MEMBERS = /^(?:class|enum|module|interface|(?:const|var) \()|\benum\b/;

/** A name is at the start of its line, and neither its spacing nor its kind of quotes is part of it. */
const tidy = (line: string): string => line.trim().slice(0, 500).replace(/\s+/g, " ").replace(/['`]/g, '"');
const nameIn = (pattern: RegExp, text: string): string | undefined =>
  pattern.exec(text)?.slice(1).filter(Boolean).join(" ");

/** The name that `line`, below `parent`, gives to a function, type, constant, route, section and the like. */
export function declaredBy(line: string, syntax: Syntax, parent = ""): string | undefined {
  const whole = tidy(line);
  if (headingLevel(line, syntax) > 0) return /^(\[\[|---|FROM)/.test(whole) ? undefined : whole;
  if (syntax === "prose") return /^\[[^\]]+\]:/.exec(whole)?.[0];
  if (syntax === "list") return nameIn(REQUIREMENT, whole);
  if (syntax === "yaml" || syntax === "sections" || isSequel(line)) return undefined;
  const [, member] = /^(?:module\.)?exports\.([\w$]+) =/.exec(whole) ?? [];
  if (member) return `the export ${member}`;
  if (line.startsWith("export default ")) return "the export default";
  const text = whole.replace(MODIFIERS, "");
  if (/^(type \w+ struct|(const|var) \()/.test(parent)) return /^(?!_\b)\w+/.exec(text)?.[0];
  const name =
    DEFINITIONS.map((pattern) => nameIn(pattern, text)).find(Boolean) ?? routesOf(text)[0] ?? nameIn(FIELD, text);
  if (name) return name;
  // The brace of a function may stand on the next line. A call has neither a type before it nor, at the margin, only `()`.
  const [, method, parameters = ""] =
    METHOD.exec(/^\S+ [^=]*\)$|^[\w-]+ ?\(\)$/.test(whole) ? `${whole} {` : whole) ?? [];
  const types = parameters
    .split(/, ?/)
    .flatMap((parameter) => /^(?:\w+ )?([^ :=]+) [*&]*\w+$/.exec(parameter)?.[1] ?? []);
  return method
    ? [method, ...types].join(" ")
    : NUMBERED.test(parent)
      ? /^[A-Z]\w*(?= ?[,=(]|$)/.exec(text)?.[0]
      : undefined;
}

/** The key that `line` gives a value. In a function, an assignment is a step and no key. */
export function keyOf(line: string, syntax: Syntax, parent = ""): string | undefined {
  if (syntax === "prose" || syntax === "list" || (syntax === "code" && isSequel(line))) return undefined;
  const text = tidy(line).replace(syntax === "code" ? MODIFIERS : /^export /, "");
  const isStep = syntax === "code" && indentOf(line) > 0 && /^[^:]*(:?=|$)/.test(text) && !text.endsWith(",");
  return isStep && !HOLDS_MEMBERS.test(tidy(parent).replace(MODIFIERS, "")) ? undefined : nameIn(KEY, text);
}

/** `GET /users/*`, from a decorator or a call of the usual web frameworks. */
function routesOf(text: string): string[] {
  const [, decorator, router, verb = "", path = "", handler] = ROUTE.exec(text) ?? [];
  if (!verb || !(decorator || (handler && (path.startsWith("/") || !router)))) return [];
  const stated = text.match(/\b(?:GET|POST|PUT|PATCH|DELETE)\b/g) ?? ["GET"];
  const place = path.replace(/<[^<>]*>|\{[^{}]*\}|:\w+/g, "*") + (router ? ` of ${router}` : "");
  return (/^(post|put|patch|delete)$/i.test(verb) ? [verb.toUpperCase()] : stated).map((it) => `${it} ${place}`);
}

/** The number or text that a constant, or a member of an enum, is given. */
export function literalOf(line: string): string | undefined {
  const [, literal] =
    /^(?:[^=(<]*= ?|[A-Z]\w*(?:\(|: )|# ?define \w+ )(-?\d[\w.]*(?: << \d+)?|"[^"]+")/.exec(tidy(line)) ?? [];
  return literal && `the value ${Number.isNaN(Number(literal)) ? literal : Number(literal)}`;
}

/** The names that an import binds. One that binds none, as `#include` does, is known by its text. */
function importedNames(line: string): string[] {
  const text = line.trim().replace(/\s+/g, " ").replaceAll("'", '"');
  const [, clause] =
    /^(?:from \S+ import |(?:import|export) (?=[^"]* from "|\{|\S+;|\S+ as )|(?:pub )?use |(?:const|let|var) )([^"=;#]*)/.exec(
      text,
    ) ?? [];
  // In Go and Python, a package is known by its alias or by the end of its path.
  const [, ...bound] = /^(?:([a-z]\w*) "[^"]*"|"(?:[^"]*\/)?(?!v\d)(\w+)")$|^import (\w+)$/.exec(line.trim()) ?? [];
  if (bound.length > 0) return bound.filter(Boolean);
  const names = clause?.replace(/ from $/, "").match(/(?<![\w$])(?!self\b|_\b)[\w$]+(?= ?(?:[,})]|$))/g);
  return names?.map((name) => (text.startsWith("export") ? `the export ${name}` : name)) ?? [text];
}

/** All that `line` claims, and that no other line below `parent` may. */
export function namesOf(line: string, syntax: Syntax, parent = ""): string[] {
  if (syntax === "code" && (isImport(line) || (isNameList(line) && line.startsWith("export"))))
    return importedNames(line);
  const name = declaredBy(line, syntax, parent) ?? keyOf(line, syntax, parent);
  const value =
    syntax === "code" && NUMBERED.test(parent) && !/^\s*(private|public|static|final) /.test(line) && literalOf(line);
  const exported = syntax === "code" && name && /^export (?!default )/.test(line) && `the export ${name}`;
  return [name, value, exported, ...(syntax === "code" ? routesOf(tidy(line)).slice(1) : [])].flatMap((it) => it || []);
}
