import { fail, ok, type Result } from "../../common/result.js";
import { readYamlAsTyped } from "../../settings/yaml-as-typed.js";
import { type Content, hashOf, readContent } from "../content.js";
import { type Files, isMarkdown } from "../files.js";
import { parseFrontMatter, warnOfStrayKeys } from "../front-matter.js";
import { keepMarkdownProgress } from "../progress/keep-markdown.js";
import type { Marks } from "../progress/pieces.js";
import { sumTasks, type Tasks } from "../progress/tasks.js";
import type { SpecFile } from "../spec.js";
import type { ContextFile, Reading } from "./format.js";

/** How one tool writes specs in markdown. */
export interface MarkdownDialect {
  marksOf(file: string): Marks;
  /** The tasks that a file lists, if it is one that lists any. */
  tasksIn(file: string, body: string): Tasks | undefined;
  /** Tells the files that need not be opened for that. */
  listsTasks?(file: string): boolean;
  readonly advice: string;
  /** Of the files of a folder, by their names in it, those that belong to the spec, in order. */
  choose?(names: readonly string[]): string[];
  /** Takes the keys out of the front matter that mean something else to the tool than to Arial. */
  translate?(front: Record<string, unknown>): Record<string, unknown>;
  /** Whether the title is all that a spec needs to say. */
  readonly titleIsText?: boolean;
}

export interface MarkdownReading extends Reading, Pick<Content, "pages"> {
  readonly tasks: Tasks;
  readonly front: Record<string, unknown>;
}

export const TICK = "As you finish each task, tick its box in the spec's file: [ ] becomes [x].";

/** Reads the spec at `path`, which is made of `paths`. */
export function readMarkdown(
  files: Files,
  path: string,
  paths: readonly string[],
  dialect: MarkdownDialect,
): Result<MarkdownReading> {
  const stored: SpecFile[] = [];
  for (const file of paths) {
    const bytes = files.bytes(file);
    if (!bytes.ok) return bytes;
    stored.push({ path: file, bytes: bytes.value });
  }
  const read = interpret(path, stored, dialect);
  if (!read.ok) return read;
  const { pages } = read.value;
  return ok({
    ...read.value,
    tasks: sumTasks(
      pages.map((page) =>
        dialect.listsTasks?.(page.path) === false ? undefined : dialect.tasksIn(page.path, page.body),
      ),
    ),
    progress: {
      files: paths.filter(isMarkdown),
      advice: dialect.advice,
      keep: (file, current, edited) => keepMarkdownProgress(current, edited, dialect.marksOf(file)),
      tasksIn: dialect.tasksIn,
    },
    hashAfter(edit) {
      const edited = (bytes: Uint8Array): Buffer => Buffer.from(Buffer.from(bytes).toString().replace(/.+/g, edit));
      const all = stored.map((file) => (isMarkdown(file.path) ? { ...file, bytes: edited(file.bytes) } : file));
      const version = interpret(path, all, dialect);
      return version.ok ? version.value.digest() : undefined;
    },
    reread(other, all) {
      const names = dialect.choose?.(all.map((file) => file.path.slice(other.length + 1)));
      const chosen = names?.flatMap((name) => all.filter((file) => file.path === `${other}/${name}`));
      const version = interpret(other, chosen ?? all, dialect);
      return version.ok ? { ...version.value, text: version.value.write(), hash: version.value.digest() } : undefined;
    },
  });
}

function interpret(
  path: string,
  stored: readonly SpecFile[],
  dialect: MarkdownDialect,
): Result<Omit<MarkdownReading, "tasks">> {
  const content = readContent(path, stored, dialect.marksOf);
  if (!content.ok) return content;
  const [lead] = content.value.pages;
  const raw = lead?.yaml ? readYamlAsTyped(lead.yaml) : ok({});
  const front = raw.ok ? parseFrontMatter(dialect.translate?.(raw.value) ?? raw.value) : raw;
  if (!raw.ok || !front.ok) return fail(`The front matter of ${lead?.path} ${front.ok ? "" : front.error}.`);
  const { values } = front.value;
  // A page that has its heading may not be decoded yet, and a plan should not have to.
  const stray = lead && !lead.yaml && !lead.heading ? warnOfStrayKeys(lead.body) : [];
  const warnings = [...front.value.warnings, ...stray].map((warning) => `${lead?.path}: ${warning}`);
  const isEmpty =
    stored.length === content.value.pages.length &&
    content.value.pages.every((page) => !page.heading && page.body === "");
  const reading = { ...content.value, ...values, isEmpty, warnings, front: raw.value };
  if (!dialect.titleIsText || !values.title) return ok(reading);
  const { write, digest } = reading;
  return ok({
    ...reading,
    isEmpty: false,
    write: () => `# ${values.title}\n\n${write()}`.trimEnd(),
    digest: () => hashOf(`${values.title}\n${digest()}`),
  });
}

/** A tool's YAML file. One that is missing says nothing. */
export function readYaml(files: Files, path: string): Result<Record<string, unknown>> {
  if (!files.exists(path)) return ok({});
  const text = files.text(path);
  if (!text.ok) return text;
  const values = readYamlAsTyped(text.value);
  return values.ok ? values : fail(`${path} ${values.error}.`);
}

export const contextFiles = (files: Files, paths: readonly string[], isReference = false): ContextFile[] =>
  paths.filter(files.exists).map((path) => ({ path, text: files.text(path), isReference }));

/** The status in a file whose front matter cannot be parsed. History that is damaged should trouble nobody. */
export function scanStatus(files: Files, path: string): string {
  const text = files.text(path);
  return (text.ok && /^status:[ \t"']*([^"'\n]*)/im.exec(text.value)?.[1]) || "";
}
