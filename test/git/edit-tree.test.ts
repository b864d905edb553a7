import fc from "fast-check";
import { expect, test } from "vitest";
import { editTree } from "../../src/git/content/edit-tree.js";
import { commitTree, writeObject } from "../../src/git/content/objects.js";
import { diffTrees, redo, undo, withIndex } from "../../src/git/content/trees.js";
import { mergeOnto } from "../../src/git/merging/merge.js";
import { resolveCommit, setBranch } from "../../src/git/refs.js";
import { openRepository } from "../../src/git/repository.js";
import { createProject } from "../support/project.js";

async function open(options) {
  const project = createProject({}, options);
  return (await openRepository(project.root, project.env)).value;
}

// These sort differently as files and as folders, and turn from one into the other.
const path = fc
  .array(fc.constantFrom("a", "a.b", "a0", "a-", "é", "x y\n"), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.join("/"));

test.each(["sha1", "sha256"])("a diff, redone or undone, gives the very tree that git makes (%s)", async (format) => {
  const repo = await open({ init: [`--object-format=${format}`] });
  const blob = await writeObject(repo.git, "blob", "x");
  const empty = await writeObject(repo.git, "tree", "");
  const byGit = (paths) =>
    withIndex(repo, empty, async (git) => {
      await git(["update-index", "-z", "--index-info"], {
        input: paths.map((name) => `100644 ${blob}\t${name}\0`).join(""),
      });
      return git(["write-tree"]);
    });
  const property = fc.asyncProperty(fc.array(path), fc.array(path), async (before, after) => {
    const [from, to] = await Promise.all([byGit(before), byGit(after)]);
    const changes = await diffTrees(repo.git, from, to);
    expect([await editTree(repo, from, changes.map(redo)), await editTree(repo, to, changes.map(undo))]).toEqual([
      to,
      from,
    ]);
  });
  await fc.assert(property, { seed: 3, numRuns: 15 });
});

test("a merge gives the tree that git's own does, and conflicts when that does", async () => {
  const repo = await open();
  const { git } = repo;
  const head = await resolveCommit(git, "HEAD");
  async function commit(parent, paths, content) {
    const entry = { mode: "100644", id: await writeObject(git, "blob", content) };
    return commitTree(
      git,
      await editTree(
        repo,
        parent,
        paths.map((name) => ({ path: name, entry })),
      ),
      [parent],
      content,
    );
  }
  const few = fc.array(path, { minLength: 1, maxLength: 2 });
  const outcomes = new Set();
  const property = fc.asyncProperty(few, few, few, async (inBase, inOurs, inTheirs) => {
    const base = await commit(head, inBase, "base");
    const [ours, theirs] = [await commit(base, inOurs, "ours"), await commit(base, inTheirs, "theirs")];
    const { code, stdout } = await git.attempt(["merge-tree", "--write-tree", ours, theirs]);
    const { tree, conflict } = await mergeOnto(git, ours, base, theirs);
    expect(conflict ? "conflict" : tree).toBe(code === 1 ? "conflict" : stdout.toString().trim());
    outcomes.add(code);
  });
  await fc.assert(property, { seed: 3, numRuns: 50 });
  expect(outcomes).toEqual(new Set([0, 1]));
});

test("a request that git refuses fails alone", async () => {
  const { git } = await open();
  const head = await resolveCommit(git, "HEAD");
  const [bad, good] = await Promise.allSettled([setBranch(git, "main/below", head), setBranch(git, "other", head)]);
  expect([bad.reason.message, good.status]).toEqual([expect.stringContaining("refs/heads/main"), "fulfilled"]);
  expect([await resolveCommit(git, "other"), await resolveCommit(git, "no such thing")]).toEqual([head, undefined]);
  await expect(diffTrees(git, head, "f".repeat(40))).rejects.toThrow("not in the repository");
});

test("a new receipt stays one, although the other side has dropped all that there were", async () => {
  const project = createProject({ ".arial/done/a.receipt": "a\n" });
  const { git } = (await openRepository(project.root, project.env)).value;
  project.git("branch", "base");
  project.commit({ ".arial/done/b.receipt": "b\n" });
  project.git("checkout", "--quiet", "-b", "dropped", "base");
  project.commit({ ".arial/done/a.receipt": null, ".arial/dropped/a.receipt": "a\n" });
  const { tree, conflict } = await mergeOnto(git, ...project.git("rev-parse", "main", "base", "dropped").split("\n"));
  expect([conflict, project.git("ls-tree", "-r", "--name-only", tree, ".arial")]).toEqual([
    undefined,
    ".arial/done/b.receipt\n.arial/dropped/a.receipt",
  ]);
});
