import { splitNul } from "../../git/git.js";
import type { Repository } from "../../git/repository.js";
import { type Detected, detect } from "./detect.js";
import { type ProjectFiles, projectFiles } from "./project-files.js";

/** Worktrees hold only what is committed, so files that git does not track count only in a project that is all new. */
export async function readProject({ root, git }: Repository): Promise<{ files: ProjectFiles; detected: Detected }> {
  const list = async (...flags: string[]): Promise<string[]> => splitNul(await git(["ls-files", "-z", ...flags]));
  const [tracked, untracked] = await Promise.all([list(), list("--others", "--exclude-standard")]);
  const all = [...tracked, ...untracked.filter((path) => !/(^|\/)(node_modules|\.venv)\//.test(path))];
  const files = projectFiles(root, all);
  const committed = detect(root, tracked);
  return { files, detected: committed.toolchains.length > 0 ? committed : detect(root, all) };
}

export async function defaultBranch({ git }: Repository): Promise<string> {
  const read = async (ref: string): Promise<string> =>
    (await git.attempt(["symbolic-ref", "--quiet", ref])).stdout.toString().trim();
  const ref = (await read("refs/remotes/origin/HEAD")) || (await read("HEAD"));
  return ref.replace(/^refs\/(heads|remotes\/origin)\//, "") || "main";
}

/** What was found, and why the commands are what they are. */
export function findingsText({ toolchains, notes, verify }: Detected): string[] {
  return [
    ...toolchains.flatMap((found) => [
      `Found ${found.name}, by ${found.evidence}.`,
      ...(found.setup ? [`  setup:  ${found.setup}`] : []),
      ...(found.verify ? [`  verify: ${found.verify}`] : []),
      ...found.notes.map((note) => `  ${note}`),
    ]),
    ...notes,
    ...(verify ? [] : ['Cannot tell how the tests are run. Set "verify" in the config, or work is merged unchecked.']),
  ];
}

export const toolsText = (tools: readonly { tool: string; folder: string }[], read: readonly string[]): string[] =>
  tools.map(({ tool, folder }) =>
    read.includes(folder)
      ? `Found ${tool}, with its specs in ${folder}.`
      : `Found ${tool}, but the specs are read from ${read.join(" and ")}. To use its own, set "specs" to ${folder}.`,
  );
