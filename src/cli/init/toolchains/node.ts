import { posix } from "node:path";
import picomatch from "picomatch";
import { parse } from "yaml";
import * as z from "zod";
import { parseJson } from "../../../common/files.js";
import { globsBelow, orNothing, type ProjectFiles } from "../project-files.js";
import { namesCheck } from "./command-kinds.js";
import { chooseManager, type Manager } from "./node-managers.js";
import { type ChosenScript, chooseScripts, flawOf, isFurtherCheck, type Scripts } from "./node-scripts.js";
import { type Detector, present, type ToolchainStep, versionFile, within } from "./toolchain.js";

const hasNode = z.object({ node: z.string() }).optional().catch(undefined);
const texts = z.record(z.string(), z.string().catch("")).catch({});
const workspacesSchema = z.union([
  z.array(z.string()),
  z.object({ packages: z.array(z.string()) }).transform(({ packages }) => packages),
]);
const engineSchema = z
  .object({ name: z.string(), version: z.string().optional() })
  .transform(({ name, version }) => present(name, version).join("@"));
const manifestSchema = z.object({
  scripts: texts,
  dependencies: texts,
  devDependencies: texts,
  packageManager: z.string().optional().catch(undefined),
  devEngines: z
    .object({ packageManager: z.union([engineSchema, z.array(engineSchema).transform(([first]) => first)]) })
    .optional()
    .catch(undefined),
  workspaces: workspacesSchema.catch([]),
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
  const wanted = Object.entries({ ...manifest.dependencies, ...manifest.devDependencies }).flat();
  const declared = manifest.packageManager ?? manifest.devEngines?.packageManager;
  const { manager, version, others } = chooseManager(files, wanted, declared);
  const lock = files.find(...manager.locks);
  const members = membersOf(files, manifest);
  const hook = INSTALL_HOOKS.find((name) =>
    [manifest, ...members].some(({ scripts }) => scripts[name] && !HARMLESS_HOOK.test(scripts[name])),
  );
  const { chosen, hasTests, notes } = chooseScripts(scripts);
  const otherTests = hasTests ? undefined : testsWithoutScript(files, manager, scripts, members);
  const inputs = present(
    "package.json",
    lock,
    ...manager.configs.filter((name) => files.find(name)),
    files.paths.some((path) => path.startsWith("patches/")) && "patches/**",
    ...(members.length > 0 ? globsBelow(files, "package.json") : []),
  );
  return {
    name: manager.name,
    evidence: (!version && lock) || "package.json",
    setup: manager.install[lock ? 0 : 1],
    setupInputs: hook ? [] : inputs,
    verify: present(...chosen.map((script) => commandFor(manager, script)), otherTests).join(" && ") || undefined,
    lacksTests: !hasTests && !otherTests,
    members: members.map(({ folder }) => `${folder}/package.json`),
    notes: present(
      others.length > 0 &&
        `There is also a lock file of ${others.map(({ name }) => name).join(" and ")}, which is not used.`,
      !lock && `git has no ${manager.locks.at(manager.name === "npm" ? 1 : 0)}, so versions are not pinned.`,
      hook && `The script "${hook}" may read any file, so setup runs each time.`,
      ...notes,
      chosen.length > 0 && `verify runs these scripts of package.json: ${chosen.map(({ name }) => name).join(", ")}.`,
      ...(hasTests ? [] : members).map(({ folder, scripts }) => {
        const flaw = "test" in scripts && flawOf(scripts, "test");
        return flaw && `The script "test" of ${folder} ${flaw}, so it is not used.`;
      }),
      !hasTests && !otherTests && 'package.json has no "test" script that can be used.',
    ),
    steps: [...(manager.steps?.(files, version) ?? []), ...nodeSteps(files, manifest, manager)],
    asCheck: (command) =>
      !chosen.some(({ name }) => scripts[name]?.split(" && ").includes(command)) &&
      (asMembersCheck(command, members) ?? asCheck(command, manifest, manager, chosen)),
  };
};

function commandFor({ program }: Manager, { name, needsCi, args }: ChosenScript): string {
  // `bun test` is Bun's own runner, and not the script.
  const run = name === "test" && program !== "bun" ? "test" : `run ${name}`;
  return present(needsCi && "CI=true", program, run, args && program === "npm" && "--", args).join(" ");
}

const RUNS =
  // Short input: one command.
  /^(?:npm run(?:-script)?|node --run|npx(?: --no(?:-install)?)?|bunx|(?:pnpm|yarn|bun)(?: run| exec)?|npm)(?: -s| --silent)? ([\w@][^ ]*)(.*)$/;
/** The programs that are not named as their package is. */
const PACKAGE_OF: Readonly<Record<string, string>> = { tsc: "typescript", biome: "@biomejs/biome" };

function asCheck(command: string, manifest: PackageJson, manager: Manager, chosen: readonly ChosenScript[]) {
  const { scripts, dependencies, devDependencies } = manifest;
  const [, name = "", args = ""] = RUNS.exec(command) ?? [];
  if (Object.hasOwn(scripts, name) && !/^(npx|bunx|\w+ exec|bun test)\b/.test(command)) {
    const isFurther = isFurtherCheck(scripts, chosen, name);
    const own = args.replace(/ --(if-present|silent)\b| --(?= )/g, "").trim() || undefined;
    return isFurther && commandFor(manager, { name, needsCi: false, args: own });
  }
  const isInstalled = Object.hasOwn({ ...dependencies, ...devDependencies }, PACKAGE_OF[name] ?? name);
  return isInstalled && (namesCheck(`${name}${args}`) || /^(biome|knip|cspell)$/.test(name)) ? command : undefined;
}

/** The words that send a script to the packages of a workspace. A filter such as `[main]` rests on git, and is none. */
const IN_MEMBERS =
  / (?:-r|--recursive|-ws|--workspaces|workspaces(?: foreach(?: -[Aptv]+| --all)*)?|(?:-w|--workspace|-F|--filter|workspace)[= ][^ []+)(?= |$)/;

/** The command as it is, if each package that has its script has a check in it. The tests are run already. */
function asMembersCheck(command: string, members: readonly WorkspacePackage[]): string | undefined {
  if (!IN_MEMBERS.test(command)) return undefined;
  const [, name = "", args = ""] = RUNS.exec(command.split(IN_MEMBERS).join("")) ?? [];
  const owners = members.filter(({ scripts }) => Object.hasOwn(scripts, name));
  const isCheck = owners.length > 0 && owners.every(({ scripts }) => isFurtherCheck(scripts, [], name));
  return isCheck && name !== "test" && !args.includes("[") ? command : undefined;
}

interface WorkspacePackage {
  readonly folder: string;
  readonly scripts: Scripts;
}

/** The packages of the workspace, if it is one. */
function membersOf(files: ProjectFiles, { workspaces }: PackageJson): WorkspacePackage[] {
  const ofPnpm = orNothing(() =>
    workspacesSchema.parse(parse(files.read("pnpm-workspace.yaml"), { logLevel: "error" })),
  );
  const globs = (ofPnpm ?? workspaces).map((glob) => `${glob.replace(/(?<!\/)\/+$/, "")}/package.json`);
  const ignore = globs.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1));
  const isMember = picomatch(
    globs.filter((glob) => !glob.startsWith("!")),
    { ignore },
  );
  return files.paths
    .filter((path) => path.endsWith("/package.json") && isMember(path))
    .map((path) => ({
      folder: posix.dirname(path),
      scripts: parseJson(files.read(path), manifestSchema)?.scripts ?? {},
    }));
}

