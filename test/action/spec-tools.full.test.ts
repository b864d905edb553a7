import { expect, test } from "vitest";
import { boxes, kiroSpec, masterTask, TASKS_JSON, tasksJson } from "../support/spec-folders.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

test("the label runs the tasks that a pull request changes in a shared file, ready or not", async () => {
  const project = await createHostedProject(tasksJson([masterTask(1, "pending")]));
  const tasks = (status) => tasksJson([masterTask(1, "pending"), masterTask(2, status)]);
  project.push(tasks("deferred"), { branch: "topic", from: "main" });
  const run = project.labelRun(project.hub.openPull("topic"));
  const { code } = await project.job({ run, script: `touch $ID.txt; sed -i 's/deferred/done/' ${TASKS_JSON}` });
  expect([code, project.pushed("topic")]).toEqual([0, ["task-2"]]);
  expect(project.fileOn(TASKS_JSON, "topic")).toBe(tasks("done")[TASKS_JSON].trimEnd());
});

test("ticks conflict neither with an edit on the base nor with a drop, which also undoes a join", {
  timeout: 240_000,
}, async () => {
  const project = await createHostedProject({
    ...kiroSpec("a", boxes("  ")),
    ...kiroSpec("b", boxes(" ")),
    "all.json": '{\n  "z": 0\n}\n',
    ".arial/config.yml": "verify: test -e all.json\nparallel: 1\n",
  });
  const tasks = ".kiro/specs/a/tasks.md";
  await project.job({
    script: `sed -i 's/[0-9]$/&,\\n  "'$ID'": 1/' all.json; sed -i 's/\\[ ]/[x]/' .kiro/specs/$ID/tasks.md`,
  });
  const edited = (marks) => kiroSpec("a", boxes(marks).replace("Step 2", "Another step"));
  project.push(edited("   "));
  await project.job({ script: "touch more.txt" });
  expect([project.calls(), project.fileOn(tasks)]).toEqual([
    ["a implement", "b implement", "a implement"],
    edited("x  ")[tasks].trimEnd(),
  ]);

  project.push(edited("xxx"), { branch: BRANCH });
  await project.job({ run: project.commentRun(project.hub.pulls[0], "/arial drop a") });
  expect([project.fileOn("all.json"), project.fileOn(tasks)]).toEqual([
    '{\n  "z": 0,\n  "b": 1\n}',
    edited("   ")[tasks].trimEnd(),
  ]);
});
