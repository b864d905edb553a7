import { fstatSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { listOf } from "../../../common/text.js";
import { walk } from "../../../common/walk.js";
import { splitNul } from "../../../git/git.js";
import { workstreamTrailer } from "../../../git/history/workstream-trailer.js";
import type { Repository } from "../../../git/repository.js";
import { ARIAL_FOLDER } from "../../project.js";
import { TOOL_CACHE } from "../folder-kinds.js";

// Only the sandbox can keep an agent from writing into the checkout by its path. Without it, the user is told.

const STATUS = [
  "status",
  "-z",
  "--porcelain",
  "--no-renames",
  "--untracked-files=all",
  "--ignored=matching",
  "--ignore-submodules",
];
/** In one ignored folder. It takes about half a second. */
const MOST_LOOKED_AT = 50_000;

export interface Uncommitted {
  readonly path: string;
  readonly kind: "changed" | "new" | "ignored";
}

const KINDS: Readonly<Record<string, Uncommitted["kind"]>> = { "?": "new", "!": "ignored" };

const parse = (status: string): Uncommitted[] =>
  splitNul(status)
    .map((line) => ({ path: line.slice(3), kind: KINDS[line.charAt(0)] ?? "changed" }))
    .filter(({ path }) => !path.startsWith(`${ARIAL_FOLDER}/`) || path === `${ARIAL_FOLDER}/config.yml`);

/** What the checkout had besides its commit when this was first asked. An ignored folder ends in a slash. */
export const listUncommitted = ({ git }: Repository): Promise<Uncommitted[]> => git.once(STATUS).then(parse, () => []);

/** The paths that others have committed to the checkout's branch since the repository was opened. */
async function listCommitted({ git, head }: Repository): Promise<string[]> {
  if (!head) return [];
  const byOthers = ["--no-merges", "--first-parent", "--invert-grep", "-F", `--grep=${workstreamTrailer("")}`];
  const args = [
    "log",
    "-z",
    "--format=",
    "--name-only",
    "--no-renames",
    ...byOthers,
    `${head.commit}..${head.ref}`,
    "--",
  ];
  return splitNul((await git.attempt(args)).stdout.toString()).filter(Boolean);
}

/** Notes how the checkout is. The result gives warnings if it has changed since, other than by Arial's commits. */
export async function watchCheckout(
  repo: Repository,
  isUsersEdit?: (path: string) => boolean,
  most = MOST_LOOKED_AT,
): Promise<() => Promise<string[]>> {
  const tooLarge: string[] = [];
  const startedAt = Date.now();
  const statsOf = (path: string) => [...walk(join(repo.root, path), () => false)][0]?.stats;
  function stampOf(path: string): string {
    const stats = statsOf(path);
    return stats ? (stats.isDirectory() ? "folder" : `${stats.size} ${stats.mtimeMs} ${stats.mode}`) : "gone";
  }
  const before = new Map((await listUncommitted(repo)).map(({ path }) => [path, stampOf(path)]));

  function changedWithin(folder: string): string[] {
    const changed: string[] = [];
    let count = 0;
    // Packages are too many to look through, and the user's own tools keep writing their caches.
    for (const { path, stats } of walk(join(repo.root, folder), (path) => !TOOL_CACHE.test(basename(path)))) {
      if (!stats.isDirectory() && stats.mtimeMs > startedAt) changed.push(relative(repo.root, path));
      if (++count <= most) continue;
      tooLarge.push(folder);
      break;
    }
    return changed;
  }

  return async () => {
    const [status, committed] = await Promise.all([repo.git(STATUS).then(parse, () => []), listCommitted(repo)]);
    // A path that is old, and new to the list, is there because the ignore rules have changed.
    const isOld = (path: string): boolean => !before.has(path) && (statsOf(path)?.ctimeMs ?? startedAt) < startedAt;
    const now = status.map(({ path }) => path).filter((path) => !isOld(path));
    // Arial's own output may be going to a file here.
    const outputs = [1, 2].map((fd) => fstatSync(fd)).filter((stats) => stats.isFile());
    const isOutput = (path: string): boolean => outputs.some(({ ino }) => statsOf(path)?.ino === ino);
    const changed = [...new Set([...now, ...before.keys()])]
      .filter((path) => !/(^|\/)[0-9a-f]{6}\/w\d+\//.test(path))
      .flatMap((path) => (before.get(path) !== stampOf(path) ? path : path.endsWith("/") ? changedWithin(path) : []))
      .filter((path) => !isOutput(path));
    const all = [...new Set([...changed, ...committed])].filter((path) => !isUsersEdit?.(path)).sort();
    const written = `Files in your checkout changed during the run: ${listOf(all, 20)}. If that was not you, an agent or a command wrote outside its worktree. Look them over; "sandbox" on prevents it.`;
    const unseen = `Only the first ${most.toLocaleString("en")} files of ${listOf(tooLarge, 5)} were watched for writes from outside a worktree. "sandbox" on prevents such writes.`;
    return [...(all.length > 0 ? [written] : []), ...(tooLarge.length > 0 ? [unseen] : [])];
  };
}
