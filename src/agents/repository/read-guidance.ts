import { posix } from "node:path";
import picomatch from "picomatch";
import { type Git, splitNul } from "../../git/git.js";
import { readObjects } from "../../git/objects.js";
import { opencodeConfig } from "./config-files.js";
import { type Guidance, type GuidanceFile, importsOf } from "./guidance.js";

const GUIDANCE = [
  /(^|\/)(CLAUDE(\.local)?|AGENTS(\.override)?|GEMINI)\.md$/,
  /(^|\/)\.(claude|agents|codex|gemini|opencode)\/(rules|skills?|agents?|commands|policies)\//,
  /^\.(claude|gemini)\/settings\.json$/,
  /^(\.opencode\/)?opencode\.jsonc?$/,
];
const LINK = "120000";
const LINK_DEPTH = 4;

interface Entry {
  readonly mode: string;
  readonly id: string;
}

/** What `commit` holds for agents, with the files that those import. A link reads as a copy of what it leads to. */
export async function readGuidance(git: Git, commit: string): Promise<Guidance> {
  const tree = await listTree(git, commit);
  const guidance = new Map<string, GuidanceFile>();

  async function add(paths: readonly string[]): Promise<void> {
    const entries = [...new Set(paths)].flatMap((path) => {
      const entry = tree.get(path);
      return entry && !guidance.has(path) ? { ...entry, path } : [];
    });
    if (entries.length === 0) return;
    const blobs = await readObjects(
      git,
      entries.map(({ id }) => id),
    );
    const imports = entries.flatMap(({ path, mode }, index) => {
      const bytes = blobs[index] ?? Buffer.alloc(0);
      guidance.set(path, { bytes, isExecutable: mode === "100755" });
      return /\.(md|mdc|txt)$/i.test(path) ? importsOf(path, bytes.toString()) : [];
    });
    await add(imports);
  }

  await add([...tree.keys()].filter((path) => GUIDANCE.some((pattern) => pattern.test(path))));
  const { instructions } = opencodeConfig(guidance);
  if (instructions.length > 0) await add([...tree.keys()].filter(matcherOf(instructions)));
  return guidance;
}

export function matcherOf(globs: readonly string[]): (path: string) => boolean {
  const isMatch = picomatch([...globs], { dot: true });
  return (path) => isMatch(path);
}

/** The files of a commit. A link that leaves the repository leads to none. */
async function listTree(git: Git, commit: string): Promise<Map<string, Entry>> {
  const all = splitNul(await git(["ls-tree", "-r", "-z", "--full-tree", commit])).flatMap((line) => {
    const [, mode, id, path] = /^(\d+) blob (\w+)\t(.*)$/s.exec(line) ?? [];
    // A crafted tree can hold names that lead out of the folder that it is written to.
    return mode && id && path && !/(^|\/)\.\.?(\/|$)/.test(path) ? { mode, id, path } : [];
  });
  const files = new Map<string, Entry>(all.filter(({ mode }) => mode !== LINK).map((entry) => [entry.path, entry]));
  const links = all.filter(({ mode, path }) => mode === LINK && /\.md$|(^|\/)\.\w+(\/|$)|opencode\./.test(path));
  const targets = await readObjects(
    git,
    links.map(({ id }) => id),
  );
  for (let depth = 0; depth < LINK_DEPTH; depth++) {
    links.forEach(({ path }, index) => {
      const text = targets[index]?.toString() ?? "/";
      const target = posix.join(posix.dirname(path), text).replace(/\/$/, "");
      if (posix.isAbsolute(text) || path.startsWith(`${target}/`)) return;
      for (const [name, entry] of [...files]) {
        if (name === target || name.startsWith(`${target}/`)) files.set(path + name.slice(target.length), entry);
      }
    });
  }
  return files;
}
