import { describe, expect, test } from "vitest";
import { detect } from "../../src/cli/init/detect.js";
import { createSandpit, writeFiles } from "../support/sandpit.js";
import { PROJECTS, packageJson } from "./projects.js";

/** The test of reports looks at these parts of `verify`, and the others at the rest. */
const ASKS_FOR_REPORT =
  /NODE_OPTIONS="[^"]*" |( --)? --reporter=default .*?\.xml| (--continue-on-collection-errors --junitxml=|-json > )[^\s)]*/g;

function detected(files) {
  const { home } = createSandpit();
  writeFiles(home, files);
  const found = detect(home, Object.keys(files));
  const verify = found.verify?.replace(ASKS_FOR_REPORT, "");
  return {
    ...found,
    verify,
    whole: found.verify,
    said: [...found.notes, ...found.toolchains.flatMap(({ notes }) => notes)].join("\n"),
  };
}

test.each([
  ["npm", "npm ci", "npm test", "package.json package-lock.json", '"node-version-file":".nvmrc"'],
  [
    "pnpm",
    "pnpm install --frozen-lockfile",
    "pnpm test",
    "package.json pnpm-lock.yaml",
    'pnpm/action-setup@v6","with":{}',
  ],
  [
    "Yarn 1",
    "yarn install --frozen-lockfile --mutex network",
    "yarn test",
    "package.json yarn.lock",
    '"node-version-file":"package.json"',
  ],
  ["Yarn 4", "yarn install --immutable", "yarn test", "package.json yarn.lock", '[{"run":"corepack enable"}'],
  ["Bun", "bun install --frozen-lockfile", "bun run test", "package.json bun.lock", "setup-bun"],
  ["uv", "uv sync --locked", "uv run --locked python -m pytest", "pyproject.toml uv.lock", '"enable-cache":false'],
  [
    "Poetry",
    expect.stringMatching(/IN_PROJECT=true poetry install --no-interaction --with test$/),
    ".venv/bin/python -m pytest",
    "pyproject.toml poetry.lock",
    '"python-version-file":"pyproject.toml"',
  ],
  [
    "pip",
    "python3 -m venv .venv && .venv/bin/pip install -r requirements.txt -r requirements-dev.txt",
    ".venv/bin/python -m pytest",
    "requirements.txt requirements-dev.txt",
    '"python-version":"3.12"',
  ],
  ["Go", "go mod download", "go test ./...", "go.mod go.sum", '"go-version-file":"go.mod"'],
  ["Cargo", "cargo fetch --locked", "cargo test --locked", "Cargo.toml Cargo.lock", '"run":"rustup toolchain install"'],
  ["Maven", "mvn -B -q dependency:go-offline", "mvn -B verify", "pom.xml", '"java-version":"17"'],
  [
    "Gradle",
    "sh ./gradlew --no-daemon --quiet dependencies",
    "sh ./gradlew --no-daemon check",
    "build.gradle.kts",
    '"21"',
  ],
  ["Bundler", "bundle install", "bundle exec rspec", "Gemfile Gemfile.lock", '"ruby-version":"3.3.1"'],
  ["Makefile", "make deps", "make test", "", "[]"],
  [
    "folders",
    "(cd 'web app' && pnpm install --frozen-lockfile) && (cd api && go mod download)",
    "(cd 'web app' && pnpm test) && (cd api && go test ./...)",
    "web app/package.json web app/pnpm-lock.yaml api/go.mod api/go.sum",
    '{"version":"8"}',
  ],
])("%s", (name, setup, verify, inputs, step) => {
  const found = detected(PROJECTS[name]);
  expect([found.setup, found.verify, found.setupInputs.join(" ")]).toEqual([setup, verify, inputs]);
  expect(JSON.stringify(found.steps)).toContain(step);
  // Only Ruby's action fills its cache by itself. Any other would be saved empty.
  expect(JSON.stringify(found.steps)).not.toMatch(/"(enable-|package-manager-)?cache":(?!false)|cache@/);
});

