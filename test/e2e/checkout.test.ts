import { chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";

describe("the user's checkout", () => {
  test("keeps every uncommitted file; work that one is in the way of merges later, with no agent", async () => {
    const ids = ["changed", "staged", "untracked", "deleted"];
    const tracked = { "changed.txt": "old", "deleted.txt": "old", other: "old" };
    const project = createProject({ ...specs(Object.fromEntries([...ids, "free"].map((id) => [id, ""]))), ...tracked });
    project.write({
      "changed.txt": "mine",
      "staged.txt": "mine",
      "untracked.txt": "mine",
      "deleted.txt": null,
      other: "mine",
    });
    project.git("add", "staged.txt", "other");
    const before = project.git("status", "--porcelain");

    const { code, by } = await project.run();
    expect([code, project.landed(), project.git("status", "--porcelain")]).toEqual([3, ["free"], before]);
    for (const id of ids) {
      expect(by[id]).toMatchObject({
        status: "paused",
        error: { code: "checkout", message: expect.stringContaining(`${id}.txt`) },
      });
      expect(project.read(`${id}.txt`)).toBe(id === "deleted" ? "" : "mine");
    }
    project.git("stash", "--include-untracked");
    expect((await project.arial(["run"])).code).toBe(0);
    expect([project.landed().length, project.calls().length]).toEqual([5, 5]);
  });

  test("keeps a workstream's branch that the user has switched to, and its stash", async () => {
    const project = createProject(specs({ a: "" }));
    project.write({ "README.md": "stashed" });
    project.git("stash");
    const stash = project.git("rev-parse", "stash");
    project.write({ "README.md": "uncommitted" });
    const running = project.run("git stash clear; touch a.txt", [
      "--verify",
      "touch $MEET/verifying; until [ -e $MEET/go ]; do sleep 0.05; done",
    ]);
    await until(() => project.signed("verifying"));
    project.git("switch", "--quiet", project.state().workstreams[0].branch);
    project.sign("go");
    const { code, stderr } = await running;
    expect([code, project.git("status", "--porcelain")]).toEqual([0, " M README.md"]);
    expect([stderr, project.git("rev-parse", "stash")]).toEqual([
      expect.stringContaining("do not see your changes to README.md"),
      stash,
    ]);
  });

  test("may have any git config, hooks and language; none is written, and no hook is run", async () => {
    const project = createProject({ ...specs({ a: "", b: "" }), ".gitignore": ".arial\n" }, { name: "my répo $x" });
    const config = `[core]\nautocrlf = true\nsafecrlf = true\nquotePath = true\nhooksPath = ${project.top}/hooks\nsplitIndex = true\nabbrev = 4
[color]\nui = always\n[merge]\nff = false\nautoStash = true\nverifySignatures = true\nconflictStyle = zdiff3\n[diff]\nnoprefix = true\nexternal = false
[status]\nshowUntrackedFiles = no\n[user]\nuseConfigOnly = true\n[log]\nshowSignature = true\ndecorate = full\n[format]\npretty = oneline
[branch]\nautoSetupMerge = always\n[clean]\nrequireForce = true\n[i18n]\ncommitEncoding = latin1\n`;
    project.write({ "../home/.gitconfig": config });
    for (const hook of [
      "pre-commit",
      "commit-msg",
      "post-checkout",
      "post-merge",
      "reference-transaction",
      "post-index-change",
    ]) {
      project.write({ [`../hooks/${hook}`]: "#!/bin/sh\ntouch $MEET/hooked; exit 1\n" });
      chmodSync(join(project.top, "hooks", hook), 0o755);
    }
    const before = project.read(".git/config");
    const env = { LANG: "de_DE.UTF-8", LANGUAGE: "de", GIT_DIR: "/nowhere", GIT_INDEX_FILE: "/nowhere" };
    const { code, stderr } = await project.run('echo $ID > "$ID ü\n.txt"', [], { env });
    expect(code, stderr).toBe(0);
    expect([project.signed("hooked"), project.read(".git/config"), project.exists("b ü\n.txt")]).toEqual([
      false,
      before,
      true,
    ]);
    expect((await project.arial(["plan", "--json"])).report.upToDate).toEqual(["a", "b"]);
  });

  test("has its signing settings honoured, and keeps the work when signing fails", async () => {
    const project = createProject(specs({ a: "" }));
    project.git("config", "commit.gpgsign", "true");
    project.git("config", "gpg.program", join(project.top, "gpg"));
    expect((await project.run()).by.a.error.code).toBe("git");
    const signature = "-----BEGIN PGP SIGNATURE-----\\n\\nfake\\n-----END PGP SIGNATURE-----\\n";
    project.write({
      "../gpg": `#!/bin/sh\ncat > /dev/null; printf '\\n[GNUPG:] SIG_CREATED ' >&2; printf -- '${signature}'`,
    });
    chmodSync(join(project.top, "gpg"), 0o755);
    await project.run();
    expect([project.git("cat-file", "commit", "main"), project.calls().length]).toEqual([
      expect.stringContaining("gpgsig"),
      1,
    ]);
  });

  const KINDS = {
    "a linked worktree": (project) => project.git("worktree", "add", "--quiet", "-b", "topic", "../place"),
    "a shallow clone": (project) => project.git("clone", "--quiet", "--depth=1", `file://${project.root}`, "../place"),
    "a sparse clone": (project) => {
      project.git("clone", "--quiet", "--sparse", project.root, "../place");
      project.git("-C", "../place", "sparse-checkout", "set", "specs");
    },
    "a worktree of a bare clone with a branch named arial": (project) => {
      project.git("clone", "--quiet", "--bare", project.root, "../bare");
      project.git("-C", "../bare", "branch", "arial");
      project.git("-C", "../bare", "worktree", "add", "--quiet", "../place", "main");
    },
    "a submodule": (project) => {
      project.git("init", "--quiet", "..");
      project.git("-C", "..", "-c", "protocol.file.allow=always", "submodule", "add", "--quiet", project.root, "place");
    },
  };
  test.each(Object.keys(KINDS))("may be %s, with SHA-256 ids and a submodule of its own", async (kind) => {
    const init = kind === "a submodule" ? [] : ["--object-format=sha256"];
    const project = createProject({ ...specs({ a: "", b: "" }), "deep/file": "x" }, { init });
    project.git("update-index", "--add", "--cacheinfo", `160000,${project.git("rev-parse", "HEAD")},vendor`);
    project.git("commit", "--quiet", "-m", "vendor");
    KINDS[kind](project);
    const { code, stderr } = await project.run("test -f deep/file && touch $ID.txt", [], {
      cwd: join(project.top, "place"),
    });
    expect(code, stderr).toBe(0);
    expect(project.git("-C", "../place", "diff", "--name-only", "HEAD~2", "--", ":!.arial")).toBe("a.txt\nb.txt");
    expect(project.git("-C", "../place", "status", "--porcelain")).toBe("");
  });
});

test("cleanup removes only what Arial made, and unmerged work only with --force", async () => {
  const project = createProject(specs({ a: "" }));
  const { by } = await project.run("touch a.txt; false");
  project.git("branch", "arial/mine-abc123");
  project.git("branch", "arial/pr/main", by.a.branch);
  project.git("worktree", "add", "--quiet", "--detach", ".arial/worktrees/mine");
  project.git("worktree", "add", "--quiet", "--detach", ".arial/worktrees/3");

  expect((await project.arial(["cleanup", "--dry-run", "--force"])).stdout).toContain(
    `Would remove the branch ${by.a.branch}`,
  );
  expect([project.branches().length, project.worktrees().length]).toEqual([4, 3]);
  expect((await project.arial(["cleanup"])).stdout).toMatch(
    /Removed the worktree \.arial\/worktrees\/3\.\nKept .*not merged/,
  );
  expect([project.branches().length, project.worktrees().length]).toEqual([4, 2]);
  await project.arial(["cleanup", "--force"]);
  expect(project.branches()).toEqual(["arial/mine-abc123", "arial/pr/main", "main"]);
});
