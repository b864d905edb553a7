// Real package managers in the sandbox, installed and configured as a runner has them.
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { TOP } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { writeFiles } from "../support/sandpit.js";
import { useTools } from "../support/toolchains.js";

const confined = (project, agent, flags, env) =>
  project.arial(["run", "--json", "--sandbox", "on", "--agent-command", agent, ...flags], { env });

function writePrograms(folder, programs) {
  writeFiles(folder, programs);
  for (const path of Object.keys(programs)) chmodSync(join(folder, path), 0o755);
}

function link(path, target) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}

test("programs that are installed in a cache run, and the rest of the cache is the child's own", async () => {
  const project = createProject({
    ...specs({ a: "" }),
    ".gitignore": "node_modules\n",
    "package.json": JSON.stringify({ dependencies: { dep: "file:dep" }, scripts: { test: "node -r dep -e 0" } }),
    "dep/package.json": '{"name":"dep","version":"1.0.0"}',
    "dep/index.js": "",
  });
  const { home } = project;
  useTools(project, "npm");
  // As `pnpm self-update` leaves it.
  const pnpmHome = join(home, "setup-pnpm/node_modules/.bin");
  const packageIn = (name) => join(pnpmHome, `store/v11/links/@/${name}/1/hash/node_modules/${name}`);
  cpSync(join(TOP, "node_modules/pnpm"), packageIn("pnpm"), { recursive: true });
  link(join(pnpmHome, "global/v11/a/node_modules/pnpm"), packageIn("pnpm"));
  writeFiles(packageIn("helper"), { "index.js": "console.log('helped')" });
  writePrograms(packageIn("tool"), { "cli.js": "#!/usr/bin/env node\nrequire('helper')" });
  link(join(packageIn("tool"), "../helper"), packageIn("helper"));
  link(join(pnpmHome, "bin/tool"), join(packageIn("tool"), "cli.js"));
  writeFiles(home, { ".cache/maker/1/data": "made\n", ".cache/maker/private": "", ".ssh/bin/key": "" });
  writePrograms(home, {
    ".cache/maker/1/bin/maker": '#!/bin/sh\ncat "$(dirname "$0")/../data"',
    "setup-pnpm/node_modules/.bin/bin/maker": '#!/bin/sh\n# ~/.ssh/bin/key\nexec "$HOME/.cache/maker/1/bin/maker"',
    "setup-pnpm/node_modules/.bin/bin/pnpm":
      '#!/bin/sh\nbasedir=$(dirname "$0")\nexec node "$basedir"/"../global/v11/a/node_modules/pnpm/bin/pnpm.cjs" "$@"',
  });

  const agent = "set -e; touch ~/.cache/maker/new; (tool; maker; ls ~/.cache/maker; ! ls ~/.ssh/bin/key) > seen";
  const flags = ["--setup", "pnpm install --no-lockfile", "--verify", "pnpm test"];
  const env = { PNPM_HOME: pnpmHome, PATH: `${pnpmHome}/bin:${project.env.PATH}` };
  const { by } = await confined(project, agent, flags, env);

  expect([by.a.error, project.read("seen")]).toEqual([null, "helped\nmade\n1\nnew\n"]);
  expect([readdirSync(join(pnpmHome, "store")), existsSync(join(home, ".cache/maker/new"))]).toEqual([["v11"], false]);
});

test.each([
  ["the checkout, by Bundler's config", 'bundle config set --global path "$PWD/vendor/bundle"', () => ({})],
  ["the checkout, by a variable", "true", ({ root }) => ({ BUNDLE_PATH: `${root}/vendor/bundle` })],
  ["the user's gems", "true", ({ home }) => ({ GEM_HOME: `${home}/gems` })],
])("a spec adds a gem to those that are installed in %s", async (_, configure, variables) => {
  const gem = (name) => ({
    [`${name}/${name}.gemspec`]: `Gem::Specification.new("${name}", "1.0") { |s| s.summary = "x"; s.authors = ["x"]; s.files = ["lib/${name}.rb"] }`,
    [`${name}/lib/${name}.rb`]: "",
  });
  const project = createProject({ ...specs({ a: "" }), ".gitignore": "vendor/bundle\n", Gemfile: 'gem "older"\n' });
  writeFiles(project.top, { ...gem("older"), ...gem("newer") });
  const env = variables(project);
  // No registry is here. The gem to add comes with the repository, and the other is nowhere but where it is installed.
  const prepare = `set -e; mkdir -p vendor/cache new; top=$PWD
    for name in older newer; do (cd ../$name; gem build -q -o $top/new/$name-1.0.gem); done
    mv new/older* vendor/cache; ${configure}; bundle install --local; rm -r vendor/cache`;
  const prepared = await project.spawn("sh", ["-c", prepare], { cwd: project.root, env }).exited;
  expect(prepared.code, prepared.stderr).toBe(0);
  project.commit();

  const agent = `set -e; mkdir -p vendor; mv new vendor/cache; echo 'gem "newer"' >> Gemfile; bundle install --local --no-cache`;
  const verify = `bundle exec ruby -e 'require "older"; require "newer"'`;
  const { by } = await confined(
    project,
    agent,
    ["--setup", "bundle install --local --no-cache", "--verify", verify],
    env,
  );

  expect([by.a.error, project.read("Gemfile.lock")]).toEqual([null, expect.stringContaining("newer (1.0)")]);
  const installed = readdirSync(env.GEM_HOME ?? join(project.root, "vendor/bundle"), { recursive: true }).join();
  expect([installed.includes("older"), installed.includes("newer")]).toEqual([true, false]);
});
