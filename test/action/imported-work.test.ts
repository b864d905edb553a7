import { expect, test } from "vitest";
import { guarded } from "../../src/action/artifacts/check-imported-work.js";
import { openRepository } from "../../src/git/repository.js";
import { createProject } from "../support/project.js";

test("a merge of the base from an artifact may bring the base's receipts, and none of its own", async () => {
  const project = createProject();
  project.git("checkout", "--quiet", "-b", "target");
  project.commit({ "work.txt": "" });
  const tip = project.git("rev-parse", "HEAD");
  project.git("checkout", "--quiet", "main");
  project.commit({ ".arial/done/theirs.json": "{}" });
  const repo = (await openRepository(project.root, project.env)).value;
  const target = guarded(
    { advance: async () => ({ kind: "advanced" }) },
    { repo, env: {}, specs: { covers: () => false } },
    { jobs: [{ spec: { id: "_base", path: "main" }, kind: { incoming: {} }, kept: {} }] },
  );
  function merge(files) {
    project.git("checkout", "--quiet", "--detach", tip);
    project.git("merge", "--quiet", "--no-commit", "main");
    project.commit(files);
    return target.advance(tip, project.git("rev-parse", "HEAD"));
  }

  expect(await merge({ "mended.txt": "" })).toEqual({ kind: "advanced" });
  expect(await merge({ ".arial/done/forged.json": "{}" })).toMatchObject({
    problem: { code: "protected", message: expect.stringContaining("would change .arial/done/forged.json.") },
  });
});
