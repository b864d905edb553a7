import { expect, test } from "vitest";
import { deletedUnasked } from "../../src/engine/screening/deletes-most.js";
import { createProject, specs } from "../support/project.js";

test("work that deletes most of the project gets attention", async () => {
  const project = createProject({ ...specs({ a: "" }), "src/a": "a", "src/b": "b", "src/c": "c", kept: "d" });
  const { by } = await project.run("rm -r src; : > README.md");
  expect(by.a.attention).toEqual([{ code: "deletes-most", message: expect.stringContaining("4 of the project's 5") }]);
});

test("so does work that leaves only stubs of them", async () => {
  const files = Object.fromEntries([..."abcdef"].map((name) => [`src/${name}`, "code();\n".repeat(30)]));
  const project = createProject({ ...specs({ a: "" }), ...files });
  const { by } = await project.run("for f in src/[a-e]; do echo '// TODO' > $f; done; echo 'more();' >> src/f");
  expect(by.a.attention).toEqual([{ code: "deletes-most", message: expect.stringContaining("5 of the project's 7") }]);
});

test.each([
  ["Add a flag to src.", [], 2],
  ["Remove `src/`, which nothing uses.", [], 0],
  ["Delete these:\n- ./src/a.js\n- docs", [], 1],
  ["Do not delete src.", [], 2],
  ["Remove the flag. It is in src.", [], 2],
  ["Port it.", ["lib/a.ts", "lib/b.ts"], 0],
])("of two deleted files, with the spec %j and the new files %j, %i are unasked", (text, added, count) => {
  const entry = (id) => ({ mode: "100644", id });
  const changes = [
    ...["src/a.js", "src/b.js"].map((path) => ({ path, before: entry(path) })),
    ...added.map((path) => ({ path, after: entry(path) })),
  ];
  expect(deletedUnasked(changes, text)).toHaveLength(count);
});
