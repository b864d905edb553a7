import { createHash } from "node:crypto";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TOP } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import {
  BMAD_6,
  boxes,
  feature,
  kiroSpec,
  masterTask,
  SPEC_KIT,
  STORIES,
  story,
  TASKS_JSON,
  tasksJson,
} from "../support/spec-folders.js";

const plan = async (project, ...flags) => (await project.arial(["plan", "--json", ...flags])).report;
const planned = ({ workstreams }) => workstreams.map(({ id, reason }) => `${id} ${reason}`);
const reasons = ({ skipped }) => Object.fromEntries(skipped.map(({ id, reason }) => [id, reason]));
const tickOne = (file) => `sed -i '0,/\\[ \\]/s//[x]/' ${file}`;

test("only what is open runs; ticks land, rewording does not, and the agent goes on while it ticks", async () => {
  const project = createProject({
    ...SPEC_KIT,
    ...feature("001-old", "xx"),
    ...feature("002-early"),
    ...feature("003-long", "x   "),
    ...feature("004-stuck", "   ", "Search"),
    "specs/after.md": "---\nneeds: [001, 003]\n---\nLast.",
    "specs/waits.md": "---\nneeds: 002\n---\nLater.",
  });
  expect((await project.arial(["plan"])).stdout).toMatch(
    /Found Spec Kit in specs[\s\S]*002-early, waits \(not ready\); 1 finished/,
  );

  const { code, report, by } = await project.run(`
    echo more >> $ID.txt
    case $ID in
      003*) ${tickOne("specs/$ID/tasks.md")}; sed -i 's/is kept/is lost/' specs/$ID/spec.md;;
      004*) sed -i 's/\\[ \\] T001 Step/[x] T001 Did step/' specs/$ID/tasks.md; ${tickOne("specs/003-long/tasks.md")};;
    esac`);
  expect([code, reasons(report)]).toEqual([0, { "001-old": "finished", "002-early": "not-ready", waits: "not-ready" }]);
  expect(project.calls().sort().join()).toBe(
    `${"003-long implement,".repeat(3)}${"004-stuck implement,".repeat(2)}after implement`,
  );
  expect(project.prompt("003-long")).toMatch(
    /Tests come first[\s\S]*3 of 4 tasks\. Do only the rest.*\n- T004 Step 4\n/,
  );
  for (const files of [feature("003-long", "xxxx"), feature("004-stuck", "x  ", "Search")])
    for (const [path, text] of Object.entries(files)) expect(project.read(path)).toBe(text);
  expect([by["003-long"].attention, by["004-stuck"].attention]).toEqual([
    [],
    [{ code: "open-tasks", message: 'Leaves 2 of 3 tasks open: "T002 Step 2", "T003 Step 3".' }],
  ]);
  expect(project.git("log", "--format=%s")).toContain("feat: Saved carts");

  project.write({ ...feature("004-stuck", "xxx", "Search"), ...feature("003-long", "xxxxx") });
  expect(planned(await plan(project))).toEqual(["003-long edited"]);
  expect(planned(await plan(project, "--only", "001", "--only", "waits"))).toEqual(["001-old new", "waits new"]);
});

test("statuses in one shared file do not conflict, and outlast a conflict in the work", async () => {
  const tasks = (status) => [1, 2].map((id) => masterTask(id, status, { subtasks: [masterTask(1, status)] }));
  const sprint = (status) =>
    `last_updated: today\ndevelopment_status:\n  1-1-a: ${status}\n  2-1-b: ${status} # next\n`;
  const stories = (status) => ({
    [`${STORIES}/sprint-status.yaml`]: sprint(status),
    [`${STORIES}/1-1-a.md`]: story("1.1", `Status: ${status}`),
    [`${STORIES}/2-1-b.md`]: story("2.1", `Status: ${status}`),
  });
  const project = createProject({
    ...BMAD_6,
    ...stories("ready-for-dev"),
    ...tasksJson(tasks("pending")),
    "one.txt": "old\n",
  });
  const { code, by } = await project.run(`
    if [ $ARIAL_TASK = resolve ]; then printf 'task-1\\ntask-2\\n' > one.txt; exit; fi
    case $ID in
      task*) sign $ID; await task-1; await task-2; echo $ID > one.txt
        sed -i "s/pending/done/; s/Do /Skip /; s/\\"metadata\\": {}/\\"metadata\\": {\\"by\\": \\"$ID\\"}/" ${TASKS_JSON};;
      *) touch $ID.txt; sed -i "s/ready-for-dev/review/; s/today/$ID/" ${STORIES}/$ID.md ${STORIES}/sprint-status.yaml;;
    esac`);
  expect([code, Object.values(by).flatMap(({ resolved }) => resolved)]).toEqual([0, ["one.txt"]]);
  for (const [path, text] of Object.entries({ ...stories("review"), ...tasksJson(tasks("done")) }))
    expect(project.read(path)).toBe(text);
  expect((await plan(project)).upToDate).toHaveLength(4);
});

