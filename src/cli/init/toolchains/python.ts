import { shellWord } from "../../../common/text.js";
import { globsBelow, type ProjectFiles } from "../project-files.js";
import { chooseRunner, forTests, namesPytest, type Pyproject, type Runner, readPyproject } from "./python-project.js";
import {
  cacheFolderStep,
  type Detector,
  present,
  type Toolchain,
  type ToolchainStep,
  versionFile,
} from "./toolchain.js";

// Each keeps its environment in the worktree's own .venv. In a shared one, an editable install would make every
// worktree test the code of whichever installed last.

const REQUIREMENTS = /^(requirements([-_/](dev|development|tests?|testing|base))?|(dev|test)[-_]requirements)\.txt$/;

export const python: Detector = (files) => {
  const requirements = files.paths.filter((path) => REQUIREMENTS.test(path)).sort((a, b) => a.length - b.length);
  const pyproject = readPyproject(files);
  if (!pyproject)
    return {
      name: "Python",
      evidence: "pyproject.toml",
      notes: ["pyproject.toml is not valid. Correct it."],
      steps: [],
    };
  const { tool, project } = pyproject;
  const backend = pyproject["build-system"]?.["build-backend"];
  if (!project && !tool?.poetry && !files.find("setup.py", "uv.lock", ...requirements)) return undefined;

  const hasPytest = [pyproject, ...[...requirements, "setup.py", "setup.cfg"].map(files.read)].some((source) =>
    namesPytest(typeof source === "string" ? source : { ...source, tool: { ...tool, pytest: undefined } }),
  );
  const runner = chooseRunner(files, pyproject, hasPytest);
  const found = { files, pyproject, runner, addsPytest: runner?.isPytest === true && !hasPytest };
  const notes = [runner?.why ?? "There are no Python tests yet."];
  if (files.exists("uv.lock")) return uv(found, notes);
  if (tool?.poetry || files.exists("poetry.lock")) return poetry(found, notes);
  return project && (tool?.uv || backend === "uv_build") ? uv(found, notes) : pip(found, notes, requirements);
};

interface Found {
  readonly files: ProjectFiles;
  readonly pyproject: Pyproject;
  readonly runner?: Runner;
  /** The tests need pytest, and the project does not depend on it. */
  readonly addsPytest: boolean;
}

const flag = (name: string, value?: string): string | undefined => value && `${name} ${shellWord(value)}`;

const testCommand = (runner: Runner | undefined, ...python: string[]): string | undefined =>
  runner && present(runner.variables, ...python, runner.args).join(" ");

function uv({ files, pyproject, runner, addsPytest }: Found, notes: string[]): Toolchain {
  const lock = files.find("uv.lock");
  const group = forTests(pyproject["dependency-groups"]);
  const isWorkspace = pyproject.tool?.uv?.workspace !== undefined;
  const choice = present(
    lock && "--locked",
    isWorkspace && "--all-packages",
    group !== "dev" && flag("--group", group),
    flag("--extra", forTests(pyproject.project?.["optional-dependencies"])),
  );
  // uv installs the Python that the project asks for by itself.
  const inputs = {
    "enable-cache": true,
    "ignore-nothing-to-cache": true,
    "working-directory": files.folder || undefined,
  };
  return {
    name: "uv",
    evidence: lock ?? "pyproject.toml",
    setup: ["uv sync", ...choice].join(" "),
    setupInputs: present(
      "pyproject.toml",
      lock,
      files.find(".python-version"),
      ...(isWorkspace ? globsBelow(files, "pyproject.toml") : []),
    ),
    verify: testCommand(runner, ...present("uv run", lock && "--locked", addsPytest && "--with pytest", "python")),
    notes: present(!lock && 'git has no uv.lock. Run "uv lock", and commit it.', ...notes),
    steps: [{ uses: "astral-sh/setup-uv@v7", with: inputs }],
  };
}

