import { expect, test } from "vitest";
import { readEvidence } from "../../src/git/history/evidence-trailers.js";
import { areNumbersUnique, sameNumberAs } from "../../src/join/numbers.js";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";

const specsFor = (ids) => specs(Object.fromEntries(ids.map((id) => [id, ""])));
/** Every agent starts from the first commit. */
const together = (ids) => `sign $ID; ${ids.map((id) => `await ${id};`).join(" ")}`;
const KEEP_BOTH = "sed -i '/^[<=>]/d'";
const tasksOf = (project) => project.calls().filter((call) => !call.endsWith("implement"));
const phases = (project) =>
  Object.fromEntries((project.state()?.workstreams ?? []).map(({ id, phase }) => [id, phase]));

test("specs that add to the same files take one call each, and the report names the joined paths", async () => {
  const ids = ["a", "b", "c", "d"];
  const project = createProject({ ...specsFor(ids), "index.js": "", "all.json": '{\n  "x": 1\n}\n' });
  const script = `${together(ids)}
    printf 'function %s() {\\n  return true;\\n}\\n' $ID >> index.js; chmod +x index.js
    printf '\\n## %s\\n\\nSee above.\\n' $ID >> README.md
    sed -i "s/\\"x\\": 1/&,\\n  \\"$ID\\": 1/" all.json`;
  const { code, by } = await project.run(script, ["--parallel", "4", "--verify", "node --check index.js"]);
  const order = project.landed();
  expect([code, tasksOf(project)]).toEqual([0, []]);
  expect(project.read("index.js")).toBe(order.map((id) => `function ${id}() {\n  return true;\n}\n`).join(""));
  expect(project.read("README.md")).toBe(`A project\n${order.map((id) => `\n## ${id}\n\nSee above.\n`).join("")}`);
  expect(Object.keys(JSON.parse(project.read("all.json")))).toEqual(["x", ...order]);
  expect(project.git("ls-tree", "main", "index.js")).toMatch(/^100755/);
  const all = ["README.md", "all.json", "index.js"];
  expect(order.map((id) => by[id].joined)).toEqual([[], all, all, all]);
  expect(order.flatMap((id) => by[id].attention)).toEqual([]);
});

test.each([
  ["there is no `verify`", {}, []],
  ["`join` is off", { ".arial/config.yml": "join: false\n" }, ["--verify", "true"]],
  ["the file has a merge driver that gives up", { ".gitattributes": "list merge=strict\n" }, ["--verify", "true"]],
  ["the join fails `verify`", {}, ["--verify", "echo too long; test $(wc -l < list) -le 1"]],
])("the agent gets the conflict where %s", async (name, files, flags) => {
  const project = createProject({ ...specsFor(["a", "b"]), list: "", ...files });
  project.git("config", "merge.strict.driver", "git merge-file %A %O %B");
  const script = `case $ID-$ARIAL_TASK in
    a-*) await b; echo a >> list;;
    *-implement) sign b; landed a; echo b >> list;;
    *) grep -q '^<<<<' list && echo a b > list;;
  esac`;
  const { by } = await project.run(script, flags);
  expect([tasksOf(project), project.read("list"), by.b.joined, by.b.resolved]).toEqual([
    ["b resolve"],
    "a b\n",
    [],
    ["list"],
  ]);
  expect(project.prompt("b", "resolve").includes("too long")).toBe(name.includes("fails"));
});

test("no agent resolves against a tip that is about to move", async () => {
  const project = createProject({ ...specsFor(["a", "b", "c"]), one: "0\n", two: "0\n" });
  const script = `case $ID-$ARIAL_TASK in
    a-*) await b; await c; echo a > one;;
    b-implement) sign b; await verifying; echo b | tee one > two;;
    c-*) sign c; await later; echo c > two;;
    *) ${KEEP_BOTH} one two;;
  esac`;
  const verify = "touch $MEET/verifying; until [ -e $MEET/go ]; do sleep 0.05; done";
  const running = project.run(script, ["--verify", verify]);
  await until(() => phases(project).b === "queued");
  project.sign("later");
  await until(() => phases(project).c === "queued");
  project.sign("go");
  await running;
  expect([tasksOf(project), project.read("one"), project.read("two")]).toEqual([["b resolve"], "a\nb\n", "c\nb\n"]);
});

test("the next stack is verified while the last is on its way to the target", async () => {
  const project = createProject({ ...specsFor(["a", "b"]), ".gitattributes": "a.txt filter=slow\n" });
  // Only the update of the checkout waits, and only b's verify can end that.
  const wait = `[ "$PWD" != '${project.root}' ] || { touch $MEET/pushing; timeout 60 sh -c 'until [ -e $MEET/verified ]; do sleep 0.05; done'; }`;
  project.git("config", "filter.slow.smudge", `${wait} && cat`);
  project.git("config", "filter.slow.clean", "cat");
  project.git("config", "filter.slow.required", "true");
  const { code } = await project.run("[ $ID = a ] || await pushing; echo $ID > $ID.txt", [
    "--verify",
    "[ ! -e b.txt ] || { test -e a.txt && touch $MEET/verified; }",
  ]);
  expect([code, project.landed(), project.signed("pushing")]).toEqual([0, ["a", "b"], true]);
});

test("work that took a number already taken goes back once; if it keeps the number it lands with attention", async () => {
  const ids = ["a", "b", "c", "stubborn", "free"];
  const project = createProject({ ...specsFor(ids), "db/0006_old.sql": "", "notes/1_x.md": "", "notes/1_y.md": "" });
  const script = `if [ $ARIAL_TASK = implement ]; then
      ${together(ids)} [ $ID = a ] || landed a; echo $ID > notes/2_$ID.md; [ $ID = free ] || echo $ID > db/0007_$ID.sql
    elif [ $ID != stubborn ]; then
      last=$(ls db | tail -1 | cut -c4); mv db/0007_$ID.sql db/000$((last + 1))_$ID.sql
    fi`;
  const { code, by } = await project.run(script, ["--parallel", "5"]);
  expect([code, tasksOf(project).sort()]).toEqual([0, ["b repair", "c repair", "stubborn repair"]]);
  expect(project.git("ls-files", "db").match(/\d+/g)).toEqual(["0006", "0007", "0007", "0008", "0009"]);
  expect(project.prompt("b", "repair")).toContain("db/0007_b.sql has the same number as 0007_a.sql");
  const message = "db/0007_stubborn.sql has the same number as 0007_a.sql.";
  expect(ids.map((id) => by[id].attention)).toEqual([[], [], [], [{ code: "same-number", message }], []]);
});

test.each([
  ["0007_b.sql", "7-a.sql", true],
  ["V1_2__b.sql", "V1_2__a.sql", true],
  ["adr-007-b.md", "ADR-007-a.md", true],
  ["20240105120000_b", "20240105120000_a", true],
  ["V1_2__b.sql", "V1_3__a.sql", false],
  ["0007_a.down.sql", "0007_a.up.sql", false],
  ["2024-01-05-b.md", "2024-01-05-a.md", false],
  ["2024-budget.md", "2024-report.md", false],
  ["s3_client.py", "s3_utils.py", false],
])("whether %s has the number of %s: %s", (name, other, clashes) => {
  expect([sameNumberAs(name, [other]) === other, areNumbersUnique([name, other])]).toEqual([clashes, !clashes]);
});

test("a JSON key that git would merge in twice stands once, or goes back if it has two values", async () => {
  const project = createProject({
    ...specsFor(["a", "same", "other"]),
    "all.json": '{\n"w": 0,\n"x": 0,\n"y": 0,\n"z": 0\n}\n',
  });
  const script = `case $ID-$ARIAL_TASK in
    a-*) await same; await other; sed -i '1a "new": 1,' all.json;;
    same-*) sign same; landed a; sed -i '3a "new": 1,' all.json;;
    other-implement) sign other; landed same; sed -i '4a "new": 2,' all.json;;
    *) sed -i 's/"new": 2/"newer": 2/' all.json;;
  esac`;
  const { by } = await project.run(script, ["--verify", "true"]);
  expect([tasksOf(project), by.same.joined]).toEqual([["other repair"], ["all.json"]]);
  expect(project.prompt("other", "repair")).toContain("all.json has two values for new.");
  expect(project.read("all.json").match(/new\w*/g)).toEqual(["new", "newer"]);
});

test("a join that no rule proves safe shows its hunk, and a name that both define goes back though git merges it", async () => {
  const ids = ["a", "steps", "mended", "stubborn"];
  const project = createProject({
    ...specsFor(ids),
    "start.js": "start();\n",
    "one.sh": "w=1\nx=1\ny=1\n",
    "two.sh": "w=1\nx=1\ny=1\n",
  });
  const script = `[ $ARIAL_TASK != implement ] || { ${together(ids)} [ $ID = a ] || landed a; }
    case $ID-$ARIAL_TASK in
      a-*) echo 'use(a);' >> start.js; sed -i '1i up() { a; }' one.sh two.sh;;
      steps-*) echo 'use(b);' >> start.js;;
      mended-implement) echo 'up() { b; }' >> one.sh;;
      mended-*) sed -i 's/up() { b/down() { b/' one.sh;;
      stubborn-implement) echo 'up() { b; }' >> two.sh;;
    esac`;
  const { code, by } = await project.run(script, ["--parallel", "4", "--verify", "true"]);
  expect([code, tasksOf(project).sort(), by.mended.attention]).toEqual([0, ["mended repair", "stubborn repair"], []]);
  expect(project.prompt("mended", "repair")).toContain("one.sh has two definitions of up.");
  const shown = (hunk) => [{ code: "joined", message: expect.stringContaining(hunk) }];
  expect(by.steps.attention).toEqual(shown("\n start();\n+use(a);\n+use(b);"));
  expect(by.stubborn.attention).toEqual(shown("\n+up() { a; }\n+…\n+up() { b; }"));
  const message = project.git("log", "-1", "--format=%B", by.steps.commit);
  expect(readEvidence(message).attention).toEqual(by.steps.attention);
});

test("a name that both define is found also in work that an agent has put on a newer tip", async () => {
  const project = createProject({ ...specsFor(["a", "b"]), one: "0\n", "up.sh": "w=1\nx=1\ny=1\n" });
  const script = `case $ID-$ARIAL_TASK in
    a-*) await b; echo a > one; sed -i '1i up() { a; }' up.sh;;
    b-implement) sign b; landed a; echo b > one; echo 'up() { b; }' >> up.sh;;
    b-resolve) ${KEEP_BOTH} one;;
    *) sed -i 's/up() { b/down() { b/' up.sh;;
  esac`;
  const { code } = await project.run(script);
  expect([code, tasksOf(project)]).toEqual([0, ["b resolve", "b repair"]]);
  expect(project.read("up.sh")).toBe("up() { a; }\nw=1\nx=1\ny=1\ndown() { b; }\n");
});

test("what is wrong with putting kept work on a newer tip is still known when the work is offered", async () => {
  const log = (top) => `## Next\n${top}\n- x\n- y\n- z\n`;
  const project = createProject({ ...specsFor(["a"]), "up.sh": "w=1\nx=1\ny=1\n", "CHANGELOG.md": log("") });
  await project.run("echo 'up() { a; }' >> up.sh; echo '- new' >> CHANGELOG.md; exit 1");
  project.write({ "up.sh": "up() { mine; }\nw=1\nx=1\ny=1\n", "CHANGELOG.md": log("\n## 1.1\n") });
  project.git("commit", "-qam", "Release");
  const { code, by } = await project.run("[ $ARIAL_TASK = implement ] || sed -i 's/up() { a/down() { a/' up.sh");
  expect([code, project.read("up.sh")]).toEqual([0, "up() { mine; }\nw=1\nx=1\ny=1\ndown() { a; }\n"]);
  expect(by.a.attention).toEqual([{ code: "joined", message: expect.stringContaining("## 1.1\n+- new") }]);
});

test("a name that stands twice does not stop work that a person has accepted", async () => {
  const project = createProject({ ...specsFor(["a"]), "up.sh": "w=1\nx=1\ny=1\n" });
  await project.run("echo 'up() { a; }' >> up.sh; exit 1");
  project.write({ "up.sh": "up() { mine; }\nw=1\nx=1\ny=1\n" });
  project.git("commit", "-qam", "Add up");
  const { by } = await project.run("true", ["--hold", "attention"]);
  expect(by.a.attention.map(({ code }) => code)).toEqual(["joined"]);
  const { code } = await project.arial(["accept", "a", ...project.agent("exit 1")]);
  expect([code, project.landed()]).toEqual([0, ["a"]]);
});
