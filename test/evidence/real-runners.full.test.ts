// From `init`, through two specs, to a person's commit that skips a test: with the real test runners.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageJson } from "../cli/projects.js";
import { NODES, TOP } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { useTools } from "../support/toolchains.js";

// `work` gives a spec's code and its test. Each test has the name of the others, where the language allows that.

const javascript = (runner) => (id) => ({
  [`${id}.js`]: `export const ${id} = 1;\n`,
  [`test/${id}.test.js`]: `import { test } from "${runner}";\nimport { ${id} } from "../${id}.js";\n\ntest("works", () => {\n  if (${id} !== 1) throw new Error();\n});\n`,
});
const nodeTest = (node) => ({
  node,
  tools: ["npm"],
  files: { "package.json": packageJson({ test: "node --test" }, { type: "module" }) },
  work: javascript("node:test"),
  skip: ["test(", "test.skip("],
  name: "works",
});

const RUNNERS = [
  ...NODES.map(([name, node]) => [`node:test on ${name}`, nodeTest(node)]),
  [
    "Vitest",
    {
      ...nodeTest(undefined),
      files: {
        "package.json": packageJson({ test: "vitest run" }, { type: "module" }),
        ".gitignore": "node_modules\n",
      },
      setup: `mkdir -p node_modules/.bin; ln -sfn '${TOP}/node_modules/vitest' node_modules/; ln -sf ../vitest/vitest.mjs node_modules/.bin/vitest`,
      work: javascript("vitest"),
    },
  ],
  [
    "pytest",
    {
      files: { "requirements.txt": "pytest\n", ".gitignore": "__pycache__\n.venv\n" },
      setup: "/usr/bin/python3 -m venv --without-pip --system-site-packages .venv",
      work: (id) => ({
        [`${id}.py`]: "value = 1\n",
        [`tests/test_${id}.py`]: `import pytest\nfrom ${id} import value\n\ndef test_works():\n    assert value == 1\n`,
      }),
      skip: ["def ", "@pytest.mark.skip\ndef "],
      name: "test_works",
    },
  ],
  [
    "Go",
    {
      tools: ["go"],
      files: { "go.mod": "module example.com/app\n\ngo 1.22\n" },
      work: (id) => ({
        [`${id}.go`]: `package app\n\nconst ${id} = 1\n`,
        [`${id}_test.go`]: `package app\n\nimport "testing"\n\nfunc Test_${id}(t *testing.T) {\n\tif ${id} != 1 {\n\t\tt.Fail()\n\t}\n}\n`,
      }),
      skip: ["\tif ", '\tt.Skip("slow")\n\tif '],
      name: "Test_cart",
    },
  ],
];

test.each(RUNNERS)(
  "%s: check names the spec whose test a person skips, and no other",
  async (_, { node, tools = [], files, setup = "true", work, skip, name }) => {
    const project = createProject({ ...files, ...work("old") });
    useTools(project, ...tools);
    if (node) {
      project.write({ "../bin/node": null });
      symlinkSync(node, join(project.bin, "node"));
    }
    const script = Object.entries(work("${ID}")).map(([path, text]) => `cat > ${path} <<END\n${text}END`);
    await project.arial(["init", ...project.agent(script.join("\n"))]);
    project.commit(specs({ cart: "", price: "" }));
    // Nothing can be downloaded here.
    const arial = (...args) => project.arial([...args, "--setup", setup]);
    expect((await arial("doctor")).stdout).toMatch(/ok +verify .* It ran 1 test\./);

    const { by, stderr } = await arial("run", "--json");
    expect([by.cart, by.price], stderr).toMatchObject([
      { status: "done", proof: "fails-without", tests: [name], attention: [] },
      { status: "done", tests: [expect.any(String)] },
    ]);
    expect(await arial("check")).toMatchObject({ code: 0, stdout: "2 specs: 2 hold.\n" });

    const [, [path, text]] = Object.entries(work("cart"));
    project.commit({ [path]: text.replace(...skip) }, "Skip a slow test");
    const commit = project.git("rev-parse", "HEAD");
    project.commit({ "notes.txt": "later\n" });
    const { code, report } = await arial("check", "--json");
    expect([code, report.specs]).toMatchObject([
      1,
      [
        { id: "cart", status: "broken", tests: [{ name, status: "skipped" }], commit },
        { id: "price", status: "holds" },
      ],
    ]);
    expect(project.git("status", "--porcelain")).toBe("");
  },
  240_000,
);
