import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LFS } from "../support/git-lfs.js";
import { TOP } from "../support/paths.js";
import { specs } from "../support/project.js";
import { isAlive, until, writeFiles } from "../support/sandpit.js";
import { createHostedProject } from "../support/workflow.js";

const FIXTURE = join(TOP, "test/fixtures/format-1/artifact");
const hangs = (mark) => `echo ${mark} >> $ID.txt; echo $$ > $MEET/pid-${mark}; sign ${mark}; exec sleep 600`;

describe("state across runs", { timeout: 240_000 }, () => {
  test("work survives a cancel, a kill and the deadline, through re-runs of one workflow run", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    const run = project.newRun();
    async function stopped(signal) {
      const { child, ended } = project.startJob({ run, script: hangs(signal) });
      await until(() => project.signed(signal));
      const [count, sentAt] = [hub.artifacts.length, Date.now()];
      child.kill(signal);
      const job = await ended;
      const tookMs = Date.now() - sentAt;
      expect(hub.artifacts).toHaveLength(count);
      expect([(await job.post()).code, hub.artifacts.length]).toEqual([0, count + 1]);
      expect(isAlive(Number(project.read(`../meet/pid-${signal}`)))).toBe(false);
      expect(JSON.parse(project.openArtifact().files["state.json"]).status).toBe("paused");
      run.attempt++;
      return { ...job, tookMs };
    }
    const cancelled = await stopped("SIGINT");
    expect([cancelled.code, cancelled.status]).toEqual([1, "paused"]);
    expect(cancelled.tookMs).toBeLessThan(7000);
    await stopped("SIGKILL");

    const late = await project.job({ run, script: "exec sleep 600", inputs: { deadline: "1s" } });
    expect([late.code, late.status, late.errors]).toEqual([
      1,
      "paused",
      expect.stringContaining("The deadline of 1s has passed"),
    ]);
    expect([hub.artifacts.length, late.warnings, hub.pulls]).toEqual([2, "", []]);

    const last = await project.job({ script: "echo end >> $ID.txt" });
    expect([last.code, project.fileOn("a.txt")]).toEqual([0, "SIGINT\nSIGKILL\nend"]);
    expect(project.prompt("a")).toContain("An earlier attempt at this spec was stopped");
    expect(late.summary).toContain('choose "Re-run failed jobs" or start a new run');
    expect(project.openArtifact().files["events.jsonl"].match(/"run\.started"/g)).toHaveLength(4);
  });

  test("secrets are redacted, and work that holds one is neither pushed nor uploaded; no hook sees the token", async () => {
    const project = await createHostedProject(specs({ clean: "", finished: "", large: "", partial: "" }));
    const key = "sk-ant-dummy-secret-key";
    const script = `${LFS} [ $ID != large ] || { lfs large.bin ${key}; exit; }
      echo "the key is ${key}"; echo $ID > $ID.txt; [ $ID = clean ] || echo ${key} >> $ID.txt; [ $ID = finished ]`;
    const job = await project.job({
      script,
      inputs: { "anthropic-api-key": key },
      before({ workspace }) {
        for (const hook of ["pre-push", "reference-transaction"]) {
          writeFiles(workspace, { [`.git/hooks/${hook}`]: '#!/bin/sh\ntouch "$MEET/hooked"\n' });
          execFileSync("/bin/chmod", ["+x", `.git/hooks/${hook}`], { cwd: workspace, env: project.env });
        }
      },
    });

    expect([job.status, project.hub.commitOf("arial/pr/main"), project.signed("hooked")]).toEqual([
      "failed",
      "",
      false,
    ]);
    expect(job.warnings).toContain("The work on finished, partial, large contains a secret, and is not uploaded.");
    expect(job.summary.match(/does not leave the runner/g)).toHaveLength(3);
    expect(job.errors).toContain("large.bin, in Git LFS, contains a secret");
    const { folder, files } = project.openArtifact();
    expect(Object.values(files).join("")).toContain("the key is ***");
    expect([job.log, job.summary, ...Object.values(files)].join("")).not.toMatch(new RegExp(`${key}|${job.token}`));
    project.git("fetch", "--quiet", join(folder, "work.bundle"), "refs/heads/*:refs/heads/*");
    expect(project.branches()).toEqual([expect.stringMatching(/^arial\/clean-/), "main"]);
    expect(project.git("cat-file", "--batch-all-objects", "--batch")).not.toContain(key);
  });

  test("an artifact of format 1 is continued, and none that is foreign, expired or damaged", async () => {
    const project = await createHostedProject({});
    const { hub } = project;
    hub.git("fetch", "--quiet", join(FIXTURE, "../artifact-repository.bundle"), "+main:main");
    const name = "arial-state-arial-pr-main-0c6126274fd4";
    const good = project.zip(FIXTURE);
    const changed = (files) => {
      const { folder } = project.openArtifact({ content: good });
      writeFiles(folder, files);
      return project.zip(folder);
    };
    const own = project.newRun();
    const add = (content, more = {}, run = own) => hub.addArtifact(run, name, content, more);
    // The spec that the artifact holds is not run here, so each case is quick.
    async function noticeAfter(prepare, options = {}) {
      hub.artifacts.length = 0;
      prepare();
      const job = await project.job({ ...options, inputs: { specs: "none" } });
      expect([job.code, job.warnings]).toEqual([0, ""]);
      expect(job.notices).toContain("This run starts without saved state.");
      return job.notices;
    }
    project.push({ "none/.gitkeep": "" });

    const addForeign = () => {
      add(good, {}, project.newRun({ workflow: "other.yml" }));
      add(good, {}, project.newRun({ event: "pull_request_target" }));
      add(good, {}, Object.assign(project.newRun({ event: "pull_request_review" }), { head_sha: "f".repeat(40) }));
      const fork = project.newRun({ event: "pull_request", isFork: true });
      for (let count = 0; count < 110; count++) add(good, {}, fork);
    };
    const rerun = Object.assign(project.newRun(), { attempt: 2 });
    expect(await noticeAfter(addForeign, { run: rerun })).toMatch(/No earlier run.*when it is run again/);
    expect(await noticeAfter(() => add(good, { expired: true }))).toContain("it has expired");
    expect(await noticeAfter(() => add(good, { digest: "sha256:0" }))).toContain("its digest does not match");
    expect(await noticeAfter(() => add(changed({ "state.json": "{" })))).toContain("it is damaged");
    expect(await noticeAfter(() => add(changed({ "work.bundle": "junk" })))).toContain("its bundle is damaged");
    expect(await noticeAfter(() => add(changed({ "arial.json": '{"version":2}' })))).toContain(
      "a newer Arial wrote it",
    );
    expect(await noticeAfter(() => add(good), { permissions: ["contents: read"] })).toContain('"actions: read"');

    addForeign();
    const job = await project.job({ script: "echo rest >> $ID.txt" });
    expect(job.notices).toBe(`The state of run ${own.id} is restored, with the work of 2 workstreams.`);
    expect([job.code, project.calls(), project.fileOn("finished.txt"), project.fileOn("partial.txt")]).toEqual([
      0,
      ["partial implement"],
      "finished",
      "partial\nrest",
    ]);
  });

  test("on GitHub Enterprise Server it runs without, behind a proxy too", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    const host = new URL(hub.url).host.replace("127.0.0.1", "api.localhost");
    const proxied = { GITHUB_API_URL: `http://${host}`, http_proxy: hub.url, no_proxy: "127.0.0.1" };
    const job = await project.job({ env: { GITHUB_SERVER_URL: "http://localhost", ...proxied } });
    expect([job.code, job.warnings, project.pushed(), hub.tunnels[0]]).toEqual([0, "", ["a"], host]);
    expect(job.notices).toContain("cannot keep state on GitHub Enterprise Server");
    expect([(await job.post()).stdout, hub.artifacts]).toEqual(["", []]);
  });
});
