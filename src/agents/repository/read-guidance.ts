import { posix } from "node:path";
import picomatch from "picomatch";
import { readObjects } from "../../git/content/objects.js";
import { type Git, splitNul } from "../../git/git.js";
import { codexConfig, geminiConfig, opencodeConfig } from "./config-files.js";
import { type Guidance, type GuidanceFile, importsOf } from "./guidance.js";

const GUIDANCE = [
  /(^|\/)(CLAUDE(\.local)?|AGENTS(\.override)?|GEMINI)\.md$/,
  /(^|\/)\.(claude|agents|codex|gemini|opencode)\/(rules|skills?|agents?|commands|policies)\//,
  /^\.(claude|gemini)\/settings\.json$|^\.codex\/config\.toml$/,
  /^(\.opencode\/)?opencode\.jsonc?$/,
];
const LINK = "120000";
const LINK_DEPTH = 4;

interface Entry {
  readonly mode: string;
  readonly id: string;
}

interface Tree {
  /** All files, and also under the links that may hold guidance. */
  readonly paths: readonly string[];
  find(path: string): Entry | undefined;
}

/** What `commit` holds for agents, with the files that those import. A link reads as a copy of what it leads to. */
export async function readGuidance(git: Git, commit: string): Promise<Guidance> {
  const tree = await readTree(git, commit);
  const guidance = new Map<string, GuidanceFile>();

  async function add(paths: readonly string[], areInstructions = true): Promise<void> {
    const entries = [...new Set(paths)].flatMap((path) => {
      const entry = tree.find(path);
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
      return areInstructions || /\.md$/i.test(path) ? importsOf(path, bytes.toString()) : [];
    });
    await add(imports);
  }

  await add(
    tree.paths.filter((path) => GUIDANCE.some((pattern) => pattern.test(path))),
    false,
  );
  await add([...geminiConfig(guidance).names, ...codexConfig(guidance).project_doc_fallback_filenames]);
  const { instructions } = opencodeConfig(guidance);
  if (instructions.length > 0) await add(tree.paths.filter(matcherOf(instructions)));
  return guidance;
}

export function matcherOf(globs: readonly string[]): (path: string) => boolean {
  const isMatch = picomatch([...globs], { dot: true });
  return (path) => isMatch(path);
}

/** The files of a commit. A link that leaves the repository leads to none. */
async function readTree(git: Git, commit: string): Promise<Tree> {
  const all = splitNul(await git(["ls-tree", "-r", "-z", "--full-tree", commit])).flatMap((line) => {
    const [, mode, id, path] = /^(\d+) blob (\w+)\t(.*)$/s.exec(line) ?? [];
    // A crafted tree can hold names that lead out of the folder that it is written to.
    return mode && id && path && !/(^|\/)\.\.?(\/|$)/.test(path) ? { mode, id, path } : [];
  });
  const files = new Map<string, Entry>(all.filter(({ mode }) => mode !== LINK).map((entry) => [entry.path, entry]));
  const links = all.filter(({ mode }) => mode === LINK);
  const texts = await readObjects(
    git,
    links.map(({ id }) => id),
  );
  const targets = new Map(links.map(({ path }, index) => [path, texts[index]?.toString() ?? "/"]));

  function realPath(path: string, depth = 0): string {
    return path.split("/").reduce((folder, name) => {
      const next = posix.join(folder, name);
      const target = depth < LINK_DEPTH ? targets.get(next) : undefined;
      return target === undefined || posix.isAbsolute(target) ? next : realPath(posix.join(folder, target), depth + 1);
    }, ".");
  }

  /** The link at `path` if it leads to a file, or else the paths that lead through it. */
  function through(path: string, depth = 0): string[] {
    const real = realPath(path);
    if (files.has(real)) return [path];
    if (depth === LINK_DEPTH || realPath(posix.dirname(path)).concat("/").startsWith(`${real}/`)) return [];
    return all
      .filter((entry) => entry.path.startsWith(`${real}/`))
      .flatMap((entry) => {
        const inner = path + entry.path.slice(real.length);
        return entry.mode === LINK ? through(inner, depth + 1) : inner;
      });
  }

  const linked = [...targets.keys()].filter((path) => /\.md$|(^|\/)\.\w+(\/|$)|opencode\./.test(path));
  return {
    paths: [...files.keys(), ...linked.flatMap((path) => through(path))],
    find: (path) => files.get(realPath(path)),
  };
}
