import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Parser } from "commonmark";
import { expect, test } from "vitest";
import { attentionSchema } from "../src/common/attention.js";
import { problemSchema, statusAfter } from "../src/common/problem.js";
import { VERSION } from "../src/common/version.js";
import { SETTING_NAMES } from "../src/settings/definitions.js";
import { loadSettings } from "../src/settings/load.js";
import { TOP } from "./support/paths.js";
import { createProject } from "./support/project.js";

const read = (path) => readFileSync(join(TOP, path), "utf8");
const DOCS = readdirSync(join(TOP, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const PAGES = ["README.md", "CONTRIBUTING.md", ...DOCS];
const MANUAL = PAGES.map(read).join("\n");
const PACKAGE = JSON.parse(read("package.json"));

function nodesIn(root, ...types) {
  const nodes = [];
  const walker = root.walker();
  for (let step = walker.next(); step; step = walker.next())
    if (step.entering && types.includes(step.node.type)) nodes.push(step.node);
  return nodes;
}
const nodesOf = (page, ...types) => nodesIn(new Parser().parse(read(page)), ...types);

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  nodesOf(page, "heading").map((heading) =>
    nodesIn(heading, "text", "code")
      .map(({ literal }) => literal)
      .join("")
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test("each link leads to a file and a heading that exist", () => {
  const broken = PAGES.flatMap((page) =>
    nodesOf(page, "link", "image").flatMap(({ destination }) => {
      if (/^https?:/.test(destination)) return [];
      const [path, anchor] = decodeURI(destination).split("#");
      const file = path ? join(dirname(page), path) : page;
      const exists = existsSync(join(TOP, file)) && (!anchor || anchorsOf(file).includes(anchor));
      return exists ? [] : `${page}: ${destination}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("the README lists each page", () => {
  expect(DOCS.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

test("each setting is a flag, and each command and other flag is in the manual", async () => {
  const project = createProject();
  const commands = (await project.arial(["--help"])).stdout
    .split("Commands:")[1]
    .split("\n\n")[0]
    .match(/(?<=^ {2})(?!help)\w+/gm);
  expect(commands.filter((name) => !new RegExp(`^\\| \\[?\`${name}\\b`, "m").test(read("docs/commands.md")))).toEqual(
    [],
  );
  const helps = await Promise.all(commands.map((name) => project.arial([name, "--help"])));
  const flags = Object.fromEntries(
    commands.map((name, index) => [name, helps[index].stdout.match(/(?<=^ {2}(-\w, )?--)[\w-]+/gm)]),
  );
  for (const name of ["plan", "run"]) expect(flags[name]).toEqual(expect.arrayContaining(SETTING_NAMES));
  const own = Object.values(flags)
    .flat()
    .filter((flag) => !SETTING_NAMES.includes(flag));
  expect(own.filter((flag) => !MANUAL.includes(`--${flag}`))).toEqual([]);
});

test("troubleshooting has each error code with its status, and no other", () => {
  const rows = [...read("docs/troubleshooting.md").matchAll(/^\| `([a-z-]+)` \| (failed|paused|pending) \|/gm)];
  expect(Object.fromEntries(rows.map(([, code, status]) => [code, status]))).toEqual(
    Object.fromEntries(problemSchema.shape.code.options.map((code) => [code, statusAfter({ code, message: "" })])),
  );
});

test("each attention code is explained", () => {
  expect(attentionSchema.shape.code.options.filter((code) => !MANUAL.includes(`\n| \`${code}\` |`))).toEqual([]);
});

test("each field of the report, and of a workstream in it, is explained", () => {
  const { properties } = JSON.parse(read("report.schema.json"));
  const fields = Object.keys({ ...properties, ...properties.workstreams.items.properties });
  const section = read("docs/commands.md").split("## The report")[1];
  expect(fields.filter((name) => !section.includes(`\`${name}\``))).toEqual([]);
});

test("each config that the manual shows is valid", () => {
  const project = createProject();
  const isWorkflow = /^(on:|jobs:|- )/m;
  const configs = PAGES.flatMap((page) => nodesOf(page, "code_block"))
    .filter(({ info, literal }) => info === "yaml" && !isWorkflow.test(literal))
    .map(({ literal }) => literal);
  expect(configs).not.toEqual([]);
  for (const config of configs) {
    project.write({ ".arial/config.yml": config });
    expect(loadSettings(project.root, { given: {}, nameOf: String }), config).toMatchObject({ ok: true });
  }
});

test("each page that a message, a comment or an example names exists", () => {
  const files = ["src", "examples/workflows"].flatMap((folder) =>
    readdirSync(join(TOP, folder), { recursive: true })
      .filter((path) => /\.(ts|yml)$/.test(path))
      .map((path) => join(folder, path)),
  );
  const named = [...files, "action.yml"].flatMap((file) => read(file).match(/\bdocs\/[a-z-]+\.md/g) ?? []);
  expect(named).not.toEqual([]);
  expect(named.filter((page) => !DOCS.includes(page))).toEqual([]);
});

test("the scripts and source files that the manual names exist", () => {
  const scripts = ["README.md", "CONTRIBUTING.md", "docs/performance.md"].flatMap((page) =>
    read(page).match(/(?<=npm run )[\w:-]+/g),
  );
  expect(scripts.filter((name) => !(name in PACKAGE.scripts))).toEqual([]);
  const source = readdirSync(join(TOP, "src"), { recursive: true }).flatMap((path) => [`/${path}`, `/${path}/`]);
  const named = ["docs/architecture.md", "CONTRIBUTING.md"].flatMap((page) =>
    read(page).match(/(?<=`(src\/)?)(?!(src|dist)\/)[\w/-]+(\.ts|\/)(?=`)/g),
  );
  expect(named.filter((name) => !source.some((path) => path.endsWith(`/${name}`)))).toEqual([]);
});

test("the CLI has the package's version", () => expect(VERSION).toBe(PACKAGE.version));
