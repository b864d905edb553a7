import { expect, test } from "vitest";
import { specs } from "../support/project.js";
import { createHostedProject } from "../support/workflow.js";

test("kept work survives a bad minute: a run that cannot read it starts nothing, and hides nothing", async () => {
  const project = await createHostedProject(specs({ a: "" }));
  const { hub } = project;
  await project.job({ script: "echo half > a.txt; exit 1" });
  const [calls, kept] = [project.calls(), [...hub.artifacts]];
  const limit = { status: 403, headers: { "retry-after": "3600" }, body: { message: "API rate limit exceeded" } };
  for (const match of [/^GET \S+actions\/artifacts /, /^GET \S+\/zip /]) {
    hub.failNext(match, limit);
    const job = await project.job({ inputs: { deadline: "10m" } });
    expect([job.code, job.errors]).toEqual([1, expect.stringMatching(/rate limit.*Nothing was started/)]);
    expect([(await job.post()).code, project.calls(), hub.artifacts]).toEqual([0, calls, kept]);
  }

  hub.failNext(/^GET \S+actions\/artifacts /, { cut: "body" });
  hub.failNext(/^GET \S+\/zip /);
  hub.failNext(/^GET \/blob\/artifacts/, { cut: "connection" });
  hub.failNext(/^GET \S+info\/refs/, { cut: "connection" });
  hub.failNext(/CreateArtifact/, { cut: "connection" });
  const job = await project.job({ script: "echo whole >> a.txt" });
  expect([job.code, job.warnings, project.fileOn("a.txt"), hub.artifacts.length], job.log).toEqual([
    0,
    "",
    "half\nwhole",
    2,
  ]);
});
