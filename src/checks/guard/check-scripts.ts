import { posix } from "node:path";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { groupBy } from "../../common/lists.js";
import { oneLine } from "../../common/text.js";

// What `verify` runs is seldom in the setting itself: that names a package's script, a make target or a shell script.

export interface CheckScript {
  readonly path: string;
  /** How a message calls it. */
  readonly name: string;
  /** Its commands, as some version of its file has them. */
  read(file: string | undefined): string[];
}

const manifestSchema = z.object({ scripts: z.record(z.string(), z.string().catch("")) });

const commandsOf = (script: string): string[] =>
  script
    .replace(/\\\r?\n/g, " ")
    .split(/\n|&&/)
    .map((command) => oneLine(command.replace(/(^|\s)#.*|^\s*@/g, "")))
    .filter(Boolean);

/** A file is read once for all its scripts, and there are two versions of it. */
function remembering<T>(parse: (file: string) => T): (file?: string) => T {
  let recent: { file: string; value: T }[] = [];
  return (file = "") => {
    const known = recent.find((it) => it.file === file) ?? { file, value: parse(file) };
    recent = [known, ...recent.filter((it) => it !== known).slice(0, 1)];
    return known.value;
  };
}

const scriptsOf = remembering((file) => parseJson(file, manifestSchema)?.scripts);
const rulesOf = remembering((file) => {
  const rules = [...file.matchAll(/^(\w[\w ./-]*):(?!=)([^\n;]*);?(.*(?:\n(?:[\t #].*|\r?))*)/gm)];
  const named = rules.flatMap(([, names = "", needs = "", recipe = ""], index) =>
    [...(names.match(/\S+/g) ?? []), ...(index === 0 ? [""] : [])].map((name) => ({ name, needs, recipe })),
  );
  return groupBy(named, ({ name }) => name);
});

const packageScript = (path: string, name: string): CheckScript => ({
  path,
  name: `the script "${name}" of ${path}`,
  read: (file) => commandsOf(String(scriptsOf(file)?.[name] ?? "")),
});

/** Its prerequisites count as commands, since they are run too. The last recipe for a target wins. */
const makeTarget = (path: string, target = ""): CheckScript => ({
  path,
  name: target ? `the target "${target}" of ${path}` : `the first target of ${path}`,
  read(file) {
    const own = rulesOf(file).get(target) ?? [];
    const needs = own.flatMap((rule) => rule.needs.replace(/#.*/, "").match(/\S+/g) ?? []);
    const recipes = own.map(({ recipe }) => commandsOf(recipe)).filter((recipe) => recipe.length > 0);
    return [...needs.map((need) => `make ${need}`), ...(recipes.at(-1) ?? [])];
  },
});

const shellScript = (path: string): CheckScript => ({ path, name: path, read: (file = "") => commandsOf(file) });

/** The scripts that a command may run. Each of `manifests` may be that of a workspace. */
function scriptsIn(command: string, manifests: readonly string[]): CheckScript[] {
  return command.split(/[;|()]+/).flatMap((part) => {
    const words = part.replace(/["']/g, "").split(" ");
    const [program = "", ...args] = words.filter(
      (word) => word && !/^(\w+=|-|exec$|time$|env$|npx$|then$|if$)/.test(word),
    );
    if (/^(npm|pnpm|yarn|bun|turbo|nx|lerna|run-[sp]|npm-run-all)$/.test(program) || words.includes("--run")) {
      const names = args
        .map((arg) => (arg === "t" ? "test" : arg))
        .flatMap((name) => [name, `pre${name}`, `post${name}`]);
      return manifests.flatMap((path) => names.map((name) => packageScript(path, name)));
    }
    if (/^(make|just|\$?MAKE)$/.test(program)) {
      const files = program === "just" ? ["justfile"] : ["Makefile", "makefile", "GNUmakefile"];
      return files.flatMap((path) => (args.length > 0 ? args : [undefined]).map((target) => makeTarget(path, target)));
    }
    const file = /^(sh|bash|zsh|dash|source|\.)$/.test(program) ? args[0] : program.includes("/") && program;
    return file && isShellCheck(file) ? [shellScript(posix.normalize(file))] : [];
  });
}

/** A script of another name may be the product, which the check runs in order to test it. */
const CHECK_NAME = /(?<![a-z])(checks?|verify|tests?|runtests|lint|ci|gate)(?![a-z])/;

export const isShellCheck = (path: string): boolean => /(^|\/)[^./]+$|\.(ba|z)?sh$/.test(path) && CHECK_NAME.test(path);

/** A program such as `node check.js`, which is a test though it may not be named as one. */
export const checkProgramsIn = (command: string): string[] =>
  command
    .split(/[^\w./-]+/)
    .filter((word) => /\.([cm]?[jt]s|py|rb)$/.test(word) && CHECK_NAME.test(posix.basename(word)))
    .map((word) => posix.normalize(word));

/** All that `commands` run, as far as it can be followed. */
export async function followScripts(
  commands: readonly string[],
  manifests: readonly string[],
  read: (path: string) => Promise<string | undefined>,
): Promise<{ scripts: CheckScript[]; commands: string[] }> {
  const scripts = new Map<string, CheckScript>();
  const files = new Map<string, string | undefined>();
  const all = commands.flatMap(commandsOf);
  // The list grows while it is walked.
  for (const command of all) {
    for (const script of scriptsIn(command, manifests)) {
      if (scripts.has(script.name)) continue;
      scripts.set(script.name, script);
      if (!files.has(script.path)) files.set(script.path, await read(script.path));
      for (const next of script.read(files.get(script.path))) all.push(next);
    }
  }
  return { scripts: [...scripts.values()], commands: all };
}
