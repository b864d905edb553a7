import { existsSync, lstatSync, mkdirSync, readlinkSync, rmSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { createLimiter, type InTurn } from "../../../common/async.js";
import { pathWithin } from "../../../common/files.js";
import { listOf } from "../../../common/text.js";
import { splitNul } from "../../../git/git.js";
import { listRefs } from "../../../git/worktree/private-repo.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { platform } from "../../../process/platform.js";
import { ownFolders } from "../pool/own-folders.js";
import { lendModules } from "../setup/lent-modules.js";
import type { Python } from "../setup/python-environment.js";
import { environmentFor } from "./launch.js";
import { findLinkedPrograms, findWaysBack } from "./own-environment.js";
import type { ScriptContext } from "./run-script.js";

/** Keeps worktrees apart from the checkout and from each other, and warns once of each way that stays open. */
export interface Surroundings {
  /** Makes what a worktree needs beside it, unless that is there. */
  furnish(worktree: Worktree): Promise<void>;
  /** Looks for ways from a worktree in which `verify` is about to run to the checkout. */
  checkWays(worktree: Worktree): Promise<void>;
  /** `links` has where each leads. */
  checkLinks(worktree: Worktree, links: ReadonlyMap<string, string>): void;
  checkServices(pids: readonly number[]): void;
  /** The refs for a worktree at `commit`. Those that start there within a second share one listing. */
  listRefs(commit: string): Promise<string>;
  warn(topic: string, text: string): void;
  /** Each `setup` and `verify` waits here, to keep to `verify-parallel`. */
  readonly inTurn: InTurn;
}

export const verifyParallel = ({ settings }: ScriptContext): number => settings["verify-parallel"] ?? settings.parallel;

const PYTHON_PROJECT = ["pyproject.toml", "setup.py", "setup.cfg"];
/** From here up, the system hands out ports to whoever asks for any. */
export const FIRST_CHOSEN_PORT = 32768;
const FALSE_GREEN = 'so "verify" may pass where a fresh clone fails.';

export const sharedPortWarning = (ports: readonly number[]): string =>
  `A worktree listens on port ${listOf(ports.map(String))}, and all share the machine's ports. So "verify" runs only while no other worktree has it, and an agent's own tests may reach another's server. Let it choose a free port, or add $ARIAL_WORKTREE to the number.`;

export function createSurroundings(context: ScriptContext): Surroundings {
  const { repo, settings, env } = context;
  const said = new Set<string>();
  const seenPorts = new Set<number>();
  let python: Promise<Python | undefined> | undefined;
  let isChecked = false;
  let listed: { key: string; refs: Promise<string> } | undefined;

  function refsFor(commit: string): Promise<string> {
    const key = `${commit} ${Math.floor(performance.now() / 1000)}`;
    if (listed?.key !== key) listed = { key, refs: listRefs(repo) };
    return listed.refs;
  }

  function warn(topic: string, text: string): void {
    if (!said.has(topic)) context.emit({ type: "run.warning", text: context.scrub(text) });
    said.add(topic);
  }

  async function furnishPython(worktree: Worktree): Promise<void> {
    const { venv } = ownFolders(worktree);
    const isLikely =
      env.VIRTUAL_ENV ||
      (env.CONDA_PREFIX && env.CONDA_DEFAULT_ENV !== "base") ||
      /\bpip3? install\b/.test(settings.setup ?? "") ||
      PYTHON_PROJECT.some((name) => existsSync(join(repo.root, name)));
    if (!isLikely || lstatSync(venv, { throwIfNoEntry: false })) return;
    const { createStandIn, findSharedPython, holdsCopyOf } = await import("../setup/python-environment.js");
    python ??= findSharedPython(context);
    const found = await python;
    if (!found) return;
    createStandIn(found, venv, repo.root, worktree.path);
    if (settings.verify && !settings.setup && holdsCopyOf(found, repo.root))
      warn(
        "python",
        `Your Python environment has a copy of this project installed, ${FALSE_GREEN} Set "setup" to "pip install -e .".`,
      );
  }

  async function furnish(worktree: Worktree): Promise<void> {
    const { tmp } = ownFolders(worktree);
    if (!lstatSync(tmp, { throwIfNoEntry: false })?.isDirectory()) {
      rmSync(tmp, { force: true });
      mkdirSync(tmp, { recursive: true });
    }
    const hasModules = statSync(join(repo.root, "node_modules"), { throwIfNoEntry: false })?.isDirectory();
    if (!settings.setup && hasModules && !existsSync(join(worktree.path, "node_modules"))) {
      lendModules(repo.root, worktree);
      warn(
        "modules",
        `There is no "setup", so the worktrees use your checkout's node_modules, and "verify" may pass where a fresh clone fails. Set "setup" to the command that installs them, such as "npm ci".`,
      );
    }
    await furnishPython(worktree);
  }

  function checkLinks(worktree: Worktree, links: ReadonlyMap<string, string>): void {
    const isBack = (to: string): boolean =>
      pathWithin(repo.root, to) !== undefined && pathWithin(dirname(worktree.path), to) === undefined;
    const back = [...links].filter(([, to]) => isBack(to)).map(([link]) => relative(worktree.path, link));
    if (settings.verify && back.length > 0)
      warn(
        "links",
        `Links lead from the worktree into your checkout (${listOf(back, 5)}), ${FALSE_GREEN} Install or copy those files instead.`,
      );
  }

  async function checkWays(worktree: Worktree): Promise<void> {
    if (isChecked) return;
    isChecked = true;
    if (pathWithin(repo.root, worktree.path) !== undefined)
      warn(
        "inside",
        `The worktrees are inside your checkout, whose files tools find from there, ${FALSE_GREEN} Set "worktrees" to a folder outside it.`,
      );
    const variables = findWaysBack(context, worktree, environmentFor(context));
    if (variables.length > 0)
      warn(
        "variables",
        `Variables lead into your checkout (${listOf(variables)}), ${FALSE_GREEN} Unset them, or give them relative paths.`,
      );
    if (
      ` ${settings.verify} `
        .split(repo.root)
        .slice(1)
        .some((rest) => /^[^\w.-]/.test(rest))
    )
      warn(
        "command",
        `"verify" names your checkout, ${repo.root}, and so may not test the work. It runs at the top of a worktree: use relative paths.`,
      );
    const programs = findLinkedPrograms(context, env);
    if (programs.length > 0)
      warn(
        "programs",
        `Programs on the PATH are links into your checkout (${listOf(programs, 5)}), ${FALSE_GREEN} Have it call them by their paths in the project.`,
      );
    const ports = platform.portsOf(platform.findWorkingIn(repo.root));
    if (ports.length > 0)
      warn(
        "server",
        `A process that runs in your checkout listens on port ${listOf(ports.map(String))}. If "verify" uses that port, it tests your checkout and not the work: stop that process first.`,
      );
    const committed = splitNul(await worktree.git(["ls-files", "-z", "--stage"]))
      .filter((line) => line.startsWith("120000"))
      .map((line) => join(worktree.path, line.slice(line.indexOf("\t") + 1)))
      .filter((path) => lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink());
    checkLinks(worktree, new Map(committed.map((link) => [link, resolve(dirname(link), readlinkSync(link))])));
  }

  function checkServices(pids: readonly number[]): void {
    // A port that the system has chosen is a high one, and another each time.
    const listening = platform.portsOf(pids);
    const ports = listening.filter((port) => port < FIRST_CHOSEN_PORT || seenPorts.has(port));
    for (const port of listening) seenPorts.add(port);
    if (ports.length > 0 && !/\bARIAL_WORKTREE\b/.test(settings.setup ?? "")) warn("ports", sharedPortWarning(ports));
  }

  return {
    furnish,
    checkWays,
    checkLinks,
    checkServices,
    listRefs: refsFor,
    warn,
    inTurn: createLimiter(() => verifyParallel(context)),
  };
}
