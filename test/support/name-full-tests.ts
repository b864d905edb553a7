import { readdirSync } from "node:fs";
import { join } from "node:path";
import { TOP } from "./paths.js";

const SUFFIX = ".full.test.ts";

/** What this returns runs after the tests, and names those that were not among them. */
export const setup = (project) => () => {
  if (project.vitest.projects.length > 1) return;
  const names = readdirSync(join(TOP, "test"), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap((folder) => readdirSync(join(TOP, "test", folder.name)).map((file) => `${folder.name}/${file}`))
    .filter((path) => path.endsWith(SUFFIX))
    .map((path) => path.slice(0, -SUFFIX.length));
  console.log(`These tests need more than Node and git, or more time. "npm run test:full" runs them:
  ${[...names, "and the contract of the real agent CLIs."].join(", ")}`);
};
