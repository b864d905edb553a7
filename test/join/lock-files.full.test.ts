import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { writeFiles } from "../support/sandpit.js";
import { useTools } from "../support/toolchains.js";

const IDS = ["a", "b"];
const eachId = (files) => Object.assign({}, ...IDS.map(files));
const manifest = (name) => `${JSON.stringify({ name, version: "1.0.0", license: "MIT" }, null, 2)}\n`;
const NODE_FILES = {
  "package.json": manifest("app"),
  ...eachId((id) => ({ [`libs/${id}/package.json`]: manifest(id) })),
};
const pyproject = (name) =>
  `[project]\nname = "${name}"\nversion = "1.0.0"\nrequires-python = ">=3.8"\ndependencies = []\n`;
const crate = (name, folder = "") => ({
  [`${folder}Cargo.toml`]: `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "2021"\n\n[dependencies]\n`,
  [`${folder}src/lib.rs`]: "",
});

/** Go keeps sums only of what it downloads, so its modules are served from a folder. */
function serveGoModules(project) {
  for (const id of IDS) {
    const [name, versions] = [`example.com/${id}`, join(project.top, `proxy/example.com/${id}/@v`)];
    mkdirSync(versions, { recursive: true });
    writeFiles(versions, { list: "v1.0.0\n", "v1.0.0.mod": `module ${name}\n`, "v1.0.0.info": '{"Version":"v1.0.0"}' });
    project.git("archive", `--prefix=${name}@v1.0.0/`, "-o", join(versions, "v1.0.0.zip"), `HEAD:the app/libs/${id}`);
  }
  Object.assign(project.env, { GOPROXY: `file://${project.top}/proxy`, GOSUMDB: "off", GOFLAGS: "-modcacherw" });
}

/** `check` is the tool's own word on whether the lock file fits the manifest. */
const TOOLS = {
  npm: {
    files: NODE_FILES,
    lock: "package-lock.json",
    add: "npm install --package-lock-only ./libs/$ID",
    check: "npm ci",
  },
  pnpm: {
    files: NODE_FILES,
    lock: "pnpm-lock.yaml",
    add: "pnpm add --lockfile-only ./libs/$ID",
    check: "pnpm install --frozen-lockfile",
  },
  yarn: {
    files: NODE_FILES,
    lock: "yarn.lock",
    add: "yarn add file:./libs/$ID",
    check: "yarn install --frozen-lockfile",
  },
  uv: {
    files: {
      "pyproject.toml": pyproject("app"),
      ...eachId((id) => ({ [`libs/${id}/pyproject.toml`]: pyproject(id) })),
    },
    lock: "uv.lock",
    add: "uv add --no-sync --no-workspace ./libs/$ID",
    check: "uv lock --check",
  },
  cargo: {
    files: { ...crate("app"), ...eachId((id) => crate(id, `libs/${id}/`)) },
    lock: "Cargo.lock",
    add: "cargo add --path libs/$ID && cargo update --workspace",
    check: "cargo metadata --locked",
  },
  go: {
    files: {
      "go.mod": "module example.com/app\n\ngo 1.21\n",
      "app.go": "package app\n",
      ...eachId((id) => ({
        [`libs/${id}/go.mod`]: `module example.com/${id}\n`,
        [`libs/${id}/lib.go`]: `package ${id}\n`,
      })),
    },
    prepare: serveGoModules,
    lock: "go.sum",
    add: `printf 'package app\\n\\nimport _ "example.com/%s"\\n' $ID > $ID.go && go mod tidy`,
    check: "go mod tidy -diff",
  },
};

const together = "sign $ID; await a; await b";
const inFolder = (files) => Object.fromEntries(Object.entries(files).map(([path, text]) => [`the app/${path}`, text]));

test.each(Object.keys(TOOLS))("two specs that each add a dependency with %s take two calls", async (name) => {
  const { files, prepare, lock, add, check } = TOOLS[name];
  const project = createProject({ ...specs({ a: "", b: "" }), ...inFolder(files), ".gitignore": "node_modules\n" });
  useTools(project, name);
  prepare?.(project);
  const { code, report } = await project.run(`${together}; [ $ARIAL_TASK = implement ] && cd 'the app' && ${add}`, [
    "--verify",
    `cd 'the app' && ${check}`,
  ]);
  expect([code, project.calls().sort()]).toEqual([0, ["a implement", "b implement"]]);
  expect(report.workstreams.flatMap(({ joined }) => joined)).toContain(`the app/${lock}`);
  for (const id of IDS)
    expect(project.read(`the app/${lock}`)).toMatch(new RegExp(`libs/${id}|com/${id} |name = "${id}"`));
});

test("a lock file whose tool is missing, or unknown, goes to the agent", async () => {
  const project = createProject({ ...specs({ a: "", b: "", c: "" }), "uv.lock": "", "Gemfile.lock": "" });
  const script = `case $ID-$ARIAL_TASK in
    *-resolve) sed -i '/^[<=>]/d' *.lock;;
    a-*) await b; await c; echo 'a = 1' | tee uv.lock > Gemfile.lock;;
    b-*) sign b; landed a; echo 'b = 1' > uv.lock;;
    c-*) sign c; landed a; echo 'c = 1' > Gemfile.lock;;
  esac`;
  const { code, by } = await project.run(script, ["--verify", "true"]);
  expect([code, by.b.resolved, by.c.resolved]).toEqual([0, ["uv.lock"], ["Gemfile.lock"]]);
  expect(by.b.notes.join()).toContain("Making uv.lock again");
});
