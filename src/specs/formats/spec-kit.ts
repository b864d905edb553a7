import { posix } from "node:path";
import { isMarkdown } from "../files.js";
import type { Marks } from "../progress/pieces.js";
import { countBoxes, type Tasks } from "../progress/tasks.js";
import { folderUnit } from "./folders.js";
import type { Format } from "./format.js";
import { contextFiles } from "./markdown.js";
import { fileUnit, findUnits, isReference, mayBeSpec, plainFolder, referenceUnit, retiredIn } from "./plain.js";

const OWN_FILE = /^(spec|plan|tasks)\.md$/i;
/** What else teams keep beside the features: `api/endpoints.md`, `STATUS_REPORT.md`. */
const DOCUMENT = /\/|^[A-Z_-]+\.md$/;

export const specKit: Format = (files, base) => {
  const at = (path: string): string => posix.join(base, path);
  const folder = files.isFolder(at(".specify")) && ["specs", "Specs", ".specify/specs"].map(at).find(files.isFolder);
  if (!folder) return undefined;
  return {
    tool: "Spec Kit",
    folder,
    units: () =>
      findUnits(files, folder, {
        folder: (entry, names) =>
          names.some((name) => OWN_FILE.test(name)) || (/^\d{3,}-/.test(entry.name) && names.some(isMarkdown))
            ? folderUnit(files, entry, { needsTasks: true, count: countTasks })
            : plainFolder(files, entry, names),
        // The folder is Arial's own default too, so plain specs may lie beside the features.
        file: (path) =>
          isReference(path) || DOCUMENT.test(path.slice(folder.length + 1))
            ? referenceUnit(files, path)
            : fileUnit(files, path),
      }),
    covers: (path) => mayBeSpec(posix.basename(path)),
    context: () => contextFiles(files, [at(".specify/memory/constitution.md")]),
    retired: () => retiredIn(files, folder),
  };
};

/** The checklist that ends some task files rates the list. If it has the only boxes, nothing says what is done. */
function countTasks(body: string, marks: Marks): Tasks {
  const tasks = countBoxes(body, marks);
  const checklist = tasks.open.length > 0 ? -1 : body.search(/^#+ .*validation checklist/im);
  return checklist < 0 || countBoxes(body.slice(0, checklist), marks).done > 0 ? tasks : { done: 0, open: [] };
}
