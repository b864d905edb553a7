import { expect, test } from "vitest";
import { masterTask, TASKS_JSON, tasksJson } from "../support/spec-folders.js";
import { createHostedProject } from "../support/workflow.js";

test("the label runs the tasks that a pull request changes in a shared file, ready or not", async () => {
  const project = await createHostedProject(tasksJson([masterTask(1, "pending")]));
  const tasks = (status) => tasksJson([masterTask(1, "pending"), masterTask(2, status)]);
  project.push(tasks("deferred"), { branch: "topic", from: "main" });
  const run = project.labelRun(project.hub.openPull("topic"));
  const { code } = await project.job({ run, script: `touch $ID.txt; sed -i 's/deferred/done/' ${TASKS_JSON}` });
  expect([code, project.pushed("topic")]).toEqual([0, ["task-2"]]);
  expect(project.fileOn(TASKS_JSON, "topic")).toBe(tasks("done")[TASKS_JSON].trimEnd());
});
