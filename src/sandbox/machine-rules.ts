import { dirname, join } from "node:path";
import { listIfThere } from "../common/files.js";
import type { Environment } from "../process/environment.js";
import { isSocket, type Rule, rulesFor } from "./mounts.js";

// Toolchains under HOME must be readable, and tools must be able to cache. But the user's own tools later run
// what is in a cache, so a child gets empty caches of its own.

interface Toolbox {
  /** Below HOME, unless `variable` moves it. */
  readonly folder: string;
  readonly variable?: string;
  /** Whether the folder is a cache as a whole. If not, `caches` names those within it. */
  readonly isCache?: boolean;
  readonly caches?: readonly string[];
  /** The folders within it that hold what is installed, and to which a child may add. */
  readonly installed?: readonly string[];
}

const TOOLBOXES: readonly Toolbox[] = [
  {
    folder: ".cache",
    variable: "XDG_CACHE_HOME",
    isCache: true,
    installed: ["ms-playwright", "puppeteer", "Cypress", "node", "node/corepack", "node/corepack/v1"],
  },
  { folder: ".config", variable: "XDG_CONFIG_HOME", caches: ["configstore"] },
  { folder: ".local", installed: ["bin"] },
  { folder: ".local/share", variable: "XDG_DATA_HOME" },
  { folder: ".local/state", variable: "XDG_STATE_HOME", isCache: true },
  { folder: ".npm", variable: "npm_config_cache", isCache: true },
  { folder: ".npm", variable: "NPM_CONFIG_CACHE", isCache: true },
  { folder: ".local/share/pnpm", variable: "PNPM_HOME", caches: ["store"] },
  { folder: ".yarn", caches: ["berry"] },
  { folder: ".cache/yarn", variable: "YARN_CACHE_FOLDER", isCache: true },
  { folder: ".bun", variable: "BUN_INSTALL", installed: ["install"], caches: ["install/cache"] },
  { folder: ".cache/pip", variable: "PIP_CACHE_DIR", isCache: true },
  { folder: ".cache/uv", variable: "UV_CACHE_DIR", isCache: true },
  {
    folder: ".cargo",
    variable: "CARGO_HOME",
    caches: ["registry", "git", ".package-cache", ".package-cache-mutate", ".global-cache"],
  },
  {
    folder: ".rustup",
    variable: "RUSTUP_HOME",
    installed: ["toolchains", "update-hashes"],
    caches: ["tmp", "downloads"],
  },
  { folder: "go", variable: "GOPATH", installed: ["bin"], caches: ["pkg"] },
  { folder: "go/pkg/mod", variable: "GOMODCACHE", isCache: true },
  { folder: ".cache/go-build", variable: "GOCACHE", isCache: true },
  { folder: ".m2", installed: ["wrapper"], caches: ["repository", "wrapper/dists"] },
  {
    folder: ".gradle",
    variable: "GRADLE_USER_HOME",
    caches: ["caches", "daemon", "native", "wrapper", "workers", "jdks", ".tmp"],
  },
  { folder: ".dotnet" },
  { folder: ".nuget", caches: ["packages"] },
  { folder: ".bundle", caches: ["cache"] },
];

/** Ways to push as the user, or to reach a process that is not confined. */
const LOGINS = [".ssh", ".gnupg", ".docker", ".git-credentials", ".config/git/credentials", ".config/gh", ".netrc"];

const within = (folder: string | undefined, names: readonly string[] = []): string[] =>
  folder ? names.map((name) => join(folder, name)) : [];

/** How a confined child sees the machine, whatever the repository. `env` is Arial's own, and `passed` is `pass-env`. */
export function machineRules(env: Environment, passed: readonly string[]): Rule[] {
  const sockets = passed.map((name) => env[name]?.replace(/^unix:\/\//, "") ?? "").filter(isSocket);
  return [
    // Sockets live in these too, Docker's among them, and a socket works on a read-only mount.
    ...rulesFor("fresh", ["/tmp", "/var/tmp", "/run", env.XDG_RUNTIME_DIR, env.TMPDIR, env.TMP, env.TEMP]),
    // The resolver's settings are often a link into /run.
    ...rulesFor("read", ["/etc/resolv.conf", ...sockets]),
    ...rulesFor("layered", [env.HOME]),
    ...TOOLBOXES.flatMap((toolbox) => toolboxRules(toolbox, env)),
    ...rulesFor("hidden", [...within(env.HOME, LOGINS), env.NETRC]),
    ...rulesFor("read", passed.includes("NETRC") ? [env.NETRC] : []),
    ...runnerRules(env),
  ];
}

/** The folders that variables name for tools. They cannot be made from inside, where their parents are read-only. */
export const movedToolboxes = (env: Environment): string[] =>
  TOOLBOXES.flatMap(({ variable }) => (variable && env[variable]) || []);

/** The folders that a child finds empty. */
export const cacheFolders = (env: Environment): string[] =>
  TOOLBOXES.flatMap((toolbox) => toolboxRules(toolbox, env)).flatMap(({ path, access }) =>
    access === "layered" ? [] : path,
  );

function toolboxRules({ folder, variable, isCache, caches, installed }: Toolbox, env: Environment): Rule[] {
  const path = (variable && env[variable]) || (env.HOME && join(env.HOME, folder));
  return [
    ...rulesFor(isCache ? "fresh" : "layered", [path]),
    ...rulesFor("layered", within(path, installed)),
    ...rulesFor("hidden", within(path, caches)),
  ];
}

function runnerRules(env: Environment): Rule[] {
  const { RUNNER_TEMP: temp, GITHUB_WORKSPACE: workspace } = env;
  const controls = ["ENV", "PATH", "OUTPUT", "STATE", "STEP_SUMMARY"].map((name) => env[`GITHUB_${name}`]);
  // The runner's folder holds `_work/_temp` on most machines, and `externals/node24/bin/node` on all.
  const runners = temp ? [join(temp, "../.."), join(dirname(process.execPath), "../../..")] : [];
  const checkouts = workspace ? within(workspace, [".", ...listIfThere(workspace)]) : [];
  return [
    ...rulesFor("fresh", [temp]),
    ...rulesFor("hidden", [
      ...controls,
      ...within(temp, ["_runner_file_commands"]),
      ...runners.flatMap((runner) => within(runner, [".credentials", ".credentials_rsaparams", "_diag"])),
      // The job's other checkouts hold the same token.
      ...checkouts.map((checkout) => join(checkout, ".git/config")),
    ]),
  ];
}
