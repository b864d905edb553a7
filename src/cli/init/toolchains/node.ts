import * as z from "zod";
import { parseJson } from "../../../common/files.js";
import { globsBelow, type ProjectFiles } from "../project-files.js";
import { chooseManager, type Manager } from "./node-managers.js";
import { type ChosenScript, chooseScripts, flawOf, type Scripts } from "./node-scripts.js";
import { type Detector, present, type ToolchainStep, versionFile } from "./toolchain.js";

const hasNode = z.object({ node: z.string() }).optional().catch(undefined);
const manifestSchema = z.object({
  scripts: z.record(z.string(), z.string().catch("")).catch({}),
  packageManager: z.string().optional().catch(undefined),
  workspaces: z.unknown().optional(),
  engines: hasNode,
  volta: hasNode,
});
type PackageJson = z.infer<typeof manifestSchema>;

const INSTALL_HOOKS = ["preinstall", "install", "postinstall", "prepare"];
/** Hooks whose result does not depend on the source. */
const HARMLESS_HOOK = /^(npx (-y )?)?(husky|lefthook|simple-git-hooks|patch-package|only-allow|is-ci)\b[^&;]*$/;

export const node: Detector = (files) => {
  if (!files.find("package.json")) return undefined;
  const manifest = parseJson(files.read("package.json"), manifestSchema);
  if (!manifest)
    return {
      name: "Node",
      evidence: "package.json",
      notes: ["package.json is not valid JSON. Correct it."],
      steps: [],
    };
  const { scripts } = manifest;
  const { manager, version, others } = chooseManager(files, manifest.packageManager);
  const lock = files.find(...manager.locks);
  const hasWorkspaces = manifest.workspaces !== undefined || files.exists("pnpm-workspace.yaml");
  const hook = INSTALL_HOOKS.find((name) => scripts[name] && !HARMLESS_HOOK.test(scripts[name]));
  const { chosen, hasTests, notes } = chooseScripts(scripts);
  const otherTests = hasTests ? undefined : testsWithoutScript(files, manager, hasWorkspaces);
  const inputs = present(
    "package.json",
    lock,
    ...manager.configs.filter((name) => files.find(name)),
    files.paths.some((path) => path.startsWith("patches/")) && "patches/**",
    ...(hasWorkspaces ? globsBelow(files, "package.json") : []),
  );
  return {
    name: manager.name,
    evidence: (!version && lock) || "package.json",
    setup: manager.install[lock ? 0 : 1],
    setupInputs: hook ? [] : inputs,
    verify: present(...chosen.map((script) => commandFor(manager, script)), otherTests).join(" && ") || undefined,
    notes: present(
      others.length > 0 &&
        `There is also a lock file of ${others.map(({ name }) => name).join(" and ")}, which is not used.`,
      !lock && `git has no ${manager.locks.at(manager.name === "npm" ? 1 : 0)}, so versions are not pinned.`,
      hook && `The script "${hook}" may read any file, so setup runs each time.`,
      ...notes,
      chosen.length > 0 && `verify runs these scripts of package.json: ${chosen.map(({ name }) => name).join(", ")}.`,
      !hasTests && !otherTests && 'package.json has no "test" script that can be used.',
    ),
    steps: [...(manager.steps?.(files, version) ?? []), ...nodeSteps(files, manifest, manager, lock)],
  };
};

function commandFor({ program }: Manager, { name, needsCi, args }: ChosenScript): string {
  // `bun test` is Bun's own runner, and not the script.
  const run = name === "test" && program !== "bun" ? "test" : `run ${name}`;
  return present(needsCi && "CI=true", program, run, args && program === "npm" && "--", args).join(" ");
}

function testsWithoutScript(files: ProjectFiles, manager: Manager, hasWorkspaces: boolean): string | undefined {
  const members: Scripts[] = files.paths
    .filter((path) => hasWorkspaces && path.endsWith("/package.json"))
    .map((path) => parseJson(files.read(path), manifestSchema)?.scripts ?? {})
    .filter((scripts) => "test" in scripts);
  if (manager.testAll && members.length > 0 && !members.some((scripts) => flawOf(scripts, "test")))
    return `CI=true ${manager.testAll}`;
  const hasBunTests = manager.program === "bun" && files.paths.some((path) => /[._](test|spec)\.[jt]sx?$/.test(path));
  return hasBunTests ? "bun test" : undefined;
}

function nodeSteps(
  files: ProjectFiles,
  { engines, volta }: PackageJson,
  manager: Manager,
  lock?: string,
): ToolchainStep[] {
  const file =
    versionFile(files, "node(?:js)?", ".nvmrc", ".node-version") ??
    ((volta ?? engines) && files.fromTop("package.json"));
  if (manager.program === "bun" && !file) return [];
  const isCached = lock !== undefined && manager.program !== "bun";
  const inputs = {
    ...(file ? { "node-version-file": file } : { "node-version": "lts/*" }),
    ...(isCached && {
      cache: manager.program,
      "cache-dependency-path": files.folder ? files.fromTop(lock) : undefined,
    }),
  };
  return present<ToolchainStep>(
    { uses: "actions/setup-node@v6", with: inputs },
    // setup-node fails the job if the cache's folder is missing at the end, as after a run with nothing to do.
    isCached &&
      manager.cacheFolder && {
        name: "Make the folder that is cached",
        run: `mkdir -p "$(${manager.cacheFolder})"`,
        "working-directory": files.folder || undefined,
      },
  );
}
