import { cpSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";

test("a required filter finds its key in the git folder, for Arial and for the agent", async () => {
  const project = createProject(specs({ a: "" }));
  project.write({ ".git/cipher/key": "n-za-m" });
  const cipher = 'key=$(cat "$(git rev-parse --git-dir)/cipher/key") && tr a-z "$key"';
  for (const [key, value] of Object.entries({ clean: cipher, smudge: cipher, required: "true" }))
    project.git("config", `filter.cipher.${key}`, value);
  project.commit({ ".gitattributes": "*.secret filter=cipher\n", "old.secret": "plain\n" });
  const { code, stderr } = await project.run("cp old.secret new.secret && git add new.secret && git commit -qm new", [
    "--verify",
    "grep plain new.secret",
  ]);
  expect([code, project.git("show", "main:new.secret")], stderr).toEqual([0, "cynva"]);
});

test("a blobless, sparse clone works without its remote, and loses no file that it lacks", async () => {
  const project = createProject({
    ...specs({ a: "", b: "", c: "needs: a" }),
    "far/file": "far",
    "near/file": "near\n",
  });
  project.git("config", "uploadpack.allowFilter", "true");
  project.git("clone", "--quiet", "--filter=blob:none", "--sparse", `file://${project.root}`, "../place");
  const git = (...args) => project.git("-C", "../place", ...args);
  git("sparse-checkout", "set", "specs", "near");
  git("remote", "set-url", "origin", `file://${project.top}/nowhere`);
  const { code, stderr, report } = await project.run(
    'test -z "$(git status --porcelain)" && cp near/file near/$ID && if [ $ID = b ]; then git add -A && git commit -qm b; fi && if [ $ID = c ]; then mkdir far && echo c > far/c; fi',
    ["--verify", "test -e near/file", "--setup", "true"],
    { cwd: join(project.top, "place") },
  );
  expect(code, stderr).toBe(0);
  expect(git("diff", "--name-only", "--no-renames", "HEAD~3", "HEAD", "--", ":!.arial")).toBe(
    "far/c\nnear/a\nnear/b\nnear/c",
  );
  expect(report.warnings).toEqual([expect.stringContaining("cannot fetch 1 file (far/file)")]);
});

test("a crashed run's work is found whatever `worktrees` is by then, and a copy of the repository leaves it alone", async () => {
  const project = createProject(specs({ a: "" }));
  const refused = await project.run(undefined, ["--worktrees", "README.md/x"]);
  expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining("where no folder can be made")]);

  const script = "echo half > a.txt; git add a.txt; git commit -qm half; echo more >> a.txt; sign busy; sleep 100";
  const run = project.start(["run", "--worktrees", "~/trees", ...project.agent(script)]);
  await until(() => project.signed("busy"));
  run.child.kill("SIGKILL");
  await run.exited;
  cpSync(project.root, `${project.root}-copy`, { recursive: true });
  expect((await project.arial(["cleanup"], { cwd: `${project.root}-copy` })).stdout).toBe("Nothing to clean up.\n");
  renameSync(project.root, `${project.root}-moved`);
  expect((await project.run("echo rest >> a.txt", [], { cwd: `${project.root}-moved` })).code).toBe(0);
  expect(project.read("../repo-moved/a.txt")).toBe("half\nmore\nrest\n");
});

test("what Git LFS stores for the agent reaches the repository's own store", async () => {
  const project = createProject(specs({ a: "" }));
  const script = `oid=$(echo big | sha256sum | cut -c-64); echo $oid > pointer
    store=$(git rev-parse --git-common-dir)/lfs/objects/xx/yy; mkdir -p $store; echo big > $store/$oid`;
  await project.run(script);
  const oid = project.read("pointer").trim();
  expect(project.read(`.git/lfs/objects/${oid.slice(0, 2)}/${oid.slice(2, 4)}/${oid}`)).toBe("big\n");
});
