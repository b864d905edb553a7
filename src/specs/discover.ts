import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import picomatch from "picomatch";
import { pathWithin } from "../common/files.js";
import { fail, ok, type Result } from "../common/result.js";

const MAX_SPECS = 5000;
const MARKDOWN = /\.(md|markdown)$/i;
const README = /(^|\/)readme\.(md|markdown)$/i;
const CONTEXT = /^_context\.(md|markdown)$/i;
/** The file that makes a folder one spec: Spec Kit, OpenSpec and Kiro. */
const LEAD = /^(spec|proposal|requirements)\.(md|markdown)$/i;

/** Where one spec is. Paths are relative to the repository's root. */
export interface SpecLocation {
  readonly id: string;
  readonly path: string;
  /** For a folder, the lead file comes first. */
  readonly files: readonly string[];
}

export interface Discovery {
  readonly locations: readonly SpecLocation[];
  readonly contextFiles: readonly string[];
  readonly covers: (path: string) => boolean;
}

interface FolderEntry {
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
}

export const isMarkdown = (path: string): boolean => MARKDOWN.test(path);
const isHidden = (name: string): boolean => /^[_.]/.test(name);
const isPassedOver = ({ name, isFolder }: FolderEntry): boolean =>
  isHidden(name) || (isFolder && /^(archive|node_modules)$/i.test(name));

/** The markdown of a folder spec, in the order in which it is read. `names` are relative to the folder. */
export function orderFolderFiles(names: readonly string[]): string[] {
  const files = names.filter((name) => isMarkdown(name) && !name.split("/").some(isHidden)).sort();
  const lead = files.findLast((name) => LEAD.test(name));
  return lead ? [lead, ...files.filter((name) => name !== lead)] : files;
}

/** Finds the specs that `pattern` names: a folder, a file or a glob. */
export function discoverSpecs(root: string, pattern: string): Result<Discovery> {
  const named = pathWithin(root, resolve(root, pattern));
  if (named === undefined) return fail(`The specs at ${pattern} are outside the repository. Move them into it.`);
  const scan = picomatch.scan(named, { unescape: true });
  const isGlob = scan.isGlob && !existsSync(join(root, named));
  const start = (isGlob ? scan.base : named) || ".";
  if (!existsSync(join(root, start))) {
    return fail(
      `There are no specs at ${pattern}: it does not exist. Put a markdown file in specs/ ` +
        '("arial init" writes a sample), or set "specs" to where they are.',
    );
  }
  const walker = createWalker(root);
  const top = walker.entry(start);
  if (top && !top.isFolder && !isMarkdown(start)) return fail(`${start} is not a markdown file. A spec ends in .md.`);

  const glob = isGlob ? picomatch(named) : undefined;
  const matches = (path: string): boolean =>
    !glob || glob(path) || (path.includes("/") && matches(posix.dirname(path)));
  const locations: SpecLocation[] = [];
  const visit = (entry: FolderEntry): void => {
    if (locations.length > MAX_SPECS) return;
    const { name, path } = entry;
    if (!entry.isFolder) {
      if (matches(path)) locations.push({ id: name.replace(MARKDOWN, "").normalize(), path, files: [path] });
      return;
    }
    const children = walker.children(path);
    // A top-level folder is where specs are kept, even if one of them is called spec.md.
    const mayBeSpec = entry !== top || (!isGlob && path.includes("/") && posix.basename(path) !== "specs");
    if (mayBeSpec && children.some((child) => !child.isFolder && LEAD.test(child.name))) {
      const files = orderFolderFiles(walker.filesBelow(children).map((file) => file.slice(path.length + 1)));
      const location = { id: name.normalize(), path, files: files.map((file) => `${path}/${file}`) };
      if (location.files.some(matches)) locations.push(location);
      return;
    }
    for (const child of children) if (child.isFolder || !README.test(child.name)) visit(child);
  };
  if (top) visit(top);

  if (walker.refusals[0]) return fail(walker.refusals[0]);
  if (locations.length > MAX_SPECS) {
    return fail(`${pattern} holds more than ${MAX_SPECS} specs. Move finished ones to a folder named archive.`);
  }
  const contextFiles = findContextFiles(root, top?.isFolder ? start : posix.dirname(start));
  const known = new Set([...contextFiles, ...locations.flatMap((location) => location.files)]);
  const isBelow = (path: string): boolean => start === "." || path.startsWith(`${start}/`);
  const covers = (path: string): boolean =>
    known.has(path) || (isMarkdown(path) && !README.test(path) && isBelow(path) && matches(path));
  return ok({ locations, contextFiles, covers });
}

/** `_context.md` in the specs' folder and those above it, so that running one spec alone still gets it. */
function findContextFiles(root: string, folder: string): string[] {
  const here = readdirSync(join(root, folder)).filter((name) => CONTEXT.test(name));
  const above = folder.includes("/") ? findContextFiles(root, posix.dirname(folder)) : [];
  return [...above, ...here.map((name) => posix.join(folder, name))];
}

/** Why the file at `path` may not be read, if a link takes it out of the repository's files. */
export function refuseLink(root: string, path: string): string | undefined {
  if (!existsSync(join(root, path))) return `${path} is a link that leads nowhere. Remove it.`;
  const real = pathWithin(realpathSync(root), realpathSync(join(root, path)));
  if (real !== undefined && real.split("/")[0] !== ".git") return undefined;
  return `${path} is a link that leads out of the repository. Replace it with a copy.`;
}

/** Lists folders and markdown files. It follows links within the repository, and enters no folder twice. */
function createWalker(root: string) {
  const refusals: string[] = [];
  const entered = new Set<string>();

  function entry(path: string): FolderEntry | undefined {
    const name = posix.basename(path);
    const isFolder = existsSync(join(root, path)) && statSync(join(root, path)).isDirectory();
    const found = { name, path, isFolder };
    const refusal = refuseLink(root, path);
    if (refusal && (isFolder || isMarkdown(name))) refusals.push(refusal);
    return refusal ? undefined : found;
  }

  function children(folder: string): FolderEntry[] {
    const real = realpathSync(join(root, folder));
    if (entered.has(real)) return [];
    entered.add(real);
    return readdirSync(real, { withFileTypes: true })
      .filter(({ name }) => !isHidden(name))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((child) => {
        const path = folder === "." ? child.name : `${folder}/${child.name}`;
        return child.isSymbolicLink() ? (entry(path) ?? []) : { name: child.name, path, isFolder: child.isDirectory() };
      })
      .filter((child) => !isPassedOver(child) && (child.isFolder || isMarkdown(child.name)));
  }

  const filesBelow = (entries: readonly FolderEntry[]): string[] =>
    entries.flatMap(({ path, isFolder }) => (isFolder ? filesBelow(children(path)) : path));

  return { refusals, entry, children, filesBelow };
}
