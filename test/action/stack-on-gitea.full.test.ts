import { expect, test } from "vitest";
import { laneOf } from "../support/each.js";
import { createGiteaProject } from "../support/gitea.js";
import { specs } from "../support/project.js";

test("on Gitea, a stack of three is squashed from the bottom, with three agent calls", {
  timeout: 400_000,
}, async () => {
  const project = await createGiteaProject({
    ...specs({ a: "", b: "needs: a", c: "needs: b" }),
    ".arial/config.yml": "pull-requests: each\n",
  });
  const short = ({ ref }) => ref.replace(laneOf(""), "");
  const open = async () => (await project.pulls()).filter(({ state }) => state === "open");

  async function runAndList() {
    const ran = await project.run("echo $ID >> all.txt", ["--pr"]);
    expect(ran.code, ran.stderr).toBe(0);
    return (await open()).map(({ head, base }) => {
      const range = `${project.fetchBranch(base.ref)}..${project.fetchBranch(head.ref)}`;
      return `${short(head)} on ${short(base)}: ${project.git("log", "--no-merges", "--format=%s", range)}`;
    });
  }

  async function squashBottom(options) {
    const [bottom] = await open();
    await project.mergePull(bottom, "squash", options);
    project.pull();
  }

  expect(await runAndList()).toEqual(["a on main: feat: Do a", "b on a: feat: Do b", "c on b: feat: Do c"]);
  await squashBottom({ deletesBranch: false });
  expect(await runAndList()).toEqual(["b on main: feat: Do b", "c on b: feat: Do c"]);
  await squashBottom({ deletesBranch: true });
  expect(await runAndList()).toEqual(["c on main: feat: Do c"]);
  await squashBottom({ deletesBranch: true });
  expect(await runAndList()).toEqual([]);
  expect(project.git("show", "main:all.txt")).toBe("a\nb\nc");
  expect(project.calls()).toEqual(["a implement", "b implement", "c implement"]);
});
