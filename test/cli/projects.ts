// Small projects of each kind, as their files.

export const packageJson = (scripts, more = {}) => `${JSON.stringify({ name: "app", scripts, ...more }, null, 2)}\n`;
const TEST = packageJson({ test: "node --test" });
const PYTEST = { "tests/test_a.py": "def test_a(): pass\n" };

export const PROJECTS = {
  npm: { "package.json": TEST, "package-lock.json": "{}", ".nvmrc": "22\n" },
  pnpm: { "package.json": packageJson({ test: "jest" }, { packageManager: "pnpm@10.1.0" }), "pnpm-lock.yaml": "" },
  "Yarn 1": { "package.json": packageJson({ test: "jest" }, { engines: { node: "20" } }), "yarn.lock": "" },
  "Yarn 4": { "package.json": packageJson({ test: "jest" }, { packageManager: "yarn@4.9.1" }), "yarn.lock": "" },
  Bun: { "package.json": packageJson({ test: "bun test --coverage" }), "bun.lock": "" },
  uv: {
    "pyproject.toml": '[project]\nname = "a"\n[dependency-groups]\ndev = ["pytest>=8"]\n',
    "uv.lock": "",
    ...PYTEST,
  },
  Poetry: {
    "pyproject.toml":
      '[tool.poetry.dependencies]\npython = "^3.11"\n[tool.poetry.group.test.dependencies]\npytest = "^8"\n',
    "poetry.lock": "",
    ...PYTEST,
  },
  pip: { "requirements.txt": "flask\n", "requirements-dev.txt": "pytest==8\n", ".python-version": "3.12\n", ...PYTEST },
  Go: { "go.mod": "module a\n\ngo 1.22\n", "go.sum": "" },
  Cargo: { "Cargo.toml": '[package]\nname = "a"\n', "Cargo.lock": "", "rust-toolchain.toml": "" },
  Maven: { "pom.xml": "<project><maven.compiler.release>17</maven.compiler.release></project>" },
  Gradle: { "build.gradle.kts": "kotlin { jvmToolchain(21) }", gradlew: "" },
  Bundler: { Gemfile: 'ruby "3.3.1"\ngem "rspec"\n', "Gemfile.lock": "" },
  Makefile: { Makefile: "install:\n\tcp a /usr/bin\ndeps:\n\t./fetch\n.PHONY: test\ntest: all\n\t./t\n" },
  folders: {
    "web app/package.json": TEST,
    "web app/pnpm-lock.yaml": "lockfileVersion: '6.0'",
    "api/go.mod": "module a\n",
  },
};