test("progress gives way to the user's own changes, and holds no secret; a call that fails loses no earlier one", async () => {
  const project = createProject({ ...kiroSpec("dirty", boxes(" ")), ...kiroSpec("noted", boxes("  ")) });
  project.write(kiroSpec("dirty", boxes("  ")));
  const script = `
    [ -e $ID.txt ] && exit 1
    touch $ID.txt; ${tickOne(".kiro/specs/$ID/tasks.md")}
    printf '\\n## Implementation Notes\\n\\nUsed hunter2-hunter2\\n' >> .kiro/specs/$ID/tasks.md`;
  const { code, by } = await project.run(script, [], { env: { SHOP_TOKEN: "hunter2-hunter2" } });
  expect([code, by.noted.attention.map((item) => item.code)]).toEqual([0, ["open-tasks"]]);
  expect(project.read(".kiro/specs/dirty/tasks.md")).toContain(boxes("  "));
  expect(project.read(".kiro/specs/noted/tasks.md")).toContain(`${boxes("x ")}\n## Implementation Notes\n\nUsed ***\n`);
});

test("a bad file stops only itself and what needs it", async () => {
  const project = createProject(
    specs({ good: "title: Fix: login\nassignee: @sam", bad: "timeout: 30", next: "needs: bad" }),
  );
  const shown = await project.arial(["plan"]);
  expect([shown.code, shown.stderr]).toEqual([1, expect.stringMatching(/specs\/bad\.md has a bad "timeout".*30m/)]);
  const { code, report } = await project.run();
  expect([code, report.status, reasons(report)]).toEqual([1, "failed", { bad: "unreadable", next: "not-ready" }]);
  expect([project.landed(), report.workstreams[0].title]).toEqual([["good"], "Fix: login"]);
  expect([(await project.run()).code, (await project.run(undefined, ["--only", "good"])).code]).toEqual([1, 0]);
});

test("a receipt of the first release, which hashed the ticks too, outlasts more of them but not an edit", async () => {
  const text = (marks) => `# A\n\n${boxes(marks)}`;
  const hash = `sha256:${createHash("sha256").update(text("x  ").trim()).digest("hex")}`;
  const project = createProject({
    "specs/a.md": text("x  "),
    ".arial/done/a.json": JSON.stringify({ version: 1, id: "a", spec: "specs/a.md", hash }),
  });
  for (const [marks, jobs] of [
    ["x  ", []],
    ["xx ", []],
    ["xx  ", ["a edited"]],
  ]) {
    project.write({ "specs/a.md": text(marks) });
    expect(planned(await plan(project))).toEqual(jobs);
  }
  await project.arial(["plan", "--mark-done"]);
  expect(project.git("ls-files", ".arial/done")).toMatch(/^\.arial\/done\/a-\w+\.receipt$/);
});

test("receipts pass the project's format checks", async () => {
  const bin = join(TOP, "node_modules/.bin");
  const project = createProject({
    ...specs({ a: "" }),
    ".editorconfig": "root = true\n\n[*]\nindent_style = tab\nmax_line_length = 200\n",
    "index.js": "run();\n",
  });
  const verify = `${bin}/biome format . && ${bin}/prettier --check .`;
  const { code, by } = await project.run(undefined, ["--verify", verify, "--repairs", "0"]);
  expect([code, by.a.error]).toEqual([0, null]);
  expect(project.read(".arial/done/.editorconfig")).toBe("root = true\n");
  const receipt = project.read(project.git("ls-files", "*.receipt"));
  expect(receipt).not.toMatch(/^[ \t]|.{81}/m);
  expect(JSON.parse(receipt)).toMatchObject({ version: 1, id: "a", spec: "specs/a.md" });
});
