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
  /** Its `verify` only lints or builds. */
  readonly lacksTests?: boolean;
  /** Globs for the manifests of its workspace. By default they are among `setupInputs`. */
  readonly members?: readonly string[];
  /** Why these commands were chosen, what was passed over, and what could not be told. */
  readonly notes: readonly string[];
  /** What installs it on a runner. */
  readonly steps: readonly ToolchainStep[];
}

export type Detector = (files: ProjectFiles) => Toolchain | undefined;

export const present = <T>(...values: (T | false | "" | undefined)[]): T[] =>
  values.flatMap((value) => (value ? [value] : []));

/** A command that runs in `folder`, and leaves the shell where it was. */
export const within = (folder: string, command: string): string =>
  `(cd ${shellWord(folder.replace(/^-/, "./-"))} && ${command})`;

/** A set-up action may fail the job if its cache's folder is missing at the end, as after a run in the sandbox. */
export const cacheFolderStep = ({ folder }: ProjectFiles, printFolder: string): ToolchainStep => ({
  name: "Make the folder that is cached",
  run: `mkdir -p "$(${printFolder})"`,
  "working-directory": folder || undefined,
});

/** The version that asdf or mise would use. */
export const toolVersion = (files: ProjectFiles, tool: string): string | undefined =>
  new RegExp(String.raw`^${tool}\s+(\S+)`, "m").exec(files.read(".tool-versions"))?.[1];

/** The first of `names` in the project's folder or at the top, as a set-up action is to be given it. */
export function versionFile(files: ProjectFiles, tool: string, ...names: string[]): string | undefined {
  const own = files.find(...names, ...present(toolVersion(files, tool) && ".tool-versions"));
  if (own) return files.fromTop(own);
  const top = files.folder.replace(/[^/]+/g, "..");
  return top ? names.find((name) => files.exists(`${top}/${name}`)) : undefined;
}
