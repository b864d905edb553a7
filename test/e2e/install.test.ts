import { cpSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { TOP } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";

const NPM = process.env.npm_execpath ?? join(dirname(process.execPath), "npm");

test.each(["npm pack", "a git URL"])("npm install -g from %s gives an arial that runs the main job", async (source) => {
  const project = createProject(specs({ a: "" }));
  const checkout = join(project.top, "arial");
  for (const name of ["package.json", "package-lock.json", "dist"])
    cpSync(join(TOP, name), join(checkout, name), { recursive: true });
  async function npm(...args) {
    // Nothing is there to download: all is bundled.
    const flags = ["--offline", "--registry=http://127.0.0.1:9", "--no-update-notifier"];
    const { code, stderr } = await project.spawn(process.execPath, [NPM, ...args, ...flags]).exited;
    expect(code, stderr).toBe(0);
  }

  if (source === "npm pack") await npm("pack", checkout);
  else for (const args of [["init"], ["add", "--all"], ["commit", "-m", "arial"]]) project.git("-C", checkout, ...args);
  const tarball = readdirSync(project.top).find((name) => name.endsWith(".tgz"));
  await npm("install", "--global", "--prefix", "global", tarball ? `./${tarball}` : `git+file://${checkout}`);
  project.write({ "../arial": null });

  const { code } = await project.spawn(join(project.top, "global/bin/arial"), ["run", ...project.agent()], {
    cwd: project.root,
  }).exited;
  expect([code, project.landed()]).toEqual([0, ["a"]]);
});

test("the demo runs with no install, and meets a conflict and a repair", async () => {
  const project = createProject();
  for (const name of ["scripts", "examples", "dist"])
    cpSync(join(TOP, name), join(project.root, name), { recursive: true });
  const { code, stdout } = await project.spawn(process.execPath, [join(project.root, "scripts/demo.mjs")]).exited;
  expect(code, stdout).toBe(0);
  expect(stdout).toMatch(
    /is a script[\s\S]*conflict in src\/index\.js[\s\S]*repairing[\s\S]*Done: 3 workstreams[\s\S]*pass 5/,
  );
});
