import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";
import { BACKLOG, backlogTask, masterTask, TASKS_JSON, tasksJson } from "../support/spec-folders.js";

const reasons = ({ report }) =>
  [...report.workstreams, ...report.skipped].map(({ id, reason }) => `${id} ${reason}`).sort();

test("a task that gets an old number is a new task, and one that is renumbered is not", async () => {
  const project = createProject(tasksJson([1, 2, 3, 4, 5, 6].map((id) => masterTask(id, "pending"))));
  await project.run();
  const other = (name) => ({ title: name, description: `All about ${name}.` });
  project.commit(
    tasksJson([
      masterTask(1, "deferred", other("search")),
      masterTask(2, "done", other("billing")),
      masterTask(3, "pending", other("export")),
      masterTask(4, "done", { description: "Do it otherwise." }),
      masterTask(5, "cancelled", { description: "Never mind." }),
      { ...masterTask(6, "pending"), id: 7 },
    ]),
  );
  const planned = await project.arial(["plan", "--json"]);
  expect([reasons(planned), planned.report.upToDate]).toEqual([
    ["task-1 not-ready", "task-2 finished", "task-3 new", "task-4 edited", "task-5 finished"],
    ["task-7"],
  ]);
});

test("a spec that is renumbered, in its text too, is still done; one that only reads alike is not", async () => {
  const carts = (number) => ({ [`specs/${number}-carts/spec.md`]: `# Carts\n\n**Branch**: \`${number}-carts\`\n` });
  const story = (n) => ({ [`specs/1-${n}-login.md`]: `# Story 1.${n}: Login\n\nUse TLS 1.3.\n` });
  const project = createProject({ ...carts("001"), ...story(2), ...specs({ french: "" }) });
  await project.run();
  project.git("rm", "-rq", "specs");
  project.commit({ ...carts("004"), ...story(3), ...specs({ german: "" }) });
  const planned = await project.arial(["plan", "--json"]);
  expect([reasons(planned), planned.report.upToDate.sort()]).toEqual([["german new"], ["004-carts", "1-3-login"]]);
});

test("work is not dropped from under work that needs it, though that one's spec is deleted", async () => {
  const project = createProject(specs({ a: "", b: "needs: a", c: "needs: b", d: "" }));
  await project.run();
  project.git("rm", "-q", "specs/b.md", "specs/c.md");
  project.commit();
  expect(await project.arial(["drop", "a"])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/together: a b c/),
  });
  expect((await project.arial(["drop", "a", "b", "c"])).code).toBe(0);
});

const [BACKLOG_FILE] = Object.keys(backlogTask(1, ""));
test.each([
  ["cancelled", (status) => ({ ...BACKLOG, ...backlogTask(1, `status: ${status}`) }), BACKLOG_FILE, "Cancelled"],
  ["marked as not ready", (status) => tasksJson([masterTask(1, status)]), TASKS_JSON, "deferred"],
])("a task that is %s during the run is not merged, and keeps its status", async (what, filesWith, file, status) => {
  const project = createProject(filesWith("pending"));
  const ran = project.run(`sign started; await go; echo x > x.txt; sed -i s/pending/done/ '${file}'`);
  await until(() => project.signed("started"));
  project.commit(filesWith(status));
  project.sign("go");
  const { code, report } = await ran;
  expect([code, report.workstreams[0].error.message]).toEqual([3, expect.stringContaining(`was ${what} during`)]);
  expect([(await project.run()).code, project.landed(), project.calls().length]).toEqual([0, [], 1]);
  expect(project.read(file)).toContain(status);
});
