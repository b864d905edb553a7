import { existsSync, realpathSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { pathWithin } from "../../../common/files.js";
import { safeName } from "../../../common/text.js";
import { walk } from "../../../common/walk.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import type { Environment } from "../../../process/environment.js";
import type { Project } from "../../project.js";
import { numberOf } from "../pool/location.js";
import { ownFolders } from "../pool/own-folders.js";
import type { Launcher } from "../pool/placement.js";

// Arial is started in the checkout, often by `npm run` or with a project's environment active. Variables that lead
// back there would have `verify` test the checkout in place of the commit.

/** Lists of places in which tools look for code. */
const SEARCH_PATH =
  /^(|NODE_|PYTHON|MYPY|CLASS|GEM_|C|C_INCLUDE_|LIBRARY_|(DY)?LD_LIBRARY_|PKG_CONFIG_)PATH$|^(RUBY|PERL5)LIB$/;
/** Where tools take the project to be. */
const PROJECT_PLACE =
  /^(OLDPWD|INIT_CWD|PROJECT_CWD|CLAUDE_PROJECT_DIR|BUNDLE_GEMFILE|GOWORK|npm_config_local_prefix|npm_package_json)$/;
/** A build folder that all worktrees would share. */
const BUILD_FOLDER =
  /^(CARGO_(BUILD_)?TARGET_DIR|CARGO_BUILD_BUILD_DIR|UV_PROJECT_ENVIRONMENT|MIX_BUILD_(ROOT|PATH)|PYTHONPYCACHEPREFIX)$/;
/** These name the checkout without leading any tool to its code. */
const HARMLESS =
  /^(_|PWD|NODE|npm_(node_)?execpath|npm_lifecycle_script)$|^(GITHUB_|RUNNER_|VSCODE_|DIRENV_|__MISE|VIRTUAL_ENV|CONDA_)|CREDENTIAL|_GHA_/;

type Place = Pick<Project, "repo" | "settings">;

/** `path` within the checkout. In a repository that holds `HOME`, tools live there too, and nothing is told apart. */
function inCheckout({ repo }: Place, env: Environment, path: string): string | undefined {
  const holdsHome = env.HOME !== undefined && pathWithin(repo.root, env.HOME) !== undefined;
  return isAbsolute(path) && !holdsHome ? pathWithin(repo.root, path) : undefined;
}

/** `env` as it should be for a child in `worktree`. The sandbox has its own way with temporary files. */
function environmentIn(project: Place, worktree: Worktree, env: Environment, isConfined: boolean): Environment {
  const own = ownFolders(worktree);
  function moved(name: string, path: string): string {
    const inside = pathWithin(worktree.path, path) === undefined ? inCheckout(project, env, path) : undefined;
    if (inside === undefined) return path;
    // Programs that only the checkout has stay within reach, unless they are for `setup` to install.
    const isToCome = project.settings.setup && (name !== "PATH" || inside.includes("node_modules"));
    return isToCome || existsSync(join(worktree.path, inside)) ? join(worktree.path, inside) : path;
  }
  function valueFor(name: string, value: string): string {
    if (BUILD_FOLDER.test(name) && isAbsolute(value)) return join(own.build, name.toLowerCase());
    if (!SEARCH_PATH.test(name) && !PROJECT_PLACE.test(name)) return value;
    return value
      .split(delimiter)
      .map((path) => moved(name, path))
      .join(delimiter);
  }
  const result = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, value && valueFor(name, value)]));
  return {
    ...result,
    ...(existsSync(own.venv) && {
      VIRTUAL_ENV: own.venv,
      PATH: [join(own.venv, "bin"), result.PATH ?? []].flat().join(delimiter),
    }),
    ...(!isConfined && { TMPDIR: own.tmp }),
    // Compose goes by the folder's name, and would take the user's containers and volumes for this worktree's.
    COMPOSE_PROJECT_NAME: env.COMPOSE_PROJECT_NAME ?? safeName(`arial-${numberOf(worktree)}`, worktree.path),
    ARIAL_WORKTREE: numberOf(worktree),
  };
}

/** The variables of a child's `env` that still lead into the checkout. */
export function findWaysBack(project: Place, worktree: Worktree, env: Environment): string[] {
  // What is in an active Python environment is stood in for.
  const activeBin = existsSync(ownFolders(worktree).venv) && join(env.VIRTUAL_ENV ?? env.CONDA_PREFIX ?? "/", "bin");
  const leadsBack = (path: string): boolean =>
    path !== activeBin &&
    inCheckout(project, env, path) !== undefined &&
    existsSync(path) &&
    pathWithin(worktree.path, path) === undefined;
  return Object.entries(environmentIn(project, worktree, env, true)).flatMap(([name, value = ""]) =>
    !HARMLESS.test(name) &&
    value
      .split(/[:=\s]/)
      .concat(value)
      .some(leadsBack)
      ? name
      : [],
  );
}

/** The same launcher, with each child's variables made its worktree's. */
export function inOwnEnvironment(project: Place, launch: Launcher): Launcher {
  const { confines = false } = launch;
  const wrapped: Launcher = (place, command, options) =>
    launch(place, { ...command, env: environmentIn(project, place.worktree, command.env, confines) }, options);
  return Object.assign(wrapped, { confines });
}

/** The programs on the `PATH` that are links into the checkout, as `npm link` makes them. */
export function findLinkedPrograms(project: Place, env: Environment): string[] {
  const isOutside = (path: string): boolean => inCheckout(project, env, path) === undefined;
  const folders = (env.PATH ?? "")
    .split(delimiter)
    .filter((path) => isAbsolute(path) && isOutside(path) && !/^(\/usr)?\/s?bin$/.test(path));
  return folders
    .flatMap((folder) => [...walk(folder, (path) => path === folder)])
    .filter(({ path, stats }) => stats.isSymbolicLink() && existsSync(path) && !isOutside(realpathSync(path)))
    .filter(({ path }) => !realpathSync(path).slice(project.repo.root.length).includes("/node_modules/"))
    .map(({ path }) => path);
}
