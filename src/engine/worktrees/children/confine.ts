import { mkdirSync, readdirSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import { readIfThere } from "../../../common/files.js";
import { ok, type Result } from "../../../common/result.js";
import { removeSpecialFiles } from "../../../common/special-files.js";
import { readPrivateConfig } from "../../../git/worktree/private-config.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import type { Command } from "../../../process/supervise.js";
import { superviseWhenReady } from "../../../process/supervise-when-ready.js";
import { openSandbox, type Sandbox } from "../../../sandbox/bubblewrap.js";
import { findCachedPrograms } from "../../../sandbox/cached-programs.js";
import { cacheFolders, machineRules, movedToolboxes } from "../../../sandbox/machine-rules.js";
import { prepareMounts, type Rule, rulesFor } from "../../../sandbox/mounts.js";
import { type Gateway, openGateway } from "../../../sandbox/network/gateway.js";
import { endpointOf, type HostPattern } from "../../../sandbox/network/hosts.js";
import { filesOf, type Project } from "../../project.js";
import { ownFolders } from "../pool/own-folders.js";
import type { Launcher } from "../pool/placement.js";
import { homeRules } from "./agent-homes.js";
import { copyInstallFolders, findInstallFolders, ownGemHome } from "./install-folders.js";

/** The launcher whose children are confined to their worktree, or why this machine can have none. */
export async function createConfiningLauncher(
  project: Project,
  network: readonly HostPattern[],
): Promise<Result<Launcher>> {
  const sandbox = await openSandbox(project.env, network.length > 0);
  return sandbox.ok ? ok(await confineWith(sandbox.value, project, network)) : sandbox;
}

async function confineWith(
  sandbox: Sandbox,
  { repo, env, settings }: Project,
  network: readonly HostPattern[],
): Promise<Launcher> {
  const config = await readPrivateConfig(repo);
  const objects = join(repo.commonDir, "objects");
  const borrowed = (readIfThere(join(objects, "info/alternates")) ?? "")
    .split("\n")
    .map((line) => resolve(objects, line));

  const folders = (env.PATH ?? "").split(delimiter).filter(isAbsolute);
  const onPath = [...folders, ...folders.filter((folder) => !SYSTEM_FOLDER.test(folder)).flatMap(linksIn)];
  const cachedPrograms = findCachedPrograms(folders, cacheFolders(env), env.HOME);

  const launch: Launcher = (
    { worktree, writable = [], readable = [], reaches = [], onRefused = () => {} },
    command,
    options,
  ) => {
    const siblings = dirname(dirname(worktree.path));
    const scratch = `${worktree.path}.scratch`;
    const { store, top } = ownFolders(worktree);

    let gateway: Gateway | undefined;

    async function prepare(): Promise<Command> {
      if (network.length > 0) {
        const providers = reaches.flatMap((address) => (URL.canParse(address) ? endpointOf(new URL(address)) : []));
        gateway = await openGateway({ allowed: [...network, ...providers], env, onRefused });
      }
      const programs = [command.file, ...onPath];
      const homes = writable.filter((path) => path !== scratch);
      for (const folder of [store, top]) mkdirSync(folder, { recursive: true });
      const installs = findInstallFolders(repo.root, command.env);
      // A missing file, such as `.claude.json`, is left to the child to make in its own HOME.
      for (const folder of [...homes, ...movedToolboxes(env), ...installs])
        if (!folder.endsWith(".json")) tryToMake(folder);
      const rules = [
        ...rulesFor("read", [repo.root]),
        ...machineRules(env, settings["pass-env"]),
        ...rulesFor("read", cachedPrograms),
        ...(await copyInstallFolders(worktree, installs)),
        ...homeRules(env, homes, programs),
        ...rulesFor("hidden", [
          repo.commonDir,
          ...config.credentialFiles,
          filesOf(repo.root).worktrees,
          siblings,
          store,
        ]),
        ...rulesFor("read", [objects, join(repo.commonDir, "lfs")]),
        ...rulesFor("write", [scratch]),
        ...rulesFor("read", [...readable, gateway?.folder]),
        ...worktreeRules(worktree),
      ];
      const needs = [
        repo.root,
        ...borrowed,
        ...programs,
        ...pathsNamedBy(command),
        ...(gateway ? [process.execPath] : []),
      ];
      const inside = { ...command, env: { ...command.env, ...ownGemHome(worktree, command.env), PWD: worktree.path } };
      return sandbox(gateway?.wrap(inside, top) ?? inside, worktree.path, prepareMounts({ rules, needs, store }));
    }

    // Arial writes to the scratch folder for the next call, and must not be led out of it.
    const tidy = (): void => removeSpecialFiles(scratch, store);
    const child = superviseWhenReady(prepare(), { ...options, cwd: "/", mark: repo.mark }, tidy);
    return { ...child, exited: child.exited.finally(() => gateway?.close()) };
  };
  return Object.assign(launch, { confines: true });
}

const SYSTEM_FOLDER = /^\/(usr|s?bin|nix|snap)(\/|$)/;

/** Programs are often links to where they were unpacked. */
function linksIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isSymbolicLink() ? join(folder, entry.name) : [],
    );
  } catch {
    return [];
  }
}

/** Only what exists can be mounted. */
function tryToMake(folder: string): void {
  try {
    if (isAbsolute(folder)) mkdirSync(folder, { recursive: true });
  } catch {
    // An unconfined child could not have made it either.
  }
}

const worktreeRules = (worktree: Worktree): Rule[] => [
  { path: worktree.path, access: "write" },
  { path: join(worktree.path, ".git"), access: "read" },
  ...rulesFor("write", [worktree.gitDir, ownFolders(worktree).top]),
  ...rulesFor("read", [ownFolders(worktree).modules]),
];

/** Whatever looks like a path in a command's arguments, and the variables that are one. */
const pathsNamedBy = ({ args, env }: Command): string[] => [
  ...args.flatMap((arg) => arg.match(/(?<=['"])\/[^'"]+(?=['"])|(?<![\w./~}-])\/[^\s'";:|&<>()]+/g) ?? []),
  ...Object.values(env).flatMap((value) => value ?? []),
];
