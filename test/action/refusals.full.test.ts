import { appendFileSync, chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { installLfs, LFS } from "../support/git-lfs.js";
import { specs } from "../support/project.js";
import { until, writeFiles } from "../support/sandpit.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

function onReceive({ bare }, script) {
  writeFiles(bare, { "hooks/pre-receive": `#!/bin/sh\nread old new ref\n${script}\n` });
  chmodSync(join(bare, "hooks/pre-receive"), 0o755);
}

describe("when GitHub says no", () => {
  test("missing permissions are found before an agent starts", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    for (const [permissions, wanted] of [
      [["contents: read", "pull-requests: write"], "contents: write"],
      [["contents: write", "pull-requests: read"], "pull-requests: write"],
    ]) {
      const job = await project.job({ permissions });
      expect([job.code, job.errors]).toEqual([1, expect.stringContaining(`permission "${wanted}"`)]);
    }
    expect([project.calls(), project.hub.commitOf(BRANCH)]).toEqual([[], ""]);
  });

  test("an expired token, a protected branch and a refused file cost no finished work, in Git LFS too", async () => {
    const project = await createHostedProject(specs({ a: "", big: "", lost: "" }));
    const { hub } = project;
    const uploaded = installLfs(project);
    const { token, ended } = project.startJob({
      script: `${LFS} sign started; await go; lfs $ID.txt "all of $ID"; [ $ID != lost ] || rm $store/$oid`,
    });
    await until(() => project.signed("started"));
    hub.tokens.delete(token);
    project.sign("go");
    expect(await ended).toMatchObject({
      code: 1,
      status: "failed",
      errors: expect.stringContaining("it may have expired"),
    });

    project.write({ "../meet/lfs": "" });
    onReceive(hub, 'echo "error: GH006: Protected branch update failed for $ref."; exit 1');
    const guarded = await project.job();
    expect([guarded.code, guarded.errors, hub.pulls]).toEqual([
      1,
      expect.stringContaining("The branch is protected"),
      [],
    ]);

    onReceive(hub, 'if git cat-file -e $new:big.txt; then echo "error: GH001: Large files detected."; exit 1; fi');
    const picky = await project.job();
    expect([picky.outputs.failed, picky.errors, project.pushed()]).toEqual([
      '["big","lost"]',
      expect.stringMatching(/objects to a file.*\n.*lost\.txt points to content in Git LFS that is not here/),
      ["a"],
    ]);
    expect([project.calls().length, uploaded()]).toEqual([3, expect.stringContaining("all of a")]);
  });

  test("where Actions may not create pull requests, it names the setting and links to the comparison", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    hub.mayCreatePulls = false;
    const first = await project.job({ inputs: { draft: true } });
    const link = `http://github.localhost/acme/widgets/compare/main...${BRANCH}?expand=1`;
    expect([first.code, first.status, project.pushed()]).toEqual([1, "failed", ["a"]]);
    expect(first.errors).toContain(link);
    expect(first.summary).toContain('Turn on "Allow GitHub Actions to create and approve pull requests"');
    expect(first.summary).toContain(`<${link}>`);

    Object.assign(hub, { mayCreatePulls: true, hasDrafts: false });
    const head = hub.commitOf(BRANCH);
    const second = await project.job({ inputs: { draft: true } });
    expect([second.code, second.outputs["pr-number"], hub.commitOf(BRANCH), project.calls().length]).toEqual([
      0,
      "1",
      head,
      1,
    ]);
  });

  test("server errors, lost answers and rate limits are waited out; a failed upload is left to the post step", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    hub.failNext(/GET .*info\/refs/, { status: 503 });
    hub.failNext(/POST .*git-receive-pack .*refs\/heads/, { status: 502, after: true });
    hub.failNext(/POST .*pulls .*"title"/, { status: 502, after: true });
    hub.failNext(/GET .*pulls/, {
      status: 403,
      body: { message: "You have exceeded a secondary rate limit" },
      headers: { "retry-after": "2" },
    });
    hub.failNext(/CreateArtifact/, { status: 400 });
    const job = await project.job();

    expect([job.code, job.outputs["pr-number"], project.pushed(), hub.pulls.length]).toEqual([0, "1", ["a"], 1]);
    const [limited, retried] = hub.requests.filter(({ method, path }) => method === "GET" && path.endsWith("/pulls"));
    expect([limited.status, retried.at - limited.at >= 1900]).toEqual([403, true]);
    expect(hub.artifacts).toEqual([]);
    expect([(await job.post()).code, hub.artifacts.length]).toEqual([0, 1]);
  });

  test.each([
    ["v4, in the config", (header) => header],
    [
      "v6, through an include",
      (header, { workspace, temp }) => {
        writeFiles(temp, { "git-credentials.config": header });
        return `[includeIf "gitdir:${workspace}/.git"]\npath = ${temp}/git-credentials.config\n`;
      },
    ],
  ])("one Authorization header is sent beside the credentials of checkout %s", async (_, persist) => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    const header = `[http "${hub.url}/"]\nextraheader = AUTHORIZATION: basic ${btoa("x-access-token:persisted")}\n`;
    const job = await project.job({
      inputs: { branch: "main" },
      // As in a container, where the checkout is another user's.
      env: { GIT_TEST_ASSUME_DIFFERENT_OWNER: "1" },
      before: (job) => appendFileSync(join(job.workspace, ".git/config"), persist(header, job)),
    });
    expect([job.code, project.fileOn("a.txt", "main"), hub.pulls]).toEqual([0, "a", []]);
    expect(job.warnings).toMatch(/agents can read.*persist-credentials: false/);
    const sent = hub.requests
      .filter(({ path }) => path.startsWith("/acme/"))
      .map(({ authorizations }) => authorizations.join());
    expect(new Set(sent)).toEqual(new Set([`basic ${btoa(`x-access-token:${job.token}`)}`]));
  });
});
