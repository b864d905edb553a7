import * as z from "zod";
import { shellWord } from "../../../common/text.js";
import type { ProjectFiles } from "../project-files.js";
import type { Pyproject } from "./python-project.js";
import { readFromTop, type ToolchainStep, toolVersion, versionFile } from "./toolchain.js";

// For a runner's newest system, actions/setup-python has only the last few patches of each Python that is still
// maintained. So a pin is cut down to its minor version, and uv fetches what cannot be had that way.

const OLDEST_MINOR = 10;
const poetrySchema = z.object({ dependencies: z.object({ python: z.string() }) });

export const setupUv = ({ folder }: ProjectFiles): ToolchainStep => ({
  uses: "astral-sh/setup-uv@v7",
  with: { "enable-cache": false, "working-directory": folder || undefined },
});

export function installPython(files: ProjectFiles, { project, tool }: Pyproject): ToolchainStep[] {
  const required = project?.["requires-python"] ?? poetrySchema.safeParse(tool?.poetry).data?.dependencies.python;
  // pip and Poetry hold the project to this one.
  const exact = /^=*\s*(3\.\d+\.\d+)$/.exec(required?.trim() ?? "")?.[1];
  const version = exact ?? pinnedMinor(files) ?? newestAllowed(required ?? "");
  if (version && (exact || Number(/^3\.(\d+)/.exec(version)?.[1]) < OLDEST_MINOR))
    return [
      setupUv(files),
      { name: `Install Python ${version}`, run: `uv python install --default ${shellWord(version)}` },
    ];
  const byFile = !version && required && { "python-version-file": files.fromTop("pyproject.toml") };
  return [{ uses: "actions/setup-python@v6", with: byFile || { "python-version": version ?? "3.x" } }];
}

/** pyenv also takes names, such as `system` or that of a virtual environment, which mean nothing on a runner. */
function pinnedMinor(files: ProjectFiles): string | undefined {
  const file = versionFile(files, "python", ".python-version") ?? "";
  const pin = file.endsWith(".python-version") ? readFromTop(files, file) : toolVersion(files, "python");
  const [, pypy = "", minor, threaded = ""] =
    /^(?:(pypy)|c?python[-@]?)?(3\.\d+)(?:\.\d+)?(t\b)?/m.exec(pin ?? "") ?? [];
  return minor && pypy + minor + threaded;
}

/** Of a range that ends, such as `>=3.8,<3.10`, `==3.9.*` or `~=3.9.2`. */
function newestAllowed(range: string): string | undefined {
  const below = /<\s*3\.(\d+)(?:\.0)?(?![\d.])/.exec(range)?.[1];
  if (below) return Number(below) <= OLDEST_MINOR ? `3.${Number(below) - 1}` : undefined;
  return /^(?:=*|~)\s*(3\.\d+)(?![\d])/.exec(range)?.[1] ?? /^~=\s*(3\.\d+)\.\d/.exec(range)?.[1];
}
