import { resolve } from "node:path";
import { isSecretName } from "../process/environment.js";
import { type GitConfig, splitNul } from "./git.js";
import type { Repository } from "./repository.js";

export interface PrivateConfig {
  /** The repository's own config without its credentials, as the text of a config file. */
  readonly text: string;
  /** The files in which those credentials are. */
  readonly credentialFiles: readonly string[];
}

const CREDENTIAL = /^(http\.(.*\.)?(extraheader|cookiefile)|credential\..*|core\.(sshcommand|askpass))$/;
/** These describe the real repository's layout, or name files whose content is listed anyway. */
const LAYOUT = /^(include|includeif|extensions)\.|^core\.(repositoryformatversion|bare|worktree|sparsecheckout\w*)$/;
const LOGIN_IN_URL = /(?<=https?:\/\/)[^/\s]+@/g;

/** The signing key is out of reach, and the repository is gone before it could need tidying. */
const OVERRIDES: GitConfig = [
  ["commit.gpgsign", "false"],
  ["tag.gpgsign", "false"],
  ["core.fsmonitor", "false"],
  ["gc.auto", "0"],
  ["maintenance.auto", "false"],
];

export async function readPrivateConfig({ git, root }: Repository): Promise<PrivateConfig> {
  const fields = splitNul(await git(["config", "-z", "--list", "--local", "--includes", "--show-origin"]));
  const credentialFiles = new Set<string>();
  const lines: string[] = [];
  for (let index = 0; index < fields.length; index += 2) {
    const entry = fields[index + 1] ?? "";
    const cleaned = entry.replace(LOGIN_IN_URL, "");
    const [key = "", ...value] = cleaned.split("\n");
    const isCredential = CREDENTIAL.test(key) || isSecretName(key.slice(key.lastIndexOf(".") + 1));
    if (isCredential || cleaned !== entry)
      credentialFiles.add(resolve(root, fields[index]?.replace(/^file:/, "") ?? ""));
    if (!isCredential && !LAYOUT.test(key)) lines.push(configLines(key, value.length > 0 ? value.join("\n") : "true"));
  }
  const overrides = OVERRIDES.map(([key, value]) => configLines(key, value));
  return { text: [...lines, ...overrides].join(""), credentialFiles: [...credentialFiles] };
}

function configLines(key: string, value: string): string {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  const [section, ...middle] = key.split(".");
  const name = middle.pop();
  return `[${section}${middle.length > 0 ? ` ${quote(middle.join("."))}` : ""}]\n${name} = ${quote(value)}\n`;
}