describe("scripts", () => {
  test.each([
    [{ test: 'echo "Error: no test specified" && exit 1' }, undefined],
    [{ test: "exit 0" }, undefined],
    [{ test: "echo start && jest" }, "npm test"],
    [{ test: "jest --watchAll" }, undefined],
    [{ test: "jest --watchAll=false -w 2" }, "npm test"],
    [{ test: "jest --watchman" }, "npm test"],
    [{ test: "mocha -w", "test:ci": "mocha" }, "npm run test:ci"],
    [{ test: "nodemon --exec mocha" }, undefined],
    [{ test: "npm run unit", unit: "node --test --watch" }, undefined],
    [{ test: "run-p test:*", "test:a": "ava", "test:b": "tsc -w" }, undefined],
    [{ pretest: "tsc --watch", test: "ava" }, undefined],
    [{ test: "vitest" }, "CI=true npm test"],
    [{ test: "vitest run" }, "npm test"],
    [{ test: "vitest", "test:run": "vitest --run" }, "npm run test:run"],
    [{ test: "vitest watch" }, undefined],
    [{ test: "react-scripts test" }, "CI=true npm test"],
    [{ test: "ng test" }, "npm test -- --watch=false"],
    [{ test: "karma start" }, undefined],
    [{ test: "ava", lint: "eslint", typecheck: "tsc", dev: "vite" }, "npm run lint && npm run typecheck && npm test"],
    [{ test: "ava", lint: "eslint --fix", build: "tsc --watch" }, "npm test"],
    [{ test: "npm run lint && ava", pretest: "npm run build", lint: "eslint", build: "tsc" }, "npm test"],
    [{ test: "npm test" }, "npm test"],
    [{ build: "tsc" }, "npm run build"],
  ])("%j gives %s", (scripts, verify) => {
    expect(detected({ "package.json": packageJson(scripts) }).verify).toBe(verify);
  });

  test("an install hook that builds from the source makes setup run each time", () => {
    const inputsWith = (scripts) => detected({ "package.json": packageJson(scripts) }).setupInputs;
    expect([inputsWith({ postinstall: "prisma generate" }), inputsWith({ prepare: "husky" })]).toEqual([
      [],
      ["package.json"],
    ]);
  });
});

const UNITTEST = "import unittest\nclass A(unittest.TestCase): pass\n";
const PYPROJECT = '[project]\nname = "a"\n';
const MEMBER = packageJson({ test: "ava" });