function poetry({ files, pyproject, runner, addsPytest }: Found, notes: string[]): Toolchain {
  const lock = files.find("poetry.lock");
  const group = forTests({ ...pyproject["dependency-groups"], ...pyproject.tool?.poetry?.group });
  const extra = forTests({ ...pyproject.project?.["optional-dependencies"], ...pyproject.tool?.poetry?.extras });
  // Poetry would rather use an environment that is active than the project's own.
  const program =
    "env -u VIRTUAL_ENV -u CONDA_PREFIX POETRY_VIRTUALENVS_CREATE=true POETRY_VIRTUALENVS_IN_PROJECT=true poetry";
  const install = present(program, "install --no-interaction", flag("--with", group), flag("--extras", extra));
  return {
    name: "Poetry",
    evidence: lock ?? "pyproject.toml",
    setup: present(install.join(" "), addsPytest && ".venv/bin/python -m pip install pytest").join(" && "),
    setupInputs: present("pyproject.toml", lock),
    verify: testCommand(runner, ".venv/bin/python"),
    notes: present(!lock && 'git has no poetry.lock. Run "poetry lock", and commit it.', ...notes),
    steps: [
      { run: "pipx install poetry" },
      setupPython(files, pyproject, "poetry", lock ?? "pyproject.toml"),
      cacheFolderStep(files, "poetry config virtualenvs.path"),
    ],
  };
}

function pip({ files, pyproject, runner, addsPytest }: Found, notes: string[], requirements: string[]): Toolchain {
  // An application's [project] may give only its name, and then pip may be unable to build it.
  const isPackage =
    pyproject["build-system"] ?? pyproject.project?.dependencies ?? pyproject.project?.["optional-dependencies"];
  const manifest =
    pyproject.project && (isPackage || requirements.length === 0) ? "pyproject.toml" : files.find("setup.py");
  const legacy = /["'\n ](tests?|testing|dev)["']?\s*[:=]\s*[^\]=]*pytest/.exec(
    files.read("setup.py") + files.read("setup.cfg"),
  );
  const extra = forTests(pyproject.project?.["optional-dependencies"]) ?? legacy?.[1];
  const group = forTests(pyproject["dependency-groups"]);
  const isLegacyPytest = runner?.isPytest && manifest === "setup.py" && !extra;
  const wanted = present(
    ...requirements.map((path) => flag("-r", path)),
    manifest && flag("-e", extra ? `.[${extra}]` : "."),
    flag("--group", group),
    (addsPytest || isLegacyPytest) && "pytest",
  );
  const evidence = requirements[0] ?? manifest ?? "pyproject.toml";
  // Dependency groups need a newer pip than most Pythons bring.
  const installs = present(group && "--upgrade pip", wanted.join(" ")).map((what) => `.venv/bin/pip install ${what}`);
  return {
    name: "pip",
    evidence,
    setup: ["python3 -m venv .venv", ...installs].join(" && "),
    setupInputs: present(
      ...requirements,
      ...["pyproject.toml", "setup.py", "setup.cfg"].map((name) => files.find(name)),
    ),
    verify: testCommand(runner, ".venv/bin/python"),
    notes,
    steps: [setupPython(files, pyproject, "pip", evidence), cacheFolderStep(files, "pip cache dir")],
  };
}

function setupPython(files: ProjectFiles, { project, tool }: Pyproject, cache: string, lock: string): ToolchainStep {
  const namesVersion =
    project?.["requires-python"] !== undefined || /"python":/.test(JSON.stringify(tool?.poetry ?? {}));
  const file = versionFile(files, "python", ".python-version") ?? (namesVersion && files.fromTop("pyproject.toml"));
  const version = file ? { "python-version-file": file } : { "python-version": "3.x" };
  return { uses: "actions/setup-python@v6", with: { ...version, cache, "cache-dependency-path": files.fromTop(lock) } };
}
