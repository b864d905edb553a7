import { join } from "node:path";
import { expect, test } from "vitest";
import { TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";
import { boxes, change } from "../support/spec-folders.js";

// The tools' own CLIs make these folders, and their own listings say what is open.

const bin = (name) => join(TOP, "node_modules/.bin", name);

function withTool(name) {
  const project = createProject();
  Object.assign(project.env, { OPENSPEC_TELEMETRY: "0", DO_NOT_TRACK: "1", CI: "1" });
  async function tool(...args) {
    const { code, stdout, stderr } = await project.spawn(bin(name), args, { cwd: project.root }).exited;
    expect(code, stdout + stderr).toBe(0);
    return stdout;
  }
  return { project, tool };
}

const standings = ({ workstreams, skipped }) =>
  Object.fromEntries([...workstreams.map(({ id }) => [id, "open"]), ...skipped.map(({ id, reason }) => [id, reason])]);

test("OpenSpec agrees with Arial before and after a run, and an archived name can be used again", async () => {
  const { project, tool } = withTool("openspec");
  const WORDS = { complete: "finished", "in-progress": "open", "no-tasks": "not-ready" };
  const listed = async () =>
    Object.fromEntries(
      JSON.parse(await tool("list", "--json")).changes.map(({ name, status }) => [name, WORDS[status]]),
    );
  await tool("init", "--tools", "none", ".");
  await Promise.all(["add-carts", "built", "early"].map((name) => tool("new", "change", name)));
  project.commit({ ...change("add-carts", `${boxes("x ")}  1. [~] Nested\n`), ...change("built", boxes("xX")) });

  const before = await listed();
  const script = "echo more >> $ID.txt; sed -i 's/\\[[ ~]\\]/[x]/' openspec/changes/$ID/tasks.md";
  const { report } = await project.run(script);
  expect(before).toEqual({ "add-carts": "open", built: "finished", early: "not-ready" });
  expect([report.tools, standings(report)]).toEqual([["OpenSpec"], before]);
  expect(await listed()).toEqual({ ...before, "add-carts": "finished" });

  await tool("archive", "add-carts", "--yes", "--skip-specs", "--no-validate");
  project.commit(change("add-carts", `${boxes("  ")}  1. [ ] Nested\n`));
  expect((await project.run(script)).by["add-carts"]).toMatchObject({ reason: "new", status: "done" });
  expect((await project.run(script)).report.upToDate).toEqual(["add-carts"]);
});

test("Backlog.md agrees with Arial before and after a run whose agent uses its CLI", async () => {
  const { project, tool } = withTool("backlog");
  const listed = async () =>
    Object.fromEntries(
      (await tool("task", "list", "--plain"))
        .split(/^(?=\S)/m)
        .flatMap((column) =>
          (column.match(/TASK-\d+/g) ?? []).map((id) => [id, column.startsWith("Done") ? "finished" : "open"]),
        ),
    );
  await tool(
    "init",
    "shop",
    "--defaults",
    "--integration-mode",
    "none",
    "--check-branches",
    "false",
    "--include-remote",
    "false",
  );
  await tool("task", "create", "Old", "--status", "Done");
  await tool("task", "create", "Refunds: partial", "--ac", "It works", "--assignee", "@sam", "--dep", "task-1");
  await tool("task", "create", "Receipts", "--ac", "It prints", "--dep", "task-2");
  project.commit();

  const before = await listed();
  const { report, by } = await project.run(
    `touch $ID.txt; ${bin("backlog")} task edit $ID --status Done --check-ac 1 --plan Think --notes Easy --final-summary Built`,
  );
  expect(before).toEqual({ "TASK-1": "finished", "TASK-2": "open", "TASK-3": "open" });
  expect([report.status, standings(report)]).toEqual(["done", before]);
  expect(by["TASK-3"]).toMatchObject({ needs: ["TASK-2"], attention: [], notes: [] });
  expect(await listed()).toEqual({ "TASK-1": "finished", "TASK-2": "finished", "TASK-3": "finished" });
  expect(await tool("task", "2", "--plain")).toMatch(
    /Refunds: partial[\s\S]*\[x\] #1 It works[\s\S]*Think[\s\S]*Easy[\s\S]*Built/,
  );
  expect((await project.run()).report.upToDate).toEqual(["TASK-2", "TASK-3"]);
});
