import { shellWord } from "../../../common/text.js";
import { globsBelow, type ProjectFiles } from "../project-files.js";
import { chooseRunner, forTests, namesPytest, type Pyproject, type Runner, readPyproject } from "./python-project.js";
import { installPython, setupUv } from "./python-version.js";
import { type Detector, present, type Toolchain } from "./toolchain.js";

// Each keeps its environment in the worktree's own .venv. In a shared one, an editable install would make every
// worktree test the code of whichever installed last.

const REQUIREMENTS = /^(requirements([-_/](dev|development|tests?|testing|base))?|(dev|test)[-_]requirements)\.txt$/;

const CHECK =
  /^(?:(?:uv|poetry) run (?:--\S+ )*|uvx )?(?:python3? -m )?(ruff|mypy|black|flake8|isort|pylint|pyright|bandit|codespell)((?: .*)?)$/;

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
  const isPoetry = !files.exists("uv.lock") && (tool?.poetry || files.exists("poetry.lock"));
  const isUv = files.exists("uv.lock") || (!isPoetry && project && (tool?.uv || backend === "uv_build"));
  const toolchain = isUv ? uv(found, notes) : isPoetry ? poetry(found, notes) : pip(found, notes, requirements);

  function asCheck(command: string): string | undefined {
    const [, name = "", args] = CHECK.exec(command) ?? [];
    if (!name) return undefined;
    // With `--with`, uv takes the project's own version if there is one, in whichever group.
    if (isUv) return present("uv run", files.find("uv.lock") && "--locked", `--with ${name} ${name}${args}`).join(" ");
    const groups = { ...found.pyproject["dependency-groups"], ...project?.["optional-dependencies"] };
    const installed = [
      ...requirements.map(files.read),
      JSON.stringify([isPoetry && [tool?.poetry, groups.dev], project?.dependencies, groups[forTests(groups) ?? ""]]),
    ];
    return installed.some((text) => text.includes(name)) ? `.venv/bin/${name}${args}` : undefined;
  }
  return { ...toolchain, asCheck };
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
    // uv installs the Python that the project asks for by itself.
    steps: [setupUv(files)],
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
    steps: [{ run: "pipx install poetry" }, ...installPython(files, pyproject)],
  };
}

function pip({ files, pyproject, runner, addsPytest }: Found, notes: string[], requirements: string[]): Toolchain {
  // An application's [project] may give only its name, and then pip may be unable to build it.
  const isPackage =
    pyproject["build-system"] ?? pyproject.project?.dependencies ?? pyproject.project?.["optional-dependencies"];
  const manifest =
    pyproject.project && (isPackage || requirements.length === 0) ? "pyproject.toml" : files.find("setup.py");
  const legacy = /["'\n ](tests?|testing|dev)["']?\s*[:=][^\]=]{0,2000}pytest/.exec(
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
    steps: installPython(files, pyproject),
  };
}
