import { execFileSync } from "node:child_process";
import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readEvent } from "../../src/action/event.js";
import { readInputs } from "../../src/action/inputs.js";
import { logRun } from "../../src/action/log.js";
import { deferred } from "../../src/common/async.js";
import { CAN_CONFINE } from "../agents/agents.js";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { CLAUDE, NODES, TOP } from "../support/paths.js";
import { specs } from "../support/project.js";
import { readOrEmpty, writeFiles } from "../support/sandpit.js";
import { BRANCH, commandsIn, createHostedProject } from "../support/workflow.js";

describe("on a push", () => {
  test.each(NODES)("pushes one commit a spec, opens the pull request and saves the state (%s)", async (_, node) => {
    const project = await createHostedProject(specs({ a: "", b: "needs: a" }));
    const { hub } = project;
    const main = project.push({ "later.txt": "so that the checkout is shallow\n" });
    // The commit that started the run has been taken off main since.
    project.push({ "regretted.txt": "" });
    const run = project.newRun();
    hub.git("update-ref", "refs/tmp/regretted", "main");
    hub.git("update-ref", "refs/heads/main", main);
    const job = await project.job({ run, node, inputs: { "retention-days": 3 } });

    expect([job.code, job.errors, job.warnings]).toEqual([0, "", ""]);
    expect(job.outputs).toEqual({
      status: "done",
      branch: BRANCH,
      "pr-number": "1",
      "pr-url": hub.pulls[0].html_url,
      done: '["a","b"]',
      failed: "[]",
      "cost-usd": "",
      matrix: "[]",
    });
    expect([project.pushed(), project.fileOn("b.txt"), hub.commitOf("main")]).toEqual([["a", "b"], "b", main]);
    expect(hub.git("rev-parse", `${BRANCH}~2`)).toBe(main);
    expect(hub.git("log", "-1", "--format=%an: %s", BRANCH)).toBe("github-actions[bot]: feat: Do b");
    expect(hub.git("branch", "--format=%(refname:short)")).toBe(`${BRANCH}\nmain`);
    expect(hub.pulls).toMatchObject([{ title: "feat: Do a, Do b", draft: false, base: { ref: "main" } }]);
    expect(job.summary).toMatch(/^## ✅ Done: 2 workstreams merged into `arial\/pr\/main`\n\n\*\*\[Pull request 1\]/);
    expect(job.summary).toMatch(/\| Do a \(`a`\) \| ✅ done \|.*1 file \+1 −0[\s\S]*```mermaid\ngantt/);
    expect(job.log).toMatch(/::group::a: Do a\n(\| .*\n)+::endgroup::/);
    expect(
      execFileSync("git", ["status", "--porcelain", "--branch"], { cwd: job.workspace, env: project.env }).toString(),
    ).toBe("## main\n");

    expect(JSON.parse(project.openArtifact().files["state.json"])).toMatchObject({ version: 1, status: "done" });
    expect(Math.round((Date.parse(hub.artifacts[0].expires_at) - Date.now()) / 86_400_000)).toBe(3);
    expect([(await job.post()).code, hub.artifacts.length]).toEqual([0, 1]);
  });

  test("installs the pinned Claude Code, and runs it confined, with the input's key, on the dispatched specs", async () => {
    const project = await createHostedProject(specs({ a: "", b: "" }));
    const api = await startAnthropic(({ turn }) =>
      turn === 0 ? tool("Bash", { command: "env > b.txt; touch $MEET/escaped" }) : text("ok"),
    );
    const run = project.newRun({ event: "workflow_dispatch" });
    const inputs = {
      specs: "specs/b.md",
      "anthropic-api-key": "sk-ant-dummy-input",
      "pr-title": "Mine",
      draft: true,
      sandbox: "",
    };
    const dispatch = () => project.job({ script: null, run, inputs, env: { ANTHROPIC_BASE_URL: api.url } });
    const npm = (script) => {
      writeFiles(project.bin, { npm: `#!/bin/sh\n${script}\n` });
      chmodSync(join(project.bin, "npm"), 0o755);
    };

    npm('echo "npm error 404"; exit 1');
    const refused = await dispatch();
    expect([refused.code, refused.status]).toEqual([1, "failed"]);
    expect(refused.errors).toMatch(
      /npm could not install @anthropic-ai\/claude-code@.*Install it in an earlier step.*npm error 404/,
    );

    symlinkSync(CLAUDE, join(project.top, "claude"));
    npm(`echo "$*" > $MEET/npm; env >> $MEET/npm; mkdir "$4/bin"; cp -P '${project.top}/claude' "$4/bin"`);
    const job = await dispatch();
    expect([job.code, project.pushed()]).toEqual([0, ["b"]]);
    const pinned = JSON.parse(readOrEmpty(join(TOP, "package.json"))).devDependencies["@anthropic-ai/claude-code"];
    expect(project.read("../meet/npm")).toContain(` @anthropic-ai/claude-code@${pinned}\n`);
    expect(api.requests.at(-1).headers["x-api-key"]).toBe("sk-ant-dummy-input");
    expect(project.fileOn("b.txt")).toContain("HOME=");
    expect(project.fileOn("b.txt") + project.read("../meet/npm")).not.toMatch(/dummy|INPUT_|GITHUB_OUTPUT/);
    expect(project.signed("escaped")).toBe(!CAN_CONFINE);
    expect(Number(job.outputs["cost-usd"])).toBeGreaterThan(0);
    expect(project.hub.pulls).toMatchObject([{ title: "Mine", draft: true }]);
  });

  test("titles and output stay text, and a failure is an annotation on its spec", async () => {
    const title = "::error::x ##[warning]y | @someone fixes #12 \\<img src=x>";
    const project = await createHostedProject({
      "specs/good.md": `# ${title}\n\nDo it.\n`,
      "specs/bad, very.md": "# Bad\n\nDo it.\n",
      ...specs({ ci: "" }),
    });
    const script = `printf '::set-output name=status::a\\n  ::error::b\\rx ##[error]c\\r::stop-commands::d\\n\`\`\`\\n</details>closes #13\\n'
      case $ID in good) touch good.txt;; ci) mkdir -p .github/workflows; touch .github/workflows/ci.yml;; *) exit 1;; esac`;
    const job = await project.job({ script });

    expect([job.code, job.status, job.outputs.done, job.outputs.failed]).toEqual([
      1,
      "failed",
      '["good"]',
      '["bad, very","ci"]',
    ]);
    const commands = commandsIn(job.log).filter(({ name }) => !/group|notice|debug|add-mask/.test(name));
    expect(commands.map(({ line }) => line.replace(/(.)::.*/, "$1"))).toEqual([
      "::error title=bad%2C very failed (agent),file=specs/bad%2C very.md",
      "::error title=ci failed (protected),file=specs/ci.md",
      "::error",
    ]);
    const [pull] = project.hub.pulls;
    for (const page of [job.summary, pull.body, pull.title]) expect(page).not.toMatch(/@someone|(fixes|closes) #1/);
    for (const page of [job.summary, pull.body]) expect(page).not.toContain("<img");
    expect(job.summary).toMatch(/`bad, very` \(`agent`\): The agent command exited with code 1.*\n\n````text\n/);
  });

  test("the log has a heartbeat for as long as the run lasts", async () => {
    vi.useFakeTimers();
    onTestFinished(vi.useRealTimers);
    const state = {
      warnings: [],
      costUsd: 1.5,
      startedAt: Date.now(),
      workstreams: [{ id: "a", status: "running", phase: "verify" }],
    };
    const [end, lines] = [deferred(), []];
    const watched = logRun({ state: () => state, listen() {}, start: () => end.promise }, "", {
      info: (line) => lines.push(line),
    });
    vi.advanceTimersByTime(120_000);
    end.resolve();
    await watched;
    vi.advanceTimersByTime(120_000);
    expect(lines).toEqual(["01:00", "02:00"].map((time) => `${time}  0 of 1 done, $1.50; working on a (verify)`));
  });

  test("bad input gets one clear message, and other events start nothing", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const pull = project.hub.openPull("main");
    const bare = (run) => ({ run: project.newRun(run), checkout: false });
    const cases = [
      [{ inputs: { parallel: "many" } }, "failed", 'The input "parallel" is "many". It must be a whole number'],
      [{ inputs: { specs: "plans" } }, "failed", "There are no specs at plans"],
      [
        { before: () => project.hub.git("branch", "arial", "main") },
        "failed",
        "origin has a branch arial, and git cannot",
      ],
      [{ checkout: false }, "failed", "Run actions/checkout before this step"],
      [bare({ event: "issues", payload: { action: "labeled" } }), "skipped", "does not act on the event issues"],
      [
        bare({
          event: "pull_request",
          payload: { action: "labeled", label: { name: "bug" }, sender: { login: "maintainer" }, pull_request: pull },
        }),
        "skipped",
        "The label is not arial:run",
      ],
    ];
    for (const [options, status, message] of cases) {
      const job = await project.job(options);
      expect([job.status, job.code, job.outputs.done]).toEqual([status, status === "failed" ? 1 : 0, "[]"]);
      expect(job.log).toContain(message);
      expect(job.summary).toContain(message);
      expect(job.log).not.toMatch(/\bat .*index\.js/);
    }
    // A spec that cannot be read is named on the pull request, so a run looks for one.
    const asked = project.hub.apiRequests().filter(({ method, path }) => method !== "GET" || !path.endsWith("/pulls"));
    expect([project.calls(), asked, project.hub.artifacts]).toEqual([[], [], []]);

    const skipped = (ref) => readEvent({ eventName: "push", ref, payload: {} }, {}).error.skipped;
    expect(skipped("refs/tags/v1")).toContain("is not a branch");
    expect(skipped(`refs/heads/${BRANCH}`)).toContain("is the branch of a pull request");
    expect(readInputs({ "INPUT_GITHUB-TOKEN": "dummy", INPUT_MODE: "all" }).error).toContain(
      'The input "mode" is "all". It must be one of run, plan',
    );
  });
});