test.each([
  ["no lock file", { "package.json": MEMBER }, { setup: "npm install --no-package-lock" }],
  ["a byte-order mark", { "package.json": `\ufeff${MEMBER}` }, { verify: "npm test" }],
  ["broken JSON", { "package.json": "{" }, { setup: undefined, said: expect.stringContaining("not valid JSON") }],
  ["broken TOML", { "pyproject.toml": "[" }, { setup: undefined, said: expect.stringContaining("not valid") }],
  [
    "two lock files",
    { ...PROJECTS.pnpm, "package-lock.json": "" },
    { said: expect.stringContaining("lock file of npm") },
  ],
  [
    "workspaces",
    { "package.json": "{}", "pnpm-workspace.yaml": "packages: [packages/*]", "packages/a/package.json": MEMBER },
    {
      verify: "CI=true pnpm --recursive test",
      setupInputs: ["package.json", "pnpm-workspace.yaml", "packages/**/package.json"],
    },
  ],
  [
    "a lock file that is left over",
    { "package.json": '{"dependencies":{"a":"^2"}}', "yarn.lock": "a@^1:", "package-lock.json": '{"a":"^2"}' },
    { setup: "npm ci" },
  ],
  [
    "no lock file to key a cache with",
    { "package.json": '{"packageManager":"npm@11.0.0"}' },
    { steps: [{ with: { "package-manager-cache": false } }] },
  ],
  [
    "a workspace with a placeholder, a watcher and an install hook",
    {
      "package.json": '{"workspaces":["./p/*/","!p/old"]}',
      "p/a/package.json": packageJson({ test: "ava", postinstall: "tsc" }),
      "p/b/package.json": packageJson({ test: "exit 1" }),
      "p/c/package.json": packageJson({ test: "ava --watch", "test:ci": "ava" }),
      "p/old/package.json": MEMBER,
    },
    { verify: "(cd p/a && npm test) && (cd p/c && npm run test:ci)", setupInputs: [] },
  ],
  [
    "a Yarn 1 workspace",
    { "package.json": '{"workspaces":{"packages":["a"]}}', "yarn.lock": "", "a/package.json": MEMBER },
    { setup: "yarn install --frozen-lockfile --mutex network", verify: "(cd a && yarn test)" },
  ],
  [
    "a linter at the top, and tests below",
    { "package.json": packageJson({ lint: "eslint" }), "api/go.mod": "" },
    { verify: "npm run lint && (cd api && go test ./...)" },
  ],
  [
    "tests at the top, and a project below",
    { ...PROJECTS.Go, "web/package.json": MEMBER },
    { verify: "go test ./...", said: expect.stringContaining("Also found a project in web") },
  ],
  [
    "a src folder that nothing installs",
    { "requirements.txt": "pytest", "pyproject.toml": PYPROJECT, "src/cart/a.py": "", "test_a.py": "import cart.a" },
    {
      setup: "python3 -m venv .venv && .venv/bin/pip install -r requirements.txt",
      verify: "PYTHONPATH=src .venv/bin/python -m pytest",
    },
  ],
  ["Python without tests", { "requirements.txt": "pytest" }, { verify: undefined }],
  [
    "unittest",
    { "requirements.txt": "", "tests/test_a.py": UNITTEST },
    { verify: ".venv/bin/python -m unittest discover -s tests" },
  ],
  [
    "tests that unittest would miss",
    { "pyproject.toml": PYPROJECT, "uv.lock": "", "tests/test_a.py": UNITTEST, "tests/deep/test_b.py": UNITTEST },
    { verify: "uv run --locked --with pytest python -m pytest" },
  ],
  [
    "an extra for tests",
    { "pyproject.toml": `${PYPROJECT}[project.optional-dependencies]\ndocs = []\nci = ["pytest"]\n`, "test_a.py": "" },
    { setup: "python3 -m venv .venv && .venv/bin/pip install -e '.[ci]'" },
  ],
  [
    "pytest that is only configured",
    { "pyproject.toml": `${PYPROJECT}[tool.mypy]\nignore = ["pytest"]\n[tool.pytest.ini_options]\n`, "test_a.py": "" },
    { setup: "python3 -m venv .venv && .venv/bin/pip install -e . pytest" },
  ],
  [
    "Django",
    { "requirements.txt": "django", "manage.py": "", "a/tests.py": "" },
    { verify: ".venv/bin/python manage.py test" },
  ],
  [
    "a pyproject.toml for tools alone",
    { ...PROJECTS.Go, "pyproject.toml": "[tool.ruff]" },
    { setup: "go mod download" },
  ],
  [
    "go.work",
    { "go.work": "go 1.22\nuse (\n\t./a // x\n\tb\n)\n", "a/go.mod": "", "b/go.mod": "" },
    { verify: "go test ./a/... ./b/..." },
  ],
  ["a Cargo workspace", { "Cargo.toml": "[workspace]\n", "a/Cargo.toml": "" }, { verify: "cargo test --workspace" }],
  ["Rake", { Gemfile: "", Rakefile: "Rake::TestTask.new do |t|\nend" }, { verify: "bundle exec rake test" }],
  ["Ruby without tests", { Gemfile: "" }, { verify: undefined }],
  ["two languages", { ...PROJECTS.npm, ...PROJECTS.Go }, { verify: "npm test && go test ./..." }],
  [
    "a Makefile that fills in",
    { "package.json": packageJson({ lint: "x" }), Makefile: "deps check:\n\tx\n" },
    { setup: "npm install --no-package-lock && make deps", verify: "npm run lint && make check" },
  ],
  ["a Makefile beside tests", { ...PROJECTS.Go, Makefile: "test:\n\tx\n" }, { verify: "go test ./..." }],
  ["a target that watches", { Makefile: "test: loop\n\nloop:\n\t@watchexec x\ncheck := 1\n" }, { verify: undefined }],
  ["examples", { "examples/a/package.json": MEMBER }, { said: expect.stringContaining("Found no package manager") }],
])("%s", (_, files, expected) => {
  expect(detected(files)).toMatchObject(expected);
});

const pip = (files) => ({ "requirements.txt": "", ...files });
const requiring = (range) => ({ "pyproject.toml": `${PYPROJECT}requires-python = "${range}"\n` });
const gradle = (version, build = "") => ({
  "build.gradle": build,
  "gradle/wrapper/gradle-wrapper.properties": `distributionUrl=https\\://example.com/gradle-${version}-bin.zip`,
});
const engines = (packageManager) => ({ "package.json": JSON.stringify({ devEngines: { packageManager } }) });

