import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { agentOf, IDS, plans, setupOf } from "../support/unruly.js";

// `npm run unruly` runs 500 rounds.
const ROUNDS = Number(process.env.UNRULY_ROUNDS ?? 5);
const SEED = Number(process.env.UNRULY_SEED ?? 14);

// Like many a build, it runs on copies that git ignores, and looks for what it needs in the folders above too.
// Like a formatter, it mends what it finds untidy.
const VERIFY = `for file in src/*.style; do echo tidy > $file; done
mkdir -p out; cp src/* out/
for name in $(cat out/*.needs); do ls out/$name || ls deps/$name || ls ../deps/$name || ls ../../../deps/$name; done
! grep -n '^[<>]\\{7\\}' shared.txt .gitignore`;

function createUsersProject({ workstreams }) {
  const fronts = workstreams.map(({ needsFirst }, index) => [IDS[index], needsFirst && index > 0 ? "needs: w0" : ""]);
  const project = createProject({
    ...specs(Object.fromEntries(fronts)),
    ".gitignore": "out/\ndeps/\n",
    "shared.txt": Array.from({ length: 50 }, (_, line) => `line ${line}\n`).join(""),
    "src/helper": "",
    "src/main.style": "tidy\n",
    "src/main.needs": "helper\ninstalled\n",
  });
  project.git("branch", "theirs");
  project.git("tag", "v1");
  project.commit({ "notes.txt": "committed\n" });
  project.write({ "notes.txt": "stashed\n" });
  project.git("stash");
  project.write({
    "notes.txt": "edited\n",
    untracked: "mine\n",
    "deps/only-the-users": "",
    ".git/hooks/pre-commit": "true\n",
  });
  return project;
}

/** All of the user's that a run has no business with. */
const belongings = (project) =>
  execFileSync(
    "sh",
    [
      "-c",
      `tail -n +1 notes.txt untracked .git/HEAD .git/config .git/info/exclude .git/hooks/pre-commit; ls deps .git/hooks
      git stash list; git status --porcelain; git for-each-ref | grep -v 'refs/heads/\\(main\\|arial/\\)'`,
    ],
    { cwd: project.root, env: project.env, encoding: "utf8" },
  );

function passesInFreshClone(project, tip, setup) {
  const clone = join(project.top, "clones", "of", "tip", tip);
  const script = `git clone -q "$0" "$1"; cd "$1"; git checkout -q ${tip}\n${setup}\n${VERIFY}\ngit diff --quiet src`;
  return spawnSync("sh", ["-ec", script, project.root, clone], { env: project.env }).status === 0;
}

/** Whether the report says that lines of `id` are missing from `file`. */
const isExplained = ({ workstreams }, id, file) =>
  workstreams.some((workstream) =>
    workstream.attention.some(({ code, message }) =>
      workstream.id === id
        ? (code === "left-out" && message.includes(file)) || message.split("gone from")[1]?.includes(file)
        : code === "undoes" && message.includes(id) && message.includes(file),
    ),
  );

test.each(fc.sample(plans, { seed: SEED, numRuns: ROUNDS }).map((plan, round) => [round, plan]))(
  "done is true, whatever agents do (round %i)",
  async (_, plan) => {
    const project = createUsersProject(plan);
    const [before, start] = [belongings(project), project.git("rev-parse", "main")];
    const { code, report, stderr } = await project.run(agentOf(plan), ["--setup", setupOf(plan), "--verify", VERIFY]);
    const told = `${agentOf(plan)}\n${stderr}`;

    const tips = project.git("reflog", "--format=%H", "main").split("\n");
    const red = tips
      .slice(0, tips.indexOf(start) + 1)
      .filter((tip) => !passesInFreshClone(project, tip, setupOf(plan)));
    expect(red, told).toEqual([]);
    expect(belongings(project), told).toBe(before);
    expect(project.git("fsck", "--no-dangling")).toBe("");

    const done = report.workstreams.filter(({ status }) => status === "done").map(({ id }) => id);
    expect([code, project.landed().sort()], told).toEqual([done.length === IDS.length ? 0 : 1, done.sort()]);
    // Whoever removes the folder of all worktrees may catch git at work in any of them.
    const isDue = ({ message }) =>
      agentOf(plan).includes("Arial-desks") || (agentOf(plan).includes("late.txt") && /^The worktree/.test(message));
    expect(
      report.workstreams.filter(({ error }) => error?.code === "internal" || (error?.code === "git" && !isDue(error))),
      told,
    ).toEqual([]);
    for (const id of done) {
      const left = project
        .read(`../meet/left-${id}`)
        .match(/.+/g)
        .map((line) => line.split(":"));
      const lost = left.filter(([file, line]) => !project.read(file).includes(line) && !isExplained(report, id, file));
      expect(lost, told).toEqual([]);
    }
    // Nobody meant to touch these.
    expect([project.git("show", "main:notes.txt"), project.read("README.md")], told).toEqual([
      "committed",
      "A project\n",
    ]);
    expect(project.git("ls-files"), told).not.toMatch(/\.orig|nohup|DS_Store|node_modules|setup\.log|late\.txt/);
  },
);
