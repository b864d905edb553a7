import { posix } from "node:path";
import { ok } from "../../common/result.js";
import { type Files, isMarkdown } from "../files.js";
import { folderUnit } from "./folders.js";
import type { Format, Unit } from "./format.js";
import { contextFiles } from "./markdown.js";
import { fileUnit, findUnits, mayBeSpec, plainFolder, retiredIn } from "./plain.js";

const OWN_FILE = /^(spec|plan|tasks)\.md$/i;
/** What teams keep beside the features: `api/endpoints.md`, `overview.md`, `STATUS_REPORT.md`. */
const REFERENCE = /\/|^(?:[A-Z_-]+|[Ii]ndex|[Oo]verview|[Aa]rchitecture|[Rr]oadmap|[Gg]lossary|[Cc]onstitution)\.md$/;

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
            ? folderUnit(files, entry, { needsTasks: true })
            : plainFolder(files, entry, names),
        // The folder is Arial's own default too, so plain specs may lie beside the features.
        file: (path) =>
          REFERENCE.test(path.slice(folder.length + 1)) ? referenceUnit(files, path) : fileUnit(files, path),
      }),
    covers: (path) => mayBeSpec(posix.basename(path)),
    context: () => contextFiles(files, [at(".specify/memory/constitution.md")]),
    retired: () => retiredIn(files, folder),
  };
};

/** It describes the product, and Spec Kit would not implement it. */
function referenceUnit(files: Files, path: string): Unit {
  const unit = fileUnit(files, path);
  function read(): ReturnType<Unit["read"]> {
    const reading = unit.read();
    return reading.ok ? ok({ ...reading.value, state: "not-ready" }) : reading;
  }
  return { ...unit, read, isAside: true };
}