test.each([
  [pip({ ".python-version": "3.12.4\n3.11.1\n" }), '{"python-version":"3.12"}'],
  [pip({ ".tool-versions": "nodejs 22.1.0\npython 3.10.4\n" }), '{"python-version":"3.10"}'],
  [pip({ ".python-version": "# ours\n3.13.1t" }), '{"python-version":"3.13t"}'],
  [pip({ ".python-version": "pypy3.10-7.3.12" }), '{"python-version":"pypy3.10"}'],
  [pip({ ".python-version": "my-env" }), '{"python-version":"3.x"}'],
  [{ ".python-version": "3.11.2", "api/requirements.txt": "" }, '{"python-version":"3.11"}'],
  [pip({ ".python-version": "3.9.18" }), 'uv python install --default 3.9"'],
  [{ ...requiring("==3.12.4"), ".python-version": "3.12.4" }, "uv python install --default 3.12.4"],
  [{ "pyproject.toml": '[tool.poetry.dependencies]\npython = "3.11.2"' }, "uv python install --default 3.11.2"],
  [requiring(">=3.8,<3.10"), 'uv python install --default 3.9"'],
  [requiring("~=3.11.2"), '{"python-version":"3.11"}'],
  [requiring(">=3.8"), '{"python-version-file":"pyproject.toml"}'],
  [gradle("6.9.4"), '"java-version":"11"'],
  [gradle("7.6"), '"java-version":"17"'],
  [gradle("8.4", "jvmToolchain(21)"), '"java-version":"21\\n17"'],
  [gradle("8.14.3"), '"java-version":"21"'],
  [gradle("9.1.0", "jvmToolchain(11)"), '"java-version":"17"'],
  [engines({ name: "pnpm", version: "^11.19.0" }), 'pnpm/action-setup@v6","with":{}'],
  [engines([{ name: "pnpm" }]), '{"version":"10"}'],
  [{ "package.json": "{}", "pnpm-lock.yaml": "---\nlockfileVersion: '9.0'\n" }, '{"version":"11"}'],
])("%j asks for a version that a runner has, and that works", (files, step) => {
  expect(JSON.stringify(detected(files).steps)).toContain(step);
});

describe("the checks of the project's CI", () => {
  const ci = (steps, on = "pull_request", job = {}) => ({
    ".github/workflows/ci.yml": JSON.stringify({
      on,
      jobs: { a: { ...job, steps: steps.map((step) => (typeof step === "string" ? { run: step } : step)) } },
    }),
  });
  const scripts = {
    test: "ava",
    lint: "eslint",
    format: "prettier --check .",
    fix: "prettier -w .",
    i18n: "x",
    deploy: "y",
  };
  const app = { "package.json": packageJson(scripts, { devDependencies: { typescript: "5" } }) };
  const usual = "npm run lint && npm test";

  test.each([
    [app, ci(["npm ci", "npm run lint\nnpm run format && npm test"]), `${usual} && npm run format`],
    [
      app,
      ci(["npm run i18n -- --strict", "npx tsc --noEmit"]),
      `${usual} && npm run i18n -- --strict && npx tsc --noEmit`,
    ],
    [app, ci(["npm run fix", "npm run deploy", "npm run format || true", "npx stylelint ."]), usual],
    [
      app,
      ci([
        { run: "npm run format", "continue-on-error": true },
        { run: "npm run i18n", env: { A: "${{ secrets.A }}" } },
      ]),
      usual,
    ],
    [app, ci(["npm run i18n", "npm run format"], { push: { branches: ["main"] } }), `${usual} && npm run format`],
    [app, ci(["npm run format"], { push: { tags: ["v*"] } }), usual],
    [{ ...app, "tools/check-docs.sh": "" }, ci(["sh tools/check-docs.sh"]), `${usual} && sh tools/check-docs.sh`],
    [
      { "web/package.json": app["package.json"] },
      ci(["npm run format"], "push", { defaults: { run: { "working-directory": "./web" } } }),
      `(cd web && ${usual} && npm run format)`,
    ],
    [
      PROJECTS.Cargo,
      ci(["cargo fmt --all -- --check", "cargo clippy -- -D warnings", "cargo test"]),
      "cargo test --locked && cargo fmt --all -- --check && cargo clippy -- -D warnings",
    ],
    [
      PROJECTS.Go,
      ci(["go vet ./...", 'test -z "$(gofmt -l .)"']),
      'go test ./... && go vet ./... && test -z "$(gofmt -l .)"',
    ],
    [
      PROJECTS.uv,
      ci(["uv run ruff format", "uvx ruff check ."]),
      "uv run --locked python -m pytest && uv run --locked --with ruff ruff check .",
    ],
    [
      { ...PROJECTS.pip, "requirements-dev.txt": "pytest\nmypy" },
      ci(["mypy src", "flake8"]),
      ".venv/bin/python -m pytest && .venv/bin/mypy src",
    ],
    [
      { Gemfile: 'gem "rspec"\ngem "rubocop"' },
      ci(["bin/rubocop -f github"]),
      "bundle exec rspec && bundle exec rubocop -f github",
    ],
    [PROJECTS.Maven, ci(["mvn -B spotless:check verify"]), "mvn -B verify && mvn -B spotless:check"],
    [
      { Makefile: "test:\n\tx\nlint:\n\ty\nfmt:\n\tgofmt -w .\n" },
      ci(["make fmt lint test"]),
      "make test && make lint",
    ],
  ])("are part of verify, case %#", (files, workflow, verify) => {
    expect(detected({ ...files, ...workflow }).verify).toBe(verify);
  });

  const workspace = {
    "package.json": packageJson({ lint: "eslint .", test: "node --test" }, { workspaces: ["packages/*"] }),
    "packages/web/package.json": packageJson({ lint: "stylelint .", fmt: "prettier --write .", test: "node --test" }),
  };

  test.each([
    "npm run lint --workspaces --if-present",
    "npm run lint -w packages/web",
    "npm --workspace=web run lint",
    "pnpm -r lint",
    "pnpm --filter web --filter api run lint",
    "yarn workspace web lint",
    "yarn workspaces foreach -A run lint",
  ])("include %s, which checks the packages of a workspace", (command) => {
    expect(detected({ ...workspace, ...ci([command]) }).verify).toBe(`npm run lint && npm test && ${command}`);
  });

  test("are not run twice where a script of the top runs them", () => {
    const top = packageJson({ lint: "pnpm -r lint", test: "node --test" }, { workspaces: ["packages/*"] });
    expect(detected({ ...workspace, "package.json": top, ...ci(["pnpm -r lint"]) }).verify).toBe(
      "npm run lint && npm test",
    );
  });

  test.each(["pnpm -r fmt", "pnpm -r --filter [main] lint", "npm run test:e2e", "pre-commit run --all-files"])(
    "leave %s out, and name it",
    (command) => {
      expect(detected({ ...workspace, ...ci([command]) })).toMatchObject({
        verify: "npm run lint && npm test",
        said: expect.stringContaining(`Your CI also runs "${command}".`),
      });
    },
  );

  test("are named if verify cannot run them", () => {
    const { said } = detected({ ...PROJECTS.Go, ...ci(["go install example.com/lint@latest", "golangci-lint run"]) });
    expect(said).toContain('Your CI also runs "golangci-lint run".');
  });
});

