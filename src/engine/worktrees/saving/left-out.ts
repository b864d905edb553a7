import { existsSync, lstatSync, readlinkSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { reportMatcher, reportsAmong } from "../../../checks/reports/report-files.js";
import type { Attention } from "../../../common/attention.js";
import { listIfThere, pathWithin, readPlainFile } from "../../../common/files.js";
import { listOf } from "../../../common/text.js";
import { walk } from "../../../common/walk.js";
import { editTree } from "../../../git/content/edit-tree.js";
import { type Change, diffTrees, undo } from "../../../git/content/trees.js";
import { splitNul } from "../../../git/git.js";
import type { Placed } from "../../../git/history/work-origin.js";
import type { Repository } from "../../../git/repository.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { ARIAL_FOLDER } from "../../project.js";
import { DEPENDENCIES, MANIFEST, OUTPUT, TOOL_CACHE } from "../folder-kinds.js";
import type { Lease } from "../pool/lease.js";

// Only the work is committed, and a reviewer is told what else there was.

const LITTER = [
  // Short input: a path.
  /\.(orig|rej|bak)$|_(BACKUP|BASE|LOCAL|REMOTE)_\d+(\.[^/]*)?$/,
  /[^/]~$|(^|\/)(\.[^/]+\.sw[n-p]|#[^/]+#|\.#[^/]+)$/,
  /(^|\/)(nohup\.out|core\.\d+|(npm-debug|yarn-error|yarn-debug|pnpm-debug|hs_err_pid\d+)\.log)$/,
  /(^|\/)(\.DS_Store|Thumbs\.db|\.coverage)$|\.(pyc|tsbuildinfo)$/,
  TOOL_CACHE,
];
/** Tests are given such files on purpose. */
const FIXTURE = /(^|\/)(_*fixtures?_*|test-?data)\//i;
/** Cargo puts the first into `target`, and Python the second into a virtual environment of any name. */
const MARKS = ["CACHEDIR.TAG", "pyvenv.cfg"];
const BUILT_FILE = /\.(log|pid|o|a|so|dylib|class|map|tmp|gcda|gcno|profraw)$/;
const LARGE_BYTES = 1024 * 1024;

export interface WorktreeFiles extends Placed {
  /** What git ignores in the worktree. */
  readonly ignored: readonly string[];
  /** The new files of `setup`, which `tree` lacks already. */
  readonly bySetup: readonly string[];
  /** A file that the spec names is wanted, whatever it looks like. */
  readonly specText?: string;
  /** The globs of `test-report`. An agent that runs the tests writes one, which is not worth a word. */
  readonly reports?: readonly string[];
}

/** The work without its litter, and all that is to be said of its files, now and from earlier turns. */
export async function leaveOutLitter(
  repo: Repository,
  worktree: Worktree,
  lease: Lease,
  files: WorktreeFiles,
): Promise<{ tree: string; attention: Attention[] }> {
  const changes = await diffTrees(repo.git, files.base, files.tree);
  const reports = new Set(await reportsAmong(repo.git, changes, files.reports ?? []));
  const added = changes.filter((change) => !change.before && !reports.has(change));
  const litter = await findLitter(repo, worktree, lease, added, files);
  const isLitter = new Set(litter);
  const kept = added.filter((change) => !isLitter.has(change));
  const leftOut = (paths: readonly string[], say: (list: string) => string): Attention[] =>
    paths.length > 0 ? [{ code: "left-out", message: say(listOf(paths)) }] : [];
  const found = [
    ...leftOut(
      byFolder(
        litter.map(({ path }) => path),
        toolFolders(worktree, litter),
      ),
      (list) => `Left out as litter: ${list}. To commit such a file, name it in the spec.`,
    ),
    ...leftOut(
      byFolder(files.bySetup),
      (list) => `Left out, as "setup" made them: ${list}. Add them to .gitignore, or commit them.`,
    ),
    ...leftOut(
      findIgnored(worktree, lease, files),
      (list) => `Left out, as git ignores them: ${list}. If they belong to the work, change .gitignore.`,
    ),
    ...(await findLarge(repo, worktree, kept)),
  ];
  // A repair may have brought in what an earlier turn left out.
  const isStale = ({ code, message }: Attention): boolean =>
    code === "large-file" ||
    found.some((other) => other.message === message) ||
    (message.startsWith("Left out") &&
      kept.some(({ path }) => [",", "."].some((end) => message.includes(` ${path}${end} `))));
  const earlier = (lease.checkpoint.attention ?? []).filter((attention) => !isStale(attention));
  return {
    tree: await editTree(repo, files.tree, [...litter, ...reports].map(undo)),
    attention: [...earlier, ...found],
  };
}

/** A folder of packages stands for its thousands of files. */
function byFolder(paths: readonly string[], caches: readonly string[] = []): string[] {
  const shorten = (path: string): string => {
    const match = TOOL_CACHE.exec(path);
    return match ? path.slice(0, match.index + match[0].length) : path;
  };
  return [...new Set(paths.map((path) => caches.find((folder) => path.startsWith(folder)) ?? shorten(path)))];
}

/** The folders that a tool has marked as its own, and those that the agent made with `git worktree add`. */
function toolFolders({ path: top, gitDir }: Worktree, added: readonly Change[]): string[] {
  const marks = added.map(({ path }) => path).filter((path) => MARKS.includes(basename(path)) && !FIXTURE.test(path));
  const links = listIfThere(join(gitDir, "worktrees")).flatMap(
    (name) => pathWithin(top, readPlainFile(join(gitDir, "worktrees", name, "gitdir")).trim() || "/") ?? [],
  );
  return [...marks, ...links].map((path) => `${dirname(path)}/`);
}

async function findLitter(
  { git, root }: Repository,
  worktree: Worktree,
  { start }: Lease,
  added: readonly Change[],
  { specText = "" }: WorktreeFiles,
): Promise<Change[]> {
  function leadsOutside({ path, after }: Change): boolean {
    const link = join(worktree.path, path);
    if (after?.mode !== "120000" || !lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) return false;
    const to = readlinkSync(link);
    const places = [root, dirname(dirname(worktree.path))];
    if (!isAbsolute(to) && pathWithin(worktree.path, resolve(dirname(link), to)) !== undefined) return false;
    return places.some((place) => pathWithin(place, resolve(dirname(link), to)) !== undefined);
  }
  const ruleFor = (path: string): RegExp | undefined =>
    FIXTURE.test(path) ? undefined : LITTER.find((rule) => rule.test(path));
  const isAskedFor = (path: string): boolean => !TOOL_CACHE.test(path) && specText.includes(path);
  const suspects = added.filter((change) => (ruleFor(change.path) && !isAskedFor(change.path)) || leadsOutside(change));
  const tagged = toolFolders(worktree, added);
  if (suspects.length === 0 && tagged.length === 0) return [];

  // Where the project commits such files already, one more is no litter.
  const tracked = splitNul(await git(["ls-tree", "-r", "-z", "--name-only", start]));
  const kindOf = (path: string): string =>
    TOOL_CACHE.test(path) ? byFolder([path]).join() : `${dirname(path)}/*${/(\.\w+|~)$/.exec(basename(path))?.[0]}`;
  const usual = new Set(tracked.filter(ruleFor).map(kindOf));
  const known = new Set(tracked);
  const caches = tagged.filter((folder) => !tracked.some((path) => path.startsWith(folder)));
  const inCaches = added.filter(({ path }) => caches.some((folder) => path.startsWith(folder)) && !isAskedFor(path));
  const others = suspects.filter(
    (change) => !known.has(change.path) && (leadsOutside(change) || !usual.has(kindOf(change.path))),
  );
  return [...new Set([...others, ...inCaches])];
}

/** The ignored files that the agent made, less what its builds and tests are likely to have. */
function findIgnored(
  { path: top }: Worktree,
  { prepared }: Lease,
  { ignored, specText = "", reports = [] }: WorktreeFiles,
): string[] {
  const isReport = reportMatcher(reports);
  const isPackageTop = (folder: string): boolean =>
    folder === top || listIfThere(folder).some((name) => MANIFEST.test(name));
  function isGenerated(file: string): boolean {
    const [path, name] = [relative(top, file), basename(file)];
    if (TOOL_CACHE.test(name) || path === ARIAL_FOLDER || path === ".git" || isReport(path)) return true;
    const isLikely =
      (BUILT_FILE.test(name) && !FIXTURE.test(path)) ||
      MARKS.some((mark) => existsSync(join(file, mark))) ||
      LITTER.some((rule) => rule.test(name)) ||
      ((OUTPUT.test(name) || DEPENDENCIES.test(name)) && isPackageTop(dirname(file)));
    return (
      isLikely && !new RegExp(`(?<![\\w/])${path.replace(/[^\w/]/g, "\\$&")}(/\\w|(?<=\\.\\w+)\\b)`).test(specText)
    );
  }
  const found: string[] = [];
  for (const root of ignored.filter((path) => !prepared?.ignored.includes(path))) {
    for (const { path, stats } of walk(join(top, root), (folder) => !isGenerated(folder))) {
      if (!stats.isDirectory() && !isGenerated(path)) found.push(relative(top, path));
    }
  }
  return found;
}

async function findLarge({ git }: Repository, { path: top }: Worktree, added: readonly Change[]): Promise<Attention[]> {
  const large: string[] = [];
  for (const { path, after } of added) {
    const [onDisk] = walk(join(top, path), () => false);
    // Of a file in Git LFS the commit holds little.
    const bytes =
      after && (onDisk?.stats.size ?? 0) >= LARGE_BYTES ? Number(await git(["cat-file", "-s", after.id])) : 0;
    if (bytes >= LARGE_BYTES) large.push(`${path} (${(bytes / LARGE_BYTES).toFixed(1)} MiB)`);
  }
  const message = `Adds ${large.length > 1 ? "large files" : "a large file"}, which every clone will carry: ${listOf(large)}.`;
  return large.length > 0 ? [{ code: "large-file", message }] : [];
}
