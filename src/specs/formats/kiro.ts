import { posix } from "node:path";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { ok } from "../../common/result.js";
import { type Files, type FolderEntry, isMarkdown } from "../files.js";
import { splitFrontMatter } from "../front-matter.js";
import { countRequired } from "../progress/tasks.js";
import { folderUnit } from "./folders.js";
import type { ContextFile, Format, Unit } from "./format.js";
import { findUnits, retiredIn } from "./plain.js";

const OWN_FILE = /^(requirements|bugfix|design|tasks)\.md$/i;
const RULES = { needsTasks: true, count: countRequired, titledAnywhere: true, foreign: /^spec\.json$/ };

/** cc-sdd uses Kiro's folders, and keeps a phase that outranks the boxes. */
const completedSchema = z.object({
  phase: z.string().regex(/^(implementation[-_])?(complete|completed|done)$|^implemented$/),
});

export const kiro: Format = (files, base) => {
  const top = posix.join(base, ".kiro");
  const folder = `${top}/specs`;
  if (!files.isFolder(folder)) return undefined;
  const isGroup = ({ path }: FolderEntry): boolean =>
    files.below(path).some((file) => OWN_FILE.test(posix.basename(file)));
  return {
    tool: "Kiro",
    top,
    folder,
    units: () =>
      findUnits(files, folder, {
        folder: (entry, names) =>
          names.some((name) => OWN_FILE.test(name)) || !isGroup(entry) ? unitOf(files, entry) : undefined,
      }),
    covers: (path) => path.slice(folder.length + 1).includes("/"),
    context: () => files.below(`${top}/steering`).flatMap((path) => (isMarkdown(path) ? steering(files, path) : [])),
    retired: () => retiredIn(files, folder),
  };
};

function unitOf(files: Files, entry: FolderEntry): Unit {
  const unit = folderUnit(files, entry, RULES);
  function read(): ReturnType<Unit["read"]> {
    const reading = unit.read();
    if (!reading.ok) return reading;
    const record = files.list(entry.path).find(({ name }) => name === "spec.json");
    const phase = record && files.text(record.path);
    const isCompleted = phase?.ok && parseJson(phase.value, completedSchema);
    return ok({ ...reading.value, state: isCompleted ? "finished" : reading.value.state });
  }
  return { ...unit, read };
}

function steering(files: Files, path: string): ContextFile[] {
  const text = files.text(path);
  const split = text.ok ? splitFrontMatter(text.value) : text;
  const isManual = split.ok && /^[ \t"']*inclusion\W+manual\b/im.test(split.value.yaml);
  // The front matter stays, because it tells the agent which files the rules are for.
  return isManual ? [] : [{ path, text }];
}
