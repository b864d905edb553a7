import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { problemSchema } from "../src/common/problem.js";
import { VERSION } from "../src/common/version.js";
import { SETTING_NAMES } from "../src/settings/definitions.js";
import { TOP } from "./support/paths.js";
import { createProject } from "./support/project.js";

const read = (path) => readFileSync(join(TOP, path), "utf8");
const PAGES = [
  "README.md",
  ...readdirSync(join(TOP, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

test("each setting is a flag, and each other flag is in the manual", async () => {
  const project = createProject();
  const commands = (await project.arial(["--help"])).stdout
    .split("Commands:")[1]
    .split("\n\n")[0]
    .match(/(?<=^ {2})(?!help)\w+/gm);
  const helps = await Promise.all(commands.map((name) => project.arial([name, "--help"])));
  const flags = Object.fromEntries(
    commands.map((name, index) => [name, helps[index].stdout.match(/(?<=^ {2}(-\w, )?--)[\w-]+/gm)]),
  );
  for (const name of ["plan", "run"]) expect(flags[name]).toEqual(expect.arrayContaining(SETTING_NAMES));
  const manual = PAGES.map(read).join();
  const own = Object.values(flags)
    .flat()
    .filter((flag) => !SETTING_NAMES.includes(flag));
  expect(own.filter((flag) => !manual.includes(`--${flag}`))).toEqual([]);
});

test("each error code is explained", () => {
  expect(problemSchema.shape.code.options.filter((code) => !read("docs/cli.md").includes(`\n| \`${code}\` |`))).toEqual(
    [],
  );
});

test("each link between pages leads somewhere, and the README lists each page", () => {
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, to]) => join(dirname(page), to)),
  );
  expect(links.filter((path) => !existsSync(join(TOP, path)))).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

test("the CLI has the package's version", () => expect(VERSION).toBe(JSON.parse(read("package.json")).version));
