import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";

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
