import { posix } from "node:path";
import { shellWord } from "../../../common/text.js";
import type { ProjectFiles } from "../project-files.js";

/** A step of a workflow. */
export type ToolchainStep =
  | { readonly uses: string; readonly with?: Readonly<Record<string, string | boolean | undefined>> }
  | { readonly name?: string; readonly run: string; readonly "working-directory"?: string };

/** How one kind of project is readied and checked. Commands and inputs are relative to its folder. */
export interface Toolchain {
  readonly name: string;
  /** The file that gave it away. */
  readonly evidence: string;
  readonly setup?: string;
  /** The files on which the result of `setup` depends. None, if that may be any file. */
  readonly setupInputs?: readonly string[];
  readonly verify?: string;
  /** The glob of what `verify` reports, from the top of the repository. */
  readonly testReport?: string;
  /** Its `verify` only lints or builds. */
  readonly lacksTests?: boolean;
  /** Globs for the manifests of its workspace. By default they are among `setupInputs`. */
  readonly members?: readonly string[];
  /** Why these commands were chosen, what was passed over, and what could not be told. */
  readonly notes: readonly string[];
  /**
   * What installs it on a runner. No step caches: in the sandbox caches start empty, and the empty one that a job would
   * save has the same key as that of the project's CI.
   */
  readonly steps: readonly ToolchainStep[];
  /** For a command of the project's CI: how `verify` is to run it, or `false` if it has no need to. Nothing if unknown. */
  asCheck?(command: string): string | false | undefined;
}

/** `ci` has the commands that the project's CI runs in that folder. */
export type Detector = (files: ProjectFiles, ci: readonly string[]) => Toolchain | undefined;

export const present = <T>(...values: (T | false | "" | undefined)[]): T[] =>
  values.flatMap((value) => (value ? [value] : []));

/** A command that runs in `folder`, and leaves the shell where it was. */
export const within = (folder: string, command: string): string =>
  `(cd ${shellWord(folder.replace(/^-/, "./-"))} && ${command})`;

/** The version that asdf or mise would use. */
export const toolVersion = (files: ProjectFiles, tool: string): string | undefined =>
  new RegExp(String.raw`^${tool}\s+(\S+)`, "m").exec(files.read(".tool-versions"))?.[1];

/** The text of a file that `versionFile` has named. */
export const readFromTop = (files: ProjectFiles, path: string): string =>
  files.read(posix.relative(files.folder || ".", path));

/** The first of `names` in the project's folder or at the top, as a set-up action is to be given it. */
export function versionFile(files: ProjectFiles, tool: string, ...names: string[]): string | undefined {
  const own = files.find(...names, ...present(toolVersion(files, tool) && ".tool-versions"));
  if (own) return files.fromTop(own);
  const top = files.folder.replace(/[^/]+/g, "..");
  return top ? names.find((name) => files.exists(`${top}/${name}`)) : undefined;
}
