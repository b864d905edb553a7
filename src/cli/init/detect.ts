import { posix } from "node:path";
import picomatch from "picomatch";
import { listOf } from "../../common/text.js";
import { withCiChecks } from "./ci-checks.js";
import { ciCommands } from "./ci-workflows.js";
import { type ProjectFiles, projectFiles } from "./project-files.js";
import { withTestReport } from "./test-reports.js";
import { bundler } from "./toolchains/bundler.js";
import { cargo } from "./toolchains/cargo.js";
import { go } from "./toolchains/go.js";
import { java } from "./toolchains/java.js";
import { make } from "./toolchains/make.js";
import { node } from "./toolchains/node.js";
import { python } from "./toolchains/python.js";
import { type Detector, present, type Toolchain, type ToolchainStep, within } from "./toolchains/toolchain.js";

const LANGUAGES: readonly Detector[] = [node, python, go, cargo, java, bundler];

/** All that `init` can tell of how the repository is built. Commands and paths are from its top. */
export interface Detected {
  readonly toolchains: readonly Toolchain[];
  readonly setup?: string;
  readonly setupInputs: readonly string[];
  readonly verify?: string;
  readonly testReports: readonly string[];
  readonly steps: readonly ToolchainStep[];
  readonly notes: readonly string[];
}

const MANIFEST =
  /^[^/]+(\/[^/]+)?\/(package\.json|pyproject\.toml|requirements\.txt|go\.mod|Cargo\.toml|pom\.xml|build\.gradle(\.kts)?|Gemfile)$/;
const NOT_THE_PROJECT =
  /(^|\/)(\.[^/]*|docs?|examples?|samples?|tests?|fixtures|testdata|templates?|vendor|third[-_]party|node_modules)\//;
const MOST_FOLDERS = 6;

const hasTests = ({ verify, lacksTests }: Toolchain): boolean => verify !== undefined && !lacksTests;

/** Reads the top of the repository, and where that has no tests, the projects in folders below it. */
export function detect(root: string, paths: readonly string[]): Detected {
  const commands = ciCommands(projectFiles(root, paths));
  function projectIn(folder: string): Toolchain[] {
    const files = projectFiles(root, paths, folder);
    const ci = commands.flatMap((found) => (found.folder === folder ? found.command : []));
    return withCiChecks(toolchainsIn(files, ci), files, ci).map((found) => withTestReport(found, files));
  }
  const atTop = projectIn("");
  const others = otherProjects(atTop, paths);
  const folders = atTop.some(hasTests) ? [] : others;
  const isTooMany = folders.length > MOST_FOLDERS;
  const below = isTooMany ? [] : folders.flatMap((folder) => projectIn(folder).map((found) => fromTop(found, folder)));

  const toolchains = [...atTop, ...below];
  const withSetup = toolchains.filter(({ setup }) => setup);
  const chain = (key: "setup" | "verify") =>
    present(...toolchains.map((found) => found[key])).join(" && ") || undefined;
  const steps = new Map(toolchains.flatMap((found) => found.steps).map((step) => [JSON.stringify(step), step]));
  return {
    toolchains,
    setup: chain("setup"),
    setupInputs: withSetup.every(({ setupInputs }) => setupInputs?.length)
      ? withSetup.flatMap(({ setupInputs = [] }) => setupInputs)
      : [],
    verify: chain("verify"),
    testReports: present(...toolchains.map(({ testReport }) => testReport)),
    steps: [...steps.values()],
    notes: present(
      others.length > folders.length &&
        `Also found a project in ${listOf(others, 4)}. If its tests do not run yet, add it to "setup" and "verify".`,
      isTooMany && `There are too many projects to choose from: ${listOf(folders, 4)}.`,
      !isTooMany && toolchains.length === 0 && "Found no package manager or Makefile that Arial knows.",
    ),
  };
}

/** The folders with a manifest that no workspace at the top has as a member. */
function otherProjects(atTop: readonly Toolchain[], paths: readonly string[]): string[] {
  const isMember = picomatch(atTop.flatMap(({ members, setupInputs = [] }) => members ?? setupInputs));
  const manifests = paths.filter((path) => MANIFEST.test(path) && !NOT_THE_PROJECT.test(path));
  const all = [...new Set(manifests.map(posix.dirname))];
  const members = new Set(manifests.filter((path) => isMember(path)).map(posix.dirname));
  return all.filter((folder) => !members.has(folder) && !all.some((other) => folder.startsWith(`${other}/`)));
}

/** A Makefile may need anything at all, so it only fills in what the languages' own tools leave open. */
function toolchainsIn(files: ProjectFiles, ci: readonly string[]): Toolchain[] {
  const found = LANGUAGES.flatMap((detector) => detector(files, ci) ?? []);
  const makefile = make(files, ci);
  if (!makefile || found.length === 0) return present(...found, makefile);
  if (!makefile.verify) return found;
  if (!found.some(hasTests)) return [...found, makefile];
  const notes = [`If "${makefile.verify}" checks more, make that the verify.`];
  return [...found, { ...makefile, setup: undefined, verify: undefined, notes }];
}

function fromTop(found: Toolchain, folder: string): Toolchain {
  return {
    ...found,
    evidence: `${folder}/${found.evidence}`,
    setup: found.setup && within(folder, found.setup),
    setupInputs: found.setupInputs?.map((glob) => `${folder}/${glob}`),
    verify: found.verify && within(folder, found.verify),
  };
}
