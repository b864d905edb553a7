import { basename } from "node:path";

/** How a lock file is made again from its manifest. No command runs a script of the project or its dependencies. */
export interface LockTool {
  /** The name of the files that it is made from. */
  readonly manifest: string;
  command(lock: string): string;
}

const TOOLS = new Map<string, LockTool>([
  ...["package-lock.json", "npm-shrinkwrap.json"].map((name): [string, LockTool] => [
    name,
    {
      manifest: "package.json",
      command: () => "npm install --package-lock-only --ignore-scripts --no-audit --no-fund",
    },
  ]),
  [
    "pnpm-lock.yaml",
    { manifest: "package.json", command: () => "pnpm install --lockfile-only --no-frozen-lockfile --ignore-scripts" },
  ],
  [
    "yarn.lock",
    {
      manifest: "package.json",
      command: (lock) =>
        /^__metadata:/m.test(lock)
          ? "YARN_ENABLE_IMMUTABLE_INSTALLS=false yarn install --mode=update-lockfile"
          : "yarn install --ignore-scripts --non-interactive --mutex network",
    },
  ],
  ["uv.lock", { manifest: "pyproject.toml", command: () => "env -u UV_FROZEN -u UV_LOCKED uv lock" }],
  ["Cargo.lock", { manifest: "Cargo.toml", command: () => "cargo update --workspace" }],
  // `go mod tidy` would remove a requirement that one side added and does not use yet.
  ["go.sum", { manifest: "go.mod", command: () => "GOWORK=off go list -mod=mod -e -deps -test ./... > /dev/null" }],
]);

export const lockToolOf = (path: string): LockTool | undefined => TOOLS.get(basename(path));

/** Whether some tool writes this file. Its lines depend on each other in ways that only that tool knows. */
export const isLockFile = (path: string): boolean =>
  TOOLS.has(basename(path)) ||
  /\.lock$|[.-]lock\.(json|ya?ml|hcl|toml)$|\.lock(b|file)$|(^|\/)(Package\.resolved|go\.work\.sum)$/.test(path);