function testsWithoutScript(
  files: ProjectFiles,
  manager: Manager,
  own: Scripts,
  members: readonly WorkspacePackage[],
): string | undefined {
  const all = members.map(({ scripts }) => scripts).filter((scripts) => "test" in scripts);
  const run = manager.program === "yarn" && "test" in own ? [own, ...all] : all;
  if (manager.testAll && all.length > 0 && !run.some((scripts) => flawOf(scripts, "test")))
    return `CI=true ${manager.testAll}`;
  const oneByOne = members.flatMap(({ folder, scripts }) => {
    const { chosen, hasTests } = chooseScripts(scripts);
    const test = hasTests && chosen.at(-1);
    return test ? within(folder, commandFor(manager, test)) : [];
  });
  if (oneByOne.length > 0) return oneByOne.join(" && ");
  const hasBunTests = manager.program === "bun" && files.paths.some((path) => /[._](test|spec)\.[jt]sx?$/.test(path));
  return hasBunTests ? "bun test" : undefined;
}

function nodeSteps(files: ProjectFiles, { engines, volta }: PackageJson, manager: Manager): ToolchainStep[] {
  const file =
    versionFile(files, "node(?:js)?", ".nvmrc", ".node-version") ??
    ((volta ?? engines) && files.fromTop("package.json"));
  if (manager.program === "bun" && !file) return [];
  const version = file ? { "node-version-file": file } : { "node-version": "lts/*" };
  return [{ uses: "actions/setup-node@v6", with: { ...version, "package-manager-cache": false } }];
}
