import { posix } from "node:path";
import { isMarkdown } from "../files.js";
import { folderUnit } from "./folders.js";
import type { Format } from "./format.js";
import { contextFiles } from "./markdown.js";
import { fileUnit, mayBeSpec, plainFolder, retiredIn, walk } from "./plain.js";

const OWN_FILE = /^(spec|plan|tasks)\.md$/i;

export const specKit: Format = (files, base) => {
  const at = (path: string): string => posix.join(base, path);
  const folder = files.isFolder(at(".specify")) && ["specs", "Specs", ".specify/specs"].map(at).find(files.isFolder);
  if (!folder) return undefined;
  return {
    tool: "Spec Kit",
    folder,
    units: () =>
      walk(files, folder, {
        folder: (entry, names) =>
          names.some((name) => OWN_FILE.test(name)) || (/^\d{3,}-/.test(entry.name) && names.some(isMarkdown))
            ? folderUnit(files, entry, { needsTasks: true })
            : plainFolder(files, entry, names),
        // The folder is Arial's own default too, so plain specs may lie beside the features.
        file: (path) => fileUnit(files, path),
      }),
    covers: (path) => mayBeSpec(posix.basename(path)),
    context: () => contextFiles(files, [at(".specify/memory/constitution.md")]),
    retired: () => retiredIn(files, folder),
  };
};
