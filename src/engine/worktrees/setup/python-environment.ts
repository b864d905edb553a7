import { execFile } from "node:child_process";
import { lstatSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import * as z from "zod";
import { listIfThere, parseJson, readPlainFile } from "../../../common/files.js";
import { findExecutable } from "../../../process/executable.js";
import type { Project } from "../../project.js";
import { environmentFor } from "../children/launch.js";

// In the user's Python environment an editable install points at the checkout, and `pip install` changes it for good.
// So each worktree gets a virtual environment in front of it: that sees all its packages, has the editable ones point
// at the worktree, and takes what is installed.

const QUESTION = `import json, os, site, sys, sysconfig
print(json.dumps({
  "program": os.path.realpath(getattr(sys, "_base_executable", sys.executable)),
  "version": "%d.%d.%d" % sys.version_info[:3],
  "library": os.path.basename(sysconfig.get_path("stdlib")),
  "sites": [path for path in sys.path if path.endswith("-packages")],
  "scripts": ([os.path.join(site.getuserbase(), "bin")] if site.ENABLE_USER_SITE else []) + [sysconfig.get_path("scripts")],
  "isVirtual": sys.prefix != sys.base_prefix or os.path.isdir(os.path.join(sys.prefix, "conda-meta")),
}))`;

const pythonSchema = z.object({
  program: z.string(),
  version: z.string(),
  library: z.string(),
  sites: z.array(z.string()),
  scripts: z.array(z.string()),
  isVirtual: z.boolean(),
});
export type Python = z.infer<typeof pythonSchema>;

/** The files through which an environment finds what lies outside it. */
// Short input: a file's name.
const POINTER = /\.(pth|egg-link)$|^_.*editable.*\.py$/;
const MOST_SCRIPT_BYTES = 16 * 1024;

const pointersOf = ({ sites }: Python): { site: string; name: string; text: string }[] =>
  sites.flatMap((site) =>
    listIfThere(site)
      .filter((name) => POINTER.test(name))
      .map((name) => ({ site, name, text: readPlainFile(join(site, name)) })),
  );

/** Whether the environment has a copy of the project at `root`, as `pip install .` makes it. */
export const holdsCopyOf = ({ sites }: Python, root: string): boolean =>
  sites
    .flatMap((site) => listIfThere(site).map((name) => join(site, name)))
    .filter((path) => path.endsWith(".dist-info"))
    .map((path) => readPlainFile(join(path, "direct_url.json")))
    .some((origin) => pathPattern(pathToFileURL(root).href).test(origin) && !/"editable": ?true/.test(origin));

const pathPattern = (path: string): RegExp => new RegExp(`${path.replace(/[^\w/]/g, "\\$&")}(?![\\w.-])`, "g");

/** The Python on the `PATH`, if worktrees must not use it as it is. */
export async function findSharedPython(project: Project): Promise<Python | undefined> {
  const env = environmentFor(project);
  const file = findExecutable("python3", env) ?? findExecutable("python", env);
  if (!file) return undefined;
  // Version managers choose by the folder, and Python must import nothing from it.
  const args = ["-c", `import sys; del sys.path[0]\n${QUESTION}`];
  const answer = await promisify(execFile)(file, args, { env, cwd: project.repo.root, timeout: 30_000 }).catch(
    () => {},
  );
  const python = parseJson(answer?.stdout.trim().split("\n").at(-1), pythonSchema);
  if (!python || python.isVirtual) return python;
  const { setup = "" } = project.settings;
  // Both are refused in a virtual environment.
  if (/--(user|system)\b/.test(setup)) return undefined;
  const isEditable = pointersOf(python).some(({ text }) => pathPattern(project.repo.root).test(text));
  // Short input: the setting `setup`.
  return isEditable || holdsCopyOf(python, project.repo.root) || /\bpip3? install\b.* (-e|--editable|\.)/.test(setup)
    ? python
    : undefined;
}

/** Makes the environment at `folder`, for the worktree at `to` of the checkout at `from`. */
export function createStandIn(python: Python, folder: string, from: string, to: string): void {
  const [bin, site] = [join(folder, "bin"), join(folder, "lib", python.library, "site-packages")];
  for (const path of [bin, site]) mkdirSync(path, { recursive: true });
  symlinkSync("lib", join(folder, "lib64"));
  const config = [
    `home = ${dirname(python.program)}`,
    "include-system-site-packages = false",
    `version = ${python.version}`,
  ];
  writeFileSync(join(folder, "pyvenv.cfg"), `${config.join("\n")}\n`);
  for (const name of ["python", "python3", `python${python.version.replace(/\.\d+$/, "")}`])
    symlinkSync(python.program, join(bin, name));

  // Python reads these in the order of their names, and the packages must be there for the lines that import one.
  // A folder that is added in this way has its own pointers passed over.
  writeFileSync(join(site, "!shared.pth"), `${python.sites.join("\n")}\n`);
  for (const { name, text } of pointersOf(python).reverse())
    writeFileSync(
      join(site, name),
      text.replace(pathPattern(from), () => to),
    );

  writeFileSync(join(bin, "activate"), "# This environment is active already.\n");
  const taken = new Set(listIfThere(bin));
  for (const scripts of python.scripts) {
    for (const name of listIfThere(scripts).filter((name) => !taken.has(name))) {
      const body = pythonScriptAt(join(scripts, name));
      taken.add(name);
      // A package such as Ruff looks for its program beside the Python that runs it.
      if (body === undefined && python.isVirtual && !/^(python|activate)/i.test(name))
        symlinkSync(join(scripts, name), join(bin, name));
      if (body === undefined) continue;
      // A first line can name no long path, and none with a space. The shell and Python both read this as meant.
      const head = `#!/bin/sh\n'''exec' "$(dirname -- "$0")/python" "$0" "$@"\n' '''\n`;
      writeFileSync(join(bin, name), head + body, { mode: 0o755 });
    }
  }
}

/** A script such as `pytest`, without the lines that name its Python. */
function pythonScriptAt(path: string): string | undefined {
  const stats = lstatSync(path);
  if (!stats.isFile() || stats.size > MOST_SCRIPT_BYTES || !(stats.mode & 0o004 || stats.uid === process.getuid?.()))
    return undefined;
  // Short input: at most `MOST_SCRIPT_BYTES`.
  return /^#!(?:\/bin\/sh\n'''exec'.*python.*\n' '''|.*python.*)\n([\s\S]*)$/.exec(readFileSync(path, "utf8"))?.[1];
}