describe("a test report", () => {
  const npm = (test, more?) => ({ "package.json": packageJson({ test }, more) });
  const workspace = (scripts, test) => ({
    "package.json": packageJson(scripts, { workspaces: ["packages/*"] }),
    "packages/a/package.json": packageJson({ test }),
  });
  const JAVA_TEST = { "src/test/java/ATest.java": "" };

  test.each([
    [
      npm("tsc && node --import tsx --test a.ts"),
      'destination=.arial/node-test.xml" npm test',
      [".arial/node-test.xml"],
    ],
    [
      { ...npm("vitest run"), "pnpm-lock.yaml": "" },
      "pnpm test --reporter=default --reporter=junit",
      [".arial/vitest.xml"],
    ],
    [npm("jest", { devDependencies: { "jest-junit": "1" } }), "npm test -- --reporters=default", [".arial/jest.xml"]],
    [
      { "package.json": packageJson({ test: "npm run unit && tsc", unit: "node --test" }) },
      "junit",
      [".arial/node-test.xml"],
    ],
    [workspace({}, "vitest run"), "--if-present -- --reporter=default", ["**/vitest.xml"]],
    [
      workspace({ test: "npm test --workspaces" }, "node --test"),
      'destination=node-test.xml" npm test',
      ["**/node-test.xml"],
    ],
    [PROJECTS.uv, "--junitxml=.arial/pytest.xml", [".arial/pytest.xml"]],
    [
      PROJECTS.folders,
      "-json > ../.arial/api-go-test.jsonl)",
      [".arial/web-app-node-test.xml", ".arial/api-go-test.jsonl"],
    ],
    [{ ...PROJECTS.Maven, ...JAVA_TEST }, "mvn -B verify", ["**/target/*-reports/TEST-*.xml"]],
    [{ ...PROJECTS.Gradle, ...JAVA_TEST }, "check", ["**/build/test-results/**/*.xml"]],
  ])("is set up, case %#", (files, part, testReports) => {
    expect(detected(files)).toMatchObject({ whole: expect.stringContaining(part), testReports });
  });

  test.each([
    [npm("jest"), "add jest-junit"],
    [npm("node --test a.js && node --test b.js"), "have them write JUnit XML"],
    [npm("node --test --test-reporter=dot"), "have them write JUnit XML"],
    [npm("vitest run && eslint ."), "have them write JUnit XML"],
    [PROJECTS.Cargo, "cargo nextest run"],
    [PROJECTS.Maven, "have them write JUnit XML"],
  ])("is explained, case %#", (files, advice) => {
    expect(detected(files)).toMatchObject({ said: expect.stringContaining(advice), testReports: [] });
  });
});
