import type { ProjectFiles } from "../project-files.js";
import { present, type ToolchainStep, toolVersion } from "./toolchain.js";

export interface Manager {
  readonly name: string;
  readonly program: string;
  readonly locks: readonly string[];
  /** With a lock file, which it does not change; and without one, which it does not make. */
  readonly install: readonly [locked: string, unlocked: string];
  readonly configs: readonly string[];
  /** Runs the `test` script of each workspace that has one. Yarn counts the top among them. */
  readonly testAll?: string;
  /** What puts it on a runner's PATH. `version` is the one that package.json names. */
  steps?(files: ProjectFiles, version: string | undefined): ToolchainStep[];
}

/** The newest pnpm that writes each format of the lock file. */
const PNPM_FOR_LOCK: Readonly<Record<string, string>> = { 5: "7", 6: "8" };

const pnpm: Manager = {
  name: "pnpm",
  program: "pnpm",
  locks: ["pnpm-lock.yaml"],
  install: ["pnpm install --frozen-lockfile", "pnpm install --no-lockfile"],
  configs: ["pnpm-workspace.yaml", ".npmrc", ".pnpmfile.cjs"],
  testAll: "pnpm --recursive test",
  steps(files, version) {
    const lock = files.read("pnpm-lock.yaml");
    const format = /^lockfileVersion: ['"]?(\d+)/.exec(lock)?.[1] ?? "";
    // Since version 11, the lock file may begin with a document of pnpm's own.
    const byLock = lock.startsWith("---") ? "11" : (PNPM_FOR_LOCK[format] ?? "10");
    // The action reads the version in package.json, and fails if it is given another.
    const inputs = version
      ? { package_json_file: files.folder ? files.fromTop("package.json") : undefined }
      : { version: toolVersion(files, "pnpm") ?? byLock };
    return [{ uses: "pnpm/action-setup@v6", with: inputs }];
  },
};

const yarnClassic: Manager = {
  name: "Yarn",
  program: "yarn",
  locks: ["yarn.lock"],
  // Without a mutex, installs in two worktrees damage the cache that they share.
  install: ["yarn install --frozen-lockfile --mutex network", "yarn install --no-lockfile --mutex network"],
  configs: [".yarnrc", ".npmrc"],
  steps: (_, version) => present(version && { run: "corepack enable" }),
};

const yarn: Manager = {
  ...yarnClassic,
  install: ["yarn install --immutable", "yarn install --no-immutable"],
  configs: [".yarnrc.yml"],
  testAll: "yarn workspaces foreach --all run test",
};

const bun: Manager = {
  name: "Bun",
  program: "bun",
  locks: ["bun.lock", "bun.lockb"],
  install: ["bun install --frozen-lockfile", "bun install --no-save"],
  configs: ["bunfig.toml", ".npmrc"],
  testAll: "bun run --filter '*' test",
  steps(files, version) {
    const file = files.find(".bun-version") ?? (version && "package.json");
    return [{ uses: "oven-sh/setup-bun@v2", with: { "bun-version-file": file && files.fromTop(file) } }];
  },
};

const npm: Manager = {
  name: "npm",
  program: "npm",
  locks: ["npm-shrinkwrap.json", "package-lock.json"],
  install: ["npm ci", "npm install --no-package-lock"],
  configs: [".npmrc"],
  testAll: "npm test --workspaces --if-present",
};

/**
 * The manager that package.json names, or else the one whose files are there. `others` have lock files too.
 * Of two lock files, one is usually left over, and lacks some of the names and ranges in `wanted`.
 */
export function chooseManager(files: ProjectFiles, wanted: readonly string[], declared = "") {
  const [program, version] = declared.split("@");
  const isModern = version
    ? !/^\D*1(\.|$)/.test(version)
    : files.exists(".yarnrc.yml") || /^__metadata:/m.test(files.read("yarn.lock"));
  const all = [pnpm, isModern ? yarn : yarnClassic, bun, npm];
  const locked = all.filter(({ locks }) => files.find(...locks));
  const named = all.find((manager) => manager.program === program);
  const hinted = all.find(({ locks, configs }) =>
    [...locks, ...configs].some((name) => name !== ".npmrc" && files.exists(name)),
  );
  const isCurrent = ({ locks }: Manager): boolean => {
    const text = locks.map(files.read).join();
    return wanted.every((word) => text.includes(word));
  };
  const manager = named ?? locked.find(isCurrent) ?? locked[0] ?? hinted ?? npm;
  return { manager, version: named && version, others: locked.filter((other) => other !== manager) };
}
