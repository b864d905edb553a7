import { join, resolve } from "node:path";
import { listIfThere } from "../../common/files.js";
import { walk } from "../../common/walk.js";
import { isSecretName } from "../../process/environment.js";
import { type GitConfig, splitNul } from "../git.js";
import type { Repository } from "../repository.js";

export interface PrivateConfig {
  /** The repository's own config, as the text of a config file. */
  readonly text: string;
  /** The files in which its credentials are. */
  readonly credentialFiles: readonly string[];
  /** The entries of the git folder in which a filter, such as git-crypt, may keep what it needs. */
  readonly filterFiles: readonly string[];
}

const CREDENTIAL = /^(http\.(.*\.)?(extraheader|cookiefile)|credential\..*|core\.(sshcommand|askpass))$/;
/** These describe the real repository's layout, or name files whose content is listed anyway. */
const LAYOUT = /^(include|includeif|extensions)\.|^core\.(repositoryformatversion|bare|worktree|sparsecheckout\w*)$/;
const LOGIN_IN_URL = /(?<=https?:\/\/)[^/\s]+@/g;

/** Its commits are never published, and it is gone before it could need tidying. Arial must be able to read its index and reflog. */
const OVERRIDES: GitConfig = [
  ["commit.gpgsign", "false"],
  ["tag.gpgsign", "false"],
  ["core.fsmonitor", "false"],
  ["core.splitIndex", "false"],
  ["core.logAllRefUpdates", "true"],
  ["gc.auto", "0"],
  ["maintenance.auto", "false"],
];

/** All that git itself, Git LFS or Arial keeps in a git folder. */
const WELL_KNOWN =
  /^([A-Z]|arial-|index|sharedindex|config|packed-refs|rebase-|gc\.|fsmonitor)|^(branches|commondir|description|gitdir|hooks|info|lfs|logs|modules|objects|refs|reftable|remotes|rr-cache|sequencer|shallow|worktrees)$/;
const MOST_FILTER_BYTES = 256 * 1024;

/** With `hidesCredentials`, the text has none. */
export async function readPrivateConfig(repo: Repository, hidesCredentials = true): Promise<PrivateConfig> {
  const fields = splitNul(await repo.git.once(["config", "-z", "--list", "--show-scope", "--show-origin"]));
  const credentialFiles = new Set<string>();
  const lines: string[] = [];
  let hasFilters = false;
  for (let index = 0; index < fields.length; index += 3) {
    const [scope, origin = "", entry = ""] = fields.slice(index, index + 3);
    hasFilters ||= /^filter\.(?!lfs\.)/.test(entry);
    const file = resolve(repo.root, origin.replace(/^file:/, ""));
    // The user's own files may include another only for this repository's folder, most often for the identity.
    if (scope !== "local" && scope !== "worktree" && !/^user\.(name|email)\n/.test(entry)) continue;
    const cleaned = entry.replace(LOGIN_IN_URL, "");
    const [key = "", ...value] = (hidesCredentials ? cleaned : entry).split("\n");
    const isCredential = CREDENTIAL.test(key) || isSecretName(key.slice(key.lastIndexOf(".") + 1));
    if (isCredential || cleaned !== entry) credentialFiles.add(file);
    if (!(isCredential && hidesCredentials) && !LAYOUT.test(key))
      lines.push(configLines(key, value.length > 0 ? value.join("\n") : "true"));
  }
  const overrides = OVERRIDES.map(([key, value]) => configLines(key, value));
  const isFilters = (name: string): boolean => !WELL_KNOWN.test(name) && isSmall(join(repo.gitDir, name));
  return {
    text: [...lines, ...overrides].join(""),
    credentialFiles: [...credentialFiles],
    filterFiles: hasFilters ? listIfThere(repo.gitDir).filter(isFilters) : [],
  };
}

function isSmall(path: string): boolean {
  let bytes = 0;
  for (const { stats } of walk(path)) {
    bytes += stats.size;
    if (bytes > MOST_FILTER_BYTES || !(stats.isFile() || stats.isDirectory())) return false;
  }
  return true;
}

function configLines(key: string, value: string): string {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  const [section, ...middle] = key.split(".");
  const name = middle.pop();
  return `[${section}${middle.length > 0 ? ` ${quote(middle.join("."))}` : ""}]\n${name} = ${quote(value)}\n`;
}
