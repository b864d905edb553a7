// The real package managers, compilers and workflow checkers, for tests that must not rest on a stand-in.
import { existsSync, realpathSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { FOLDER, GO_ENV } from "../toolchains/folder.mjs";
import { TOP } from "./paths.js";

const FROM_NPM = {
  npm: process.env.npm_execpath ?? join(dirname(process.execPath), "npm"),
  pnpm: join(TOP, "node_modules/pnpm/bin/pnpm.cjs"),
  prettier: join(TOP, "node_modules/.bin/prettier"),
  yarn: join(TOP, "node_modules/yarn/bin/yarn.js"),
  biome: join(TOP, "node_modules/.bin/biome"),
};

const COMPANIONS = { go: ["gofmt"], cargo: ["rustc", "rustdoc"] };

/** Nothing listens here, so a tool that wants a download fails at once. */
const NOWHERE = "http://127.0.0.1:9";

const NPM_OFFLINE = {
  npm_config_registry: NOWHERE,
  npm_config_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

const OFFLINE = {
  npm: NPM_OFFLINE,
  pnpm: NPM_OFFLINE,
  yarn: { YARN_REGISTRY: NOWHERE, YARN_DISABLE_SELF_UPDATE_CHECK: "true" },
  uv: { UV_OFFLINE: "1", UV_PYTHON_DOWNLOADS: "never" },
  go: GO_ENV,
  cargo: { CARGO_NET_OFFLINE: "true" },
  act: { ACT_DISABLE_VERSION_CHECK: "1" },
};

/** The executable of npm, pnpm, yarn, prettier, biome, uv, go, cargo, act, actionlint or zizmor. */
export function toolPath(name) {
  const file = FROM_NPM[name] ?? join(FOLDER, "bin", name);
  if (existsSync(file)) return realpathSync(file);
  const remedy = name in FROM_NPM ? "npm ci" : "node test/toolchains/install.mjs, which needs micromamba";
  throw new Error(`This test needs ${name}, which is not installed. Run ${remedy}.`);
}

/** Puts tools on the PATH of a sandpit or a project, and keeps them off the network. Their caches, but for Go's, go in its HOME. */
export function useTools({ bin, env }, ...names) {
  for (const name of names.flatMap((name) => [name, ...(COMPANIONS[name] ?? [])])) {
    if (!existsSync(join(bin, name))) symlinkSync(toolPath(name), join(bin, name));
    Object.assign(env, OFFLINE[name]);
    // As root, Yarn would keep its cache under /usr/local.
    if (name === "yarn") env.YARN_CACHE_FOLDER = join(env.HOME, ".cache/yarn");
  }
}
