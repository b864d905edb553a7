import { countOf } from "../../common/lists.js";
import { sha256 } from "../../common/text.js";
import type { TextChange } from "../../git/content/texts.js";
import { changedLines } from "./compare-tests.js";
import { isSupport } from "./test-files.js";

// The one rule that needs no knowledge of a language: an answer that only takes lines out of a test file mends nothing.

export interface TakenLines {
  readonly path: string;
  /** What may be the names of the tests among them. */
  readonly names: readonly string[];
}

const markOf = (sign: string, path: string, line: string): string =>
  sha256(`${sign}${path}\n${line.trim()}`).slice(0, 6);

/**
 * The target's test files that the last answer has only taken lines out of, other than to move them. `earlier` are the
 * `marks` of the answer before it: one for each line that the work had put into such a file, or taken out.
 */
export function findTakenLines(
  files: readonly TextChange[],
  earlier: readonly string[],
): { taken: TakenLines[]; marks: string[] } {
  const changes = files.map((file) => ({
    ...file,
    gone: changedLines(file),
    added: changedLines({ before: file.after, after: file.before }),
  }));
  const [known, arrived] = [
    countOf(earlier),
    countOf(changes.flatMap(({ added }) => added.map((line) => line.trim()))),
  ];
  const marks: string[] = [];
  const taken = changes.flatMap(({ path, before, after = "", gone, added }) => {
    if (before === undefined || isSupport(path)) return [];
    const isNew = (sign: string) => (line: string) => {
      marks.push(markOf(sign, path, line));
      return known(markOf(sign, path, line), -1) < 0;
    };
    const lost = gone.filter(isNew("-")).filter((line) => arrived(line.trim(), -1) < 0);
    return added.filter(isNew("+")).length === 0 && lost.length > 0 ? { path, names: namesIn(lost, after) } : [];
  });
  return { taken, marks };
}

/** A test is declared on the outermost of its lines, by a word or a string that the file no longer has. */
function namesIn(lines: readonly string[], rest: string): string[] {
  const NAME = /(?<=")[^"\n]{1,200}(?=")|\b\w+/g;
  const depth = lines.reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  const heads = lines.filter((line) => line.search(/\S/) === depth).map((line) => line.split(/\{|=>/, 1).join());
  const left = new Set(rest.match(NAME));
  return (heads.join("\n").match(NAME) ?? []).filter(
    (name) => !left.has(name) && !/^(?:[a-z]+|\d+|Tests?)$/.test(name),
  );
}
