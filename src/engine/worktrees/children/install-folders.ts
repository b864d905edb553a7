import { execFile } from "node:child_process";
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { promisify } from "node:util";
import { readConfig } from "../../../agents/invocation.js";
import { pathWithin } from "../../../common/files.js";
import { removeFolder } from "../../../common/remove-folder.js";
import { sha256 } from "../../../common/text.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import type { Environment } from "../../../process/environment.js";
import { findExecutable } from "../../../process/executable.js";
import { movedToolboxes } from "../../../sandbox/machine-rules.js";
import type { Rule } from "../../../sandbox/mounts.js";
import { ownFolders } from "../pool/own-folders.js";

// A package manager may be told to install into the checkout, as Bundler is on a runner. The sandbox keeps that
// read-only, so work that adds a package would fail. Each worktree gets a copy of such a folder, in its place.

const TOOL = /^(BUNDLE|COMPOSER|MIX|HEX|PIP|PYTHONUSER|POETRY|PDM|UV|NPM|YARN|PNPM|PUB|NUGET|DOTNET|CABAL|DENO)/i;
const FOLDER_SETTING = /(path|home|dir|folder|cache|prefix|target|base|packages)$/i;
const CONFIGS = [
  ".bundle/config",
  ".npmrc",
  ".yarnrc.yml",
  ".config/pnpm/rc",
  ".config/pip/pip.conf",
  ".config/go/env",
];

/** The folders of `checkout` to which a variable, or the user's config, points a package manager. */
export function findInstallFolders(checkout: string, env: Environment): string[] {
  const { HOME: home = "/" } = env;
  const configured = CONFIGS.flatMap((name) => [
    ...(readConfig(join(home, name)) ?? "").matchAll(/^([\w-]+) *[:=] *["']?([^"'\n]*)/gm),
  ]).map(([, name = "", value]) => [name, value] as const);
  const isInCheckout = (path: string): boolean =>
    Boolean(pathWithin(checkout, path)) && pathWithin(checkout, home) === undefined;
  const folders = [...Object.entries(env).filter(([name]) => TOOL.test(name)), ...configured].flatMap(
    ([name, value = ""]) => {
      const path = value.replace(/^~(?=\/)/, () => home);
      // Bundler has no cache to fall back on: its path is the only place for gems, wherever that is.
      const isWanted = FOLDER_SETTING.test(name) && (name === "BUNDLE_PATH" || isInCheckout(path));
      return isWanted && isAbsolute(path) && !path.includes(delimiter) ? path : [];
    },
  );
  return [...new Set(folders)].filter((folder) => !movedToolboxes(env).includes(folder));
}

/** Copies each folder once for a worktree, to where no child can put a link in its way. */
export async function copyInstallFolders(worktree: Worktree, folders: readonly string[]): Promise<Rule[]> {
  const { installs } = ownFolders(worktree);
  const rules = folders.map((path) => ({ path, access: "write", source: join(installs, sha256(path)) }) as const);
  for (const { path, source } of rules.filter(({ source }) => !existsSync(source))) {
    const draft = `${source}.draft`;
    await removeFolder(draft);
    mkdirSync(draft, { recursive: true });
    // What cannot be read is left out, and is installed again if it is needed.
    await promisify(execFile)("/bin/cp", ["-a", "--reflink=auto", `${path}/.`, draft], { env: {} }).catch(() => {});
    renameSync(draft, source);
  }
  return rules;
}

/** Without a path, Bundler installs beside Ruby, which is read-only too. These keep the gems that are there in reach. */
export function ownGemHome(worktree: Worktree, env: Environment): Environment {
  if (!findExecutable("gem", env)) return {};
  const { GEM_HOME, GEM_PATH = "" } = env;
  return {
    GEM_HOME: join(ownFolders(worktree).build, "gems"),
    ...(GEM_HOME && { GEM_PATH: `${GEM_HOME}:${GEM_PATH}` }),
  };
}
