import { describe, expect, test } from "vitest";
import { specs } from "../support/project.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

const subjects = ({ hub }, range = `main..${BRANCH}`) =>
  hub.git("log", "--reverse", "--no-merges", "--format=%s", range).split("\n");
const files = ({ hub }, branch = BRANCH) => hub.git("ls-tree", "--name-only", branch).match(/\S+\.txt/g);

describe("people's commits and decisions stand", { timeout: 240_000 }, () => {
  test("whatever becomes of the description, and after a squash with a late commit", async () => {
    const project = await createHostedProject(specs({ a: "", b: "" }));
    const { hub } = project;
    await project.job();
    project.push({ "mine.txt": "" }, { branch: BRANCH, message: "Mine" });
    project.push(specs({ c: "" }));
    await project.job();
    const [pull] = hub.pulls;
    pull.body = pull.body.replace(/^\| \w{7} \| (feat: Do [ab]|Mine) .*\n/gm, "");
    const head = hub.commitOf(BRANCH);
    expect([(await project.job()).code, hub.commitOf(BRANCH)]).toEqual([0, head]);

    project.mergePull(pull, "squash");
    project.push({ "late.txt": "" }, { branch: BRANCH, message: "Late" });
    project.push({ "a.txt": null });
    expect((await project.job()).code).toBe(0);
    expect([subjects(project), files(project), hub.pulls.length, project.calls().length]).toEqual([
      ["Late"],
      ["b.txt", "c.txt", "late.txt", "mine.txt"],
      2,
      3,
    ]);
  });

  test("a commit that was picked onto the base and mended there does not come back", async () => {
    const project = await createHostedProject(specs({ a: "", b: "needs: a" }));
    await project.job();
    project.git("fetch", "--quiet", project.hub.bare, BRANCH);
    project.git("cherry-pick", "FETCH_HEAD^");
    project.commit({ "a.txt": null, "mended.txt": "" });
    project.git("push", "--quiet", project.hub.bare, "main");
    expect([(await project.job()).code, files(project), project.calls().length]).toEqual([
      0,
      ["b.txt", "mended.txt"],
      2,
    ]);
  });

  test("a renamed base keeps its pull request, and one with another base is left alone", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    hub.git("branch", "release", "main");
    await project.job();
    const [pull] = hub.pulls;
    hub.renameBranch("main", "trunk");
    project.push(specs({ b: "" }), { branch: "trunk" });
    await project.job({ run: project.newRun({ ref: "refs/heads/trunk" }) });
    expect([subjects(project, `trunk..${BRANCH}`), hub.pulls.length]).toEqual([["feat: Do a", "feat: Do b"], 1]);

    hub.renameBranch("trunk", "main");
    hub.retarget(pull, "release");
    const head = hub.commitOf(BRANCH);
    project.push(specs({ c: "", d: "needs: a" }));
    const job = await project.job();
    expect([job.code, job.summary, hub.commitOf(BRANCH)]).toEqual([0, expect.stringMatching(/d\.md is left/), head]);
    expect(hub.pulls.map(({ head, base }) => `${head.ref} ${base.ref}`)).toEqual([
      `${BRANCH} release`,
      `${BRANCH}--after-1 main`,
    ]);
    project.mergePull(pull);
    await project.job();
    expect(project.calls()).toEqual(["a implement", "b implement", "c implement"]);
  });

  test("nor is an edit on it paid for again, whose first version the other base lacks", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    hub.git("branch", "release", "main");
    await project.job();
    project.mergePull(hub.pulls[0]);
    project.push({ "specs/a.md": "# Do a\n\nAnew.\n" });
    await project.job({ script: "touch anew.txt" });
    hub.retarget(hub.pulls[1], "release");
    expect([(await project.job()).code, project.calls().length]).toEqual([0, 2]);
  });

  test.each(["one", "each"])("nor is that one paid for again once its first base is renamed (%s)", async (mode) => {
    const project = await createHostedProject({ ".arial/config.yml": `pull-requests: ${mode}\n` });
    const { hub } = project;
    hub.git("branch", "release", "main");
    project.push(specs({ a: "" }));
    await project.job();
    hub.retarget(hub.pulls[0], "release");
    hub.renameBranch("main", "trunk");
    project.push(specs({ b: "" }), { branch: "trunk" });
    const { code } = await project.job({ run: project.newRun({ ref: "refs/heads/trunk" }) });
    expect([code, project.calls(), hub.pulls.map(({ base }) => base.ref)]).toEqual([
      0,
      ["a implement", "b implement"],
      ["release", "trunk"],
    ]);
  });
});
