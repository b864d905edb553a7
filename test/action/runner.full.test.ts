// Where the runner and GitHub behave otherwise than one would guess.
import { describe, expect, test } from "vitest";
import { explainPush, isPassing } from "../../src/git/remote/remote-refusals.js";
import { onPush } from "../support/github-rules.js";
import { specs } from "../support/project.js";
import { isAlive, until } from "../support/sandpit.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

/** Those of setup-node, for tsc and ESLint, and of setup-go. */
const MATCHERS = [
  /^([^\s].*)[(:](\d+)[,:](\d+)(?:\):\s+|\s+-\s+)(error|warning|info)\s+TS(\d+)\s*:\s*(.*)$/,
  /^(.+):\sline\s(\d+),\scol\s(\d+),\s(Error|Warning|Info)\s-\s(.+)\s\((.+)\)$/,
  /^\s+(\d+):(\d+)\s+(error|warning|info)\s+(.*)\s\s+(.*)$/,
  /^\s*(.+\.go):(?:(\d+):(\d+):)? (.*)/,
];
const DIAGNOSTICS = [
  "a.ts(3,7): error TS2322: Wrong type.",
  "a.js: line 1, col 2, Error - Unused. (no-unused-vars)",
  "  1:2  error  Unused  no-unused-vars",
  "./a.go:3:7: undefined: x",
];

describe("on a real runner", { timeout: 240_000 }, () => {
  test("a cancelled container job gets no signal, so the post step stops the run and saves its work", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const job = project.startJob({ script: 'echo half > a.txt; echo $$ > "$MEET/pid"; sign started; exec sleep 600' });
    await until(() => project.signed("started"));
    job.child.stdout.pause();
    const post = await job.post();
    expect([post.code, post.stdout.includes("::warning"), project.hub.artifacts.length]).toEqual([0, false, 1]);
    expect([isAlive(job.child.pid), isAlive(Number(project.read("../meet/pid")))]).toEqual([false, false]);
    expect(JSON.parse(project.openArtifact().files["state.json"]).workstreams).toMatchObject([
      { status: "paused", kept: "partial" },
    ]);
  });

  test("a sparse checkout is filled in with the token, and repaired errors make no annotations", async () => {
    const project = await createHostedProject({
      ...specs({ a: "" }),
      "docs/readme.md": "",
      "src/errors.txt": `${DIAGNOSTICS.join("\n")}\n`,
      ".arial/config.yml": "verify: cat src/errors.txt; test ! -e a.txt -o -e mended\n",
    });
    const job = await project.job({ sparse: "docs", script: "touch a.txt; [ $ARIAL_TASK != repair ] || touch mended" });
    expect([job.status, project.calls()]).toEqual(["done", ["a implement", "a repair"]]);
    const matching = (lines) => lines.filter((line) => MATCHERS.some((matcher) => matcher.test(line)));
    expect([matching(DIAGNOSTICS), matching(job.log.split("\n"))]).toEqual([DIAGNOSTICS, []]);
    expect(job.log).toContain(DIAGNOSTICS[0]);
  });

  test("a rule on content fails its workstream alone, however long the refusal; a hiccup is tried again", async () => {
    const project = await createHostedProject(specs({ good: "", leaky: "", path: "" }));
    const refuse = (words) => `echo "error: GH013: Repository rule violations found for $ref."; ${words}; exit 1`;
    onPush(
      project.hub,
      `[ -e hiccup ] || { touch hiccup; echo "fatal error in commit_refs"; exit 1; }
      if git cat-file -e $new:path.txt 2>/dev/null; then ${refuse('echo "- File path is restricted"')}; fi
      if git cat-file -e $new:leaky.txt 2>/dev/null; then ${refuse('echo "- GITHUB PUSH PROTECTION"; seq 1000 2000')}; fi`,
    );
    const job = await project.job();
    expect([job.outputs.failed, project.pushed()]).toEqual(['["leaky","path"]', ["good"]]);
    expect(job.errors).toMatch(/objects to a file.*\n.*A push rule forbids a file/);
  });

  test("run --pr goes through the proxy, and waits out no rate limit past the deadline", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    project.git("remote", "add", "origin", hub.cloneUrl);
    const host = new URL(hub.url).host.replace("127.0.0.1", "api.localhost");
    const env = {
      GH_TOKEN: hub.issueToken(),
      GITHUB_API_URL: `http://${host}`,
      http_proxy: hub.url,
      no_proxy: "127.0.0.1",
    };
    const headers = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": String(Math.round(Date.now() / 1000) + 3000) };
    hub.failNext(/^POST \S+pulls .*"title"/, { status: 403, headers, body: { message: "API rate limit exceeded" } });
    const { code, stderr } = await project.run(undefined, ["--pr", "--deadline", "10m"], { env });
    expect([code, stderr]).toEqual([1, expect.stringContaining("would pass the deadline")]);
    expect([hub.tunnels[0], project.pushed(BRANCH)]).toEqual([host, ["a"]]);
  });
});

test.each([
  [
    "GH006: Protected branch update failed.\n- A pull request for this branch has been added to a merge queue.",
    "merge queue",
    false,
    false,
  ],
  [
    "Unable to determine if workflow can be created or updated due to timeout; `workflows` scope may be required.",
    "timed out",
    false,
    true,
  ],
  ["GH013: Repository rule violations found\n- File size exceeds the limit: timed out.bin", "push rule", true, false],
  [
    "GH013: Repository rule violations found\n- Commit message must match a given regex pattern",
    "message",
    true,
    false,
  ],
  [
    "GH013: Repository rule violations found\n- Changes must be made through a pull request.",
    "is protected",
    false,
    false,
  ],
  ["remote: This repo is archived.\nThe requested URL returned error: 403", "Unarchive", false, false],
  ["remote: This repository was archived so it is read-only.\nerror: 403", "Unarchive", false, false],
  ["remote: Forbidden\nThe requested URL returned error: 403", "write:repository", false, false],
  ["branch main is protected from changing file one.txt", "push rule", true, false],
  ["branch main is protected from unverified commit ec88d39", "Exempt it", false, false],
])("the refusal %j", (output, advice, byContent, passes) => {
  expect({ ...explainPush("main", output), passes: isPassing(output) }).toEqual({
    message: expect.stringContaining(advice),
    byContent,
    passes,
  });
});
