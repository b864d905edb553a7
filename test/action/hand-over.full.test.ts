import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { TOP } from "../support/paths.js";
import { specs } from "../support/project.js";
import { writeFiles } from "../support/sandpit.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

const READS = ["actions: read", "contents: read", "pull-requests: read", "issues: read"];
const WRITES = ["contents: write", "pull-requests: write"];

/** The jobs of one workflow run. Those that hand over are held to asking for nothing that their token forbids. */
function jobsOf(project, run = project.newRun()) {
  const { hub } = project;
  async function handOver(inputs, script) {
    const before = hub.requests.length;
    const job = await project.job({ run, script, permissions: READS, inputs: { "hand-over": true, ...inputs } });
    expect(hub.requests.slice(before).filter(({ status }) => status === 403)).toEqual([]);
    return job;
  }
  const never = "touch $MEET/ran; exit 1";
  const publish = (inputs) =>
    project.job({
      run,
      script: never,
      permissions: WRITES,
      inputs: { mode: "publish", setup: never, verify: never, ...inputs },
    });
  return { run, handOver, publish };
}

describe("the job that writes runs no one's code", { timeout: 300_000 }, () => {
  test("it pushes, opens and answers; work on a branch that has moved waits, and is not paid for again", async () => {
    const project = await createHostedProject(specs({ a: "", b: "needs: a" }));
    const { hub } = project;
    const first = jobsOf(project);
    expect((await first.handOver({ verify: "test -e a.txt" })).outputs).toMatchObject({
      status: "done",
      publish: "true",
    });
    expect([hub.commitOf(BRANCH), hub.pulls]).toEqual(["", []]);
    project.push({ "meanwhile.txt": "" });
    expect((await first.publish()).outputs).toMatchObject({ status: "done", done: '["a","b"]', "pr-number": "1" });
    expect([project.pushed(), project.openArtifact().files["work.bundle"]]).toEqual([["a", "b"], undefined]);

    const [pull] = hub.pulls;
    const review = hub.review(pull, "Louder.");
    project.push(specs({ c: "" }));
    const second = jobsOf(project, project.runFor(pull, hub.comment(pull, "/arial drop b")));
    await second.handOver();
    const theirs = project.push({ "mine.txt": "" }, { branch: BRANCH });
    expect(await second.publish()).toMatchObject({
      status: "failed",
      summary: expect.stringContaining("changed before"),
    });
    expect([hub.commitOf(BRANCH), pull.draft]).toEqual([theirs, true]);
    expect(hub.comments.slice(1).map(({ body }) => body.split(" ")[1])).toEqual(["arial:started", "arial:started"]);

    // GitHub signs the commits, and the base comes in by a rebase: both give them other ids.
    hub.setRules({ [BRANCH]: ["required_signatures", "required_linear_history"] });
    // A comment that only speaks of a command passes the workflow's filter, and may have displaced another run.
    const third = jobsOf(project, project.runFor(pull, hub.comment(pull, "Did `/arial drop` work?")));
    await third.handOver({ verify: "test -e mine.txt" }, "exit 1");
    expect((await third.publish()).status).toBe("done");
    expect(project.pushed()).toEqual(["a", "b", `review-${review.id}`, "c"]);
    expect(hub.git("ls-tree", "--name-only", BRANCH)).not.toContain("b.txt");
    expect(hub.comments.slice(1, 3).map(({ body }) => body.split(" ")[1])).toEqual([
      "arial:answered",
      "arial:answered",
    ]);
    expect(pull.body).toContain(`| ${hub.commitOf(BRANCH).slice(0, 7)} | feat: Do c | \`c\` | 1 file`);
    expect([project.calls().length, project.signed("ran"), pull.draft]).toEqual([4, false, false]);

    const idle = await jobsOf(project).handOver({ mode: "plan" });
    expect(idle.outputs).toMatchObject({ status: "skipped", publish: "false" });
  });

  test("a run stands in for the others even if its own pull request is merged meanwhile", async () => {
    const project = await createHostedProject({
      ...specs({ x: "", y: "" }),
      ".github/workflows/arial.yml": readFileSync(join(TOP, "examples/workflows/arial.yml"), "utf8"),
      ".arial/config.yml": "pull-requests: each\n",
    });
    const { hub } = project;
    await project.job();
    const [x, y] = ["x", "y"].map((id) => hub.pulls.find(({ head }) => head.ref.endsWith(`--${id}`)));
    project.push(specs({ n: "" }));
    const ofY = hub.comment(y, "/arial fix Louder.");
    const jobs = jobsOf(project, project.runFor(x, hub.comment(x, "/arial fix Softer.")));
    await jobs.handOver();
    project.mergePull(x);
    const published = await jobs.publish();
    expect([published.status, published.summary]).toEqual(["done", expect.not.stringContaining("next run")]);
    expect(hub.pulls.find(({ number }) => String(number) === published.outputs["pr-number"]).head.ref).toBe(
      published.outputs.branch,
    );
    expect(["y", "n"].map((id) => project.pushed(`${BRANCH}--${id}`))).toEqual([["y", `comment-${ofY.id}`], ["n"]]);
    expect(hub.comments.findLast(({ number }) => number === x.number).body).toMatch(/answered[\s\S]*is closed/);

    const before = hub.apiRequests().length;
    const idle = await jobsOf(project).handOver({ mode: "plan" });
    expect([idle.outputs.branch, idle.summary]).toEqual(["", expect.stringContaining("3 specs up to date\n")]);
    expect(hub.apiRequests().length - before).toBeLessThanOrEqual(16);
  });

  test("it takes nothing on the word of the job before", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub, git } = project;
    const jobs = jobsOf(project);
    await jobs.handOver();
    const artifact = hub.artifacts.pop();
    const key = "sk-dummy-known-to-this-job";
    async function refusal(changes, isClaimed = true) {
      const { folder, files } = project.openArtifact(artifact);
      git("fetch", "--quiet", "--force", join(folder, "work.bundle"), "arial-handed-over/0:tampered");
      const verified = git("rev-parse", "tampered");
      git("checkout", "--quiet", "-B", "arial-handed-over/0", "tampered");
      project.commit(changes);
      git("bundle", "create", "--quiet", join(folder, "work.bundle"), "arial-handed-over/0", "^main");
      const manifest = JSON.parse(files["arial.json"]);
      if (isClaimed) manifest.handOver.lanes[0].verified = [git("rev-parse", "HEAD")];
      expect(manifest.handOver.report.state.workstreams[0].commit).toBe(verified);
      writeFiles(folder, { "arial.json": JSON.stringify(manifest) });
      hub.artifacts.length = 0;
      hub.addArtifact(jobs.run, artifact.name, project.zip(folder));
      const { status, errors } = await jobs.publish({ "openai-api-key": key });
      expect([status, hub.commitOf(BRANCH), hub.pulls]).toEqual(["failed", "", []]);
      return errors;
    }
    expect(await refusal({ "more.txt": "" }, false)).toContain("not those that were verified");
    expect(await refusal({ ".github/workflows/ci.yml": "" })).toContain("protected paths");
    expect(await refusal({ ".arial/config.yml": "verify: 'true'\n" })).toContain("would change .arial/config.yml");
    expect(await refusal({ "key.txt": key })).toContain("contains the value of");
  });
});
