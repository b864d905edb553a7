import { join } from "node:path";
import * as z from "zod";
import { parseJson, readIfThere } from "../../common/files.js";
import { splitNul } from "../../git/git.js";
import { inertMessage } from "../../git/history/inert-message.js";
import type { Repository } from "../../git/repository.js";
import type { Project } from "../project.js";

/** What the repository's commitlint config asks of a message. */
export interface CommitRules {
  readonly headerLength: number;
  /** Of the header without its type. */
  readonly subjectLength: number;
  readonly lineLength: number;
  readonly types: readonly string[];
}

export const COMMIT_TYPES = "build chore ci docs feat fix perf refactor revert style test".split(" ");

const SCRIPTS = ["js", "cjs", "mjs", "ts", "cts", "mts"];
const CONFIG_FILES = [
  ".commitlintrc",
  ...["json", "yaml", "yml", ...SCRIPTS].map((ending) => `.commitlintrc.${ending}`),
  ...SCRIPTS.map((ending) => `commitlint.config.${ending}`),
];
const USUAL_LENGTH = 100;

/** A config may be a program, which Arial does not run. So the rules that teams often change are read from its text. */
export function parseCommitRules(config: string): CommitRules {
  // Short input: commitlint's config.
  const text = config.replace(/(?<=^|[\s,[{])(?:(?:\/\/|#).*|\/\*[\s\S]*?\*\/)/g, "");
  /** What follows "always" in a rule that is not turned off. */
  const settingOf = (rule: string): string =>
    // Short input: commitlint's config.
    new RegExp(String.raw`${rule}\W+(?![0\W]|\S*Disabled)[^,\n]+[\s,'"-]+always['",\s]*-?\s*([\s\S]*)`).exec(
      text,
    )?.[1] ?? "";
  const limitOf = (rule: string, most = USUAL_LENGTH): number =>
    Math.min(Number.parseInt(settingOf(rule), 10) || most, most);
  const isAngular = text.includes("config-angular");
  // Only a plain list counts, not a variable or one that is put together.
  const types = /^\[[\w\s,'"-]+\]|^(?:-\s+[\w'"-]+\s*)+/.exec(settingOf("type-enum"))?.[0].match(/\w[\w-]*/g);
  return {
    headerLength: limitOf("header-max-length", isAngular ? 72 : USUAL_LENGTH),
    subjectLength: limitOf("subject-max-length"),
    lineLength: limitOf("body-max-line-length"),
    types: types ?? COMMIT_TYPES.filter((type) => !isAngular || type !== "chore"),
  };
}

async function readCommitRules({ git, root }: Repository): Promise<CommitRules | undefined> {
  const names = splitNul(await git(["ls-files", "-z", "--cached", "--others", "--", "package.json", ...CONFIG_FILES]));
  // A sparse checkout lacks files that the commit has.
  const read = async (name: string): Promise<string> =>
    readIfThere(join(root, name)) ?? (await git.attempt(["show", `HEAD:${name}`])).stdout.toString();
  const file = names.find((name) => CONFIG_FILES.includes(name));
  if (file) return parseCommitRules(await read(file));
  const manifest = z.object({ commitlint: z.looseObject({}) });
  const inline = names.includes("package.json") && parseJson(await read("package.json"), manifest);
  return inline ? parseCommitRules(JSON.stringify(inline.commitlint)) : undefined;
}

const known = new WeakMap<Repository, Promise<CommitRules | undefined>>();

/** Nothing where the repository has no commitlint config. */
export function commitRulesOf(repo: Repository): Promise<CommitRules | undefined> {
  const rules = known.get(repo) ?? readCommitRules(repo);
  known.set(repo, rules);
  return rules;
}

const TRAILER = /^(Arial-\w+|[A-Z][\w-]+-by): /;

/** Breaks a line between words, and within one that is too long by itself. */
function wrap(line: string, width: number): string[] {
  if (line.length <= width || TRAILER.test(line)) return [line];
  const space = line.lastIndexOf(" ", width);
  const end = space > 0 ? space : width - Number(/[\ud800-\udbff]/.test(line.charAt(width - 1)));
  return [line.slice(0, end), ...wrap(line.slice(end).trimStart(), width)];
}

/**
 * Every message for the target passes through here: its `text` is made inert, and gets commitlint's line length and
 * `sign-off`. The `trailers` are those that `git/history` writes.
 */
export async function finishMessage(
  { repo, settings }: Pick<Project, "repo" | "settings">,
  text: string,
  trailers: readonly string[] = [],
): Promise<string> {
  const rules = await commitRulesOf(repo);
  const [subject = "", ...body] = [
    ...inertMessage(text).split("\n"),
    ...(trailers.length > 0 ? ["", ...trailers] : []).flatMap((it) => it.split("\n")),
  ];
  const lines = [subject, ...(rules ? body.flatMap((line) => wrap(line, Math.max(rules.lineLength, 20))) : body)];
  if (!settings["sign-off"]) return lines.join("\n");
  const committer = (await repo.git.once(["var", "GIT_COMMITTER_IDENT"])).replace(/ \d+ \S+$/, "");
  const gap = trailers.length > 0 ? [] : [""];
  return [...lines, ...gap, `Signed-off-by: ${committer}`].join("\n");
}
