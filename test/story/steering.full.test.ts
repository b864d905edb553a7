import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { boxes, kiroSpec } from "../support/spec-folders.js";

const told = (word) => `grep -q ${word} "$MEET/prompt-$ID-$ARIAL_TASK"`;
const ASK = "printf 'NEEDS-INPUT: Which colour?\\n1. red\\n2. blue\\n'";
const callsOf = (project, id) => project.calls().filter((call) => call.startsWith(`${id} `)).length;
const shown = async (project, id) => (await project.arial(["show", id, "--json"])).report;

test("a live run is steered from another terminal, while the others go on", { timeout: 240_000 }, async () => {
  const project = createProject(specs({ old: "" }));
  await project.run();
  project.commit(specs({ ask: "", edit: "", after: "needs: ask", slow: "", busy: "" }));
  const agent = `case $ID in
    ask) ${told("Teal")} && touch ask.txt || ${ASK};;
    edit | after) ${told("Green")} && touch $ID.txt || ${ASK};;
    slow) echo more >> slow.txt; [ -e "$MEET/slow" ] || { sign slow; await never; };;
    old) ${told("louder")} && echo LOUD > old.txt;;
    busy) echo more >> busy.txt; sign busy; await go;;
    esac`;
  const running = project.start(["run", "--no-tui", ...project.agent(agent)]);
  const until = (id, what) =>
    expect
      .poll(() => project.state().workstreams.find((one) => one.id === id), { timeout: 60_000 })
      .toMatchObject(what);
  const type = async (...args) => expect((await project.arial(args)).code, args.join(" ")).toBe(0);

  await until("ask", { question: "Which colour?\n1. red\n2. blue" });
  await until("edit", { status: "failed" });
  await expect.poll(() => project.signed("slow") && project.signed("busy"), { timeout: 60_000 }).toBe(true);
  project.write({
    "specs/edit.md": "# Do edit\n\nGreen.\n",
    "specs/after.md": "---\nneeds: ask\n---\n# After\n\nGreen.\n",
  });
  await until("edit", { status: "done" });
  await until("after", { title: "After", error: { code: "blocked" } });
  await type("answer", "ask", "Teal,", "please.");
  await type("stop", "slow");
  await until("slow", { status: "paused" });
  await type("retry", "slow");
  await type("fix", "old", "Say it louder.");
  await type("fix", "busy", "Once more.");
  for (const id of ["after", "slow", "old"]) await until(id, { status: "done" });
  expect((await project.arial(["answer", "busy", "Why?"])).code).toBe(2);
  project.sign("go");

  const { code, stdout, stderr } = await running.exited;
  expect([code, stderr + stdout]).toEqual([0, expect.not.stringContaining("warning")]);
  expect(stdout).toMatch(
    /ask: \? waiting for you\n +Which colour\?\n +1\. red\n +2\. blue\n +Answer with: arial answer ask/,
  );
  expect(["slow.txt", "busy.txt", "old.txt"].map(project.read)).toEqual(["more\nmore\n", "more\nmore\n", "LOUD\n"]);
  expect(["ask", "edit", "after", "old"].map((id) => callsOf(project, id))).toEqual([2, 2, 1, 2]);
  expect((await shown(project, "ask")).answers).toEqual([
    { question: "Which colour? 1. red 2. blue", answer: "Teal, please." },
  ]);
});

test("a spec that is skipped or deleted while it waits for its turn is not started, and one that is edited is", async () => {
  const project = createProject(specs({ a: "", b: "", c: "needs: a", d: "needs: a" }));
  const running = project.start([
    "run",
    "--json",
    "--parallel",
    "1",
    ...project.agent("touch $ID.txt; sign $ID; await go"),
  ]);
  await expect.poll(() => project.signed("a"), { timeout: 60_000 }).toBe(true);
  project.write({ "specs/b.md": "# Other\n\nGreen.\n", ...specs({ c: "needs: a\nskip: true" }), "specs/d.md": null });
  const edits = () =>
    ["b", "c", "d"].map((id) => project.arial(["logs", id]).then(({ stdout }) => stdout.includes("was edited")));
  await expect.poll(() => Promise.all(edits()), { timeout: 60_000, interval: 500 }).toEqual([true, true, true]);
  project.sign("go");
  const { code, stdout } = await running.exited;
  expect([code, JSON.parse(stdout).warnings, project.calls()]).toEqual([3, [], ["a implement", "b implement"]]);
  expect(project.prompt("b")).toContain("Green.");
});

test("held work waits for accept, which calls no agent unless it conflicts", { timeout: 240_000 }, async () => {
  const config = "hold: always\nverify: test ! -e bad -o ! -e c.txt\njoin: false\n";
  const project = createProject({ ...specs({ a: "", b: "", c: "", after: "needs: a" }), ".arial/config.yml": config });
  const agent = `case $ID-$ARIAL_TASK in
    *-resolve) echo both > list;;
    *-repair) mv c.txt d.txt;;
    a-*) echo a >> list; printf 'Commit: feat: List a\\n\\nIt lists a.\\n';;
    b-*) echo b > list;;
    *) touch $ID.txt;; esac`;
  const first = await project.run(agent);
  expect([first.code, first.by.a.status, first.by.a.error.code, first.by.after.status]).toEqual([
    3,
    "paused",
    "held",
    "pending",
  ]);
  expect(first.stderr).toContain("3 waiting for you: 1 blocked on main");
  await project.arial(["plan"]);
  expect((await project.arial(["status"])).stdout).toMatch(/^3 waiting for you/);
  expect((await project.arial(["show", "a"])).stdout).toMatch(
    /held[\s\S]*It lists a\.[\s\S]*\n\+a\n[\s\S]*arial accept a/,
  );

  await project.arial(["fix", "a", "Twice."]);
  expect((await project.run(agent, ["--hold", "never"])).code).toBe(3);
  expect(project.prompt("a")).toMatch(/<request>\nTwice\.[\s\S]*It lists a\./);
  expect([project.calls().length, project.landed()]).toEqual([4, []]);

  expect((await project.arial(["accept", "a", "after"])).code).toBe(2);
  expect((await project.arial(["accept", "a"])).stdout).toContain('"arial run" goes on with after.');
  expect([project.calls().length, project.read("list")]).toEqual([4, "a\na\n"]);
  expect((await project.arial(["status"])).stdout).toMatch(/^2 waiting for you: 1 done, 1 not started/);
  expect((await project.arial(["accept", "b", ...project.agent(agent)])).code).toBe(0);
  expect([project.calls().at(-1), project.read("list")]).toEqual(["b resolve", "both\n"]);

  project.commit({ bad: "" });
  expect((await project.arial(["accept", "c", ...project.agent(agent)])).code).toBe(1);
  expect([callsOf(project, "c"), project.landed()]).toEqual([1, ["a", "b"]]);
  const { by } = await project.run(agent, ["--hold", "attention"]);
  expect([by.c.error.code, callsOf(project, "c"), by.after.status]).toEqual(["held", 2, "done"]);
});

test("a fix that waits is in the status, and nothing is pointed out twice", async () => {
  const project = createProject(kiroSpec("a", boxes(" ")));
  const status = async () => (await project.arial(["status"])).stdout;
  const first = await project.run("echo one > code");
  expect(first.by.a.attention.map(({ code }) => code)).toEqual(["open-tasks"]);
  await project.arial(["fix", "a", "More."]);
  expect(await status()).toMatch(/^Paused: 1 ready for the next run on main/);
  expect((await project.run("echo two >> code")).by.a).toMatchObject({ status: "done", attention: [] });

  project.commit(kiroSpec("b", boxes(" ")));
  const { by } = await project.run(": > code", ["--hold", "always"]);
  expect(by.b.attention.filter(({ code }) => code === "undoes")).toEqual([
    { code: "undoes", message: "Undoes work of a: takes back 2 lines of code." },
  ]);
  await project.arial(["fix", "b", "Keep it."]);
  await project.arial(["fix", "a", "Yet more."]);
  expect(await status()).toMatch(/^Paused: 2 ready for the next run on main/);
});

test("bad input is refused, and changes nothing; a drop's reason and a declined fix are not lost", {
  timeout: 240_000,
}, async () => {
  const project = createProject(specs({ search: "", ask: "" }));
  const agent = `case $ID in ask) touch half; ${told("colours")} || ${ASK};; *) echo 1 > search.txt; echo "It is right as it is.";; esac`;
  const { by } = await project.run(agent);
  project.commit(specs({ fresh: "skip: true" }));
  const world = () => [project.git("for-each-ref"), project.read(".arial/state.json")];
  const before = world();
  for (const [args, words] of [
    [["answer", "serach", "Yes"], 'Did you mean "search"?'],
    [["show", "searching-for"], 'Did you mean "search"?'],
    [["answer", "search", "Yes"], "no open question"],
    [["answer", "ask", " "], "text is empty"],
    [["fix", "search"], "text is empty"],
    [["fix", "fresh", "More"], "no work to fix"],
    [["accept", "ask"], "not held"],
    [["retry", "ask", "search"], "nothing to retry"],
    [["stop", "ask"], "nothing to stop"],
    [["drop", project.git("rev-parse", "HEAD")], "no workstream's"],
    [["drop", "ask", "--reason", ""], "reason is empty"],
  ]) {
    const { code, stderr } = await project.arial(args);
    expect([code, stderr], args.join(" ")).toEqual([2, expect.stringContaining(words)]);
  }
  expect(world()).toEqual(before);

  await project.arial(["fix", "search", "Make it 2."]);
  await project.arial(["cleanup"]);
  const declined = await project.run(agent);
  expect(declined.by.search.error).toMatchObject({ code: "no-changes", output: "It is right as it is." });
  expect((await project.run(agent)).report.upToDate).toEqual(["search"]);

  await project.arial(["answer", "ask", "Blue."]);
  expect((await project.arial(["drop", "ask", "--reason", "Never use colours."])).code).toBe(0);
  expect((await project.arial(["drop", by.search.commit.slice(0, 8), "--reason", "Too slow."])).code).toBe(0);
  expect([project.branches(), project.exists("search.txt"), (await project.run(agent)).report.workstreams]).toEqual([
    ["main"],
    false,
    [],
  ]);
  expect(await shown(project, "ask")).toMatchObject({ status: "dropped", changes: [] });
  await project.arial(["retry", "ask", "search"]);
  expect((await project.run(agent)).code).toBe(0);
  expect(project.prompt("ask")).toMatch(/<answer>\nBlue\.[\s\S]*<reason>\nNever use colours\./);
  expect(project.prompt("search")).toContain("<reason>\nToo slow.");
  expect(project.prompt("search")).not.toMatch(/earlier attempt|merged work/);
});

test("an edit of a waiting task list reaches the worktree, and the tasks that are gone are not asked for", async () => {
  const tasks = ".kiro/specs/a/tasks.md";
  const project = createProject(kiroSpec("a", boxes("    ")));
  await project.run(`touch a.txt; sed -i '/Step [12]/s/ ]/x]/' ${tasks}; ${ASK}`);
  project.commit({ [tasks]: project.read(tasks).replace(/.*Step [34].*\n?/g, ""), "later.txt": "" });
  const { by } = await project.run(`ls later.txt && cat ${tasks} > "$MEET/prompt-a-file"`);
  expect([by.a.status, by.a.attention]).toEqual(["done", []]);
  expect(project.prompt("a", "file")).toMatch(/\[x\].*Step 2\s*$/);
  expect(project.prompt("a").replace(/<spec-changes>[\s\S]*<\/spec-changes>/, "")).not.toMatch(
    /Step [34]|was stopped|edit the spec/,
  );
});

test("accept uses the verify that was only a flag, and a held fix can be dropped alone", async () => {
  const project = createProject(specs({ a: "" }));
  const flags = ["--hold", "always", "--verify", 'echo ran >> "$MEET/prompt-a-verify"'];
  await project.run(undefined, flags);
  await project.arial(["accept", "a"]);
  expect(project.prompt("a", "verify")).toBe("ran\nran\n");
  await project.arial(["fix", "a", "More."]);
  await project.run("echo more >> a.txt", flags);
  const [, hash] = /arial drop (\w+)/.exec((await project.arial(["show", "a"])).stdout);
  expect((await project.arial(["drop", hash])).stdout).toContain("Dropped the unmerged work on a");
  expect([project.read("a.txt"), project.branches()]).toEqual(["a\n", ["main"]]);
  expect(await shown(project, "a")).toMatchObject({ status: "done", changes: [{ isMerged: true }] });
});

const LIST = "# Round\n\n- [ ] Seconds\n- [ ] Minutes\n- [ ] Hours\n";
const HALF = `echo mine > list; sed -i '/Seconds/s/ ]/x]/' specs/a.md; printf 'Commit: fix: Round\\n\\nThe rest waits.\\n\\n'; ${ASK}`;
const SHORTER = LIST.replace("- [ ] Hours\n", "");

test("an edit that is not committed reaches the worktree, and an account that it outdates is replaced", async () => {
  const project = createProject({ "specs/a.md": LIST });
  await project.run(HALF);
  project.write({ "specs/a.md": "# Round\n\nOnly seconds.\n" });
  const { by } = await project.run(
    `cp specs/a.md "$MEET/prompt-a-file"; printf 'Commit: fix: Round\\n\\nSeconds are rounded.\\n'`,
  );
  expect(project.prompt("a", "file")).toBe("# Round\n\nOnly seconds.\n");
  expect([by.a.status, by.a.notes, by.a.message]).toEqual(["done", [], "Seconds are rounded."]);
  expect(project.git("show", "HEAD:specs/a.md")).toBe(LIST.trim());
});

test("work that conflicts with the target gets the edited spec too, with its ticks", async () => {
  const project = createProject({ "specs/a.md": LIST });
  await project.run(HALF);
  project.commit({ "specs/a.md": SHORTER, list: "theirs\n" });
  const { by } = await project.run(`case $ARIAL_TASK in resolve) echo both > list;;
    *) cp specs/a.md "$MEET/prompt-a-file"; sed -i '/Minutes/s/ ]/x]/' specs/a.md;; esac`);
  expect(project.prompt("a", "file")).toBe(SHORTER.replace("[ ]", "[x]"));
  expect([by.a.status, by.a.notes, by.a.attention.map(({ code }) => code)]).toEqual(["done", [], ["resolved"]]);
  expect(project.read("specs/a.md")).toBe(SHORTER.replaceAll("[ ]", "[x]"));
});

test("a commit's body has no diary, and nothing of a call that made no change", async () => {
  const verify = 'test ! -e bad || { echo "error in $PWD/bad"; exit 1; }';
  const project = createProject({ ".arial/config.yml": `verify: '${verify}'\n` });
  project.write({ "specs/a.md": LIST });
  await project.run(`printf 'Commit: chore: No change yet\\n\\nIt needs an answer.\\n\\n'; ${ASK}`);
  expect(project.prompt("a"), "the spec is in no worktree").not.toContain("tick its box");
  await project.arial(["answer", "a", "Red."]);
  await project.run("case $ARIAL_TASK in repair) rm bad; echo Removed it.;; *) touch a bad; echo It rounds.;; esac");
  expect(project.prompt("a", "repair")).toContain("<output>\nerror in bad\n");
  expect(project.git("log", "-1", "--format=%B")).toMatch(/^feat: Round\n\nIt rounds\.\n\nArial-/);
  expect((await shown(project, "a")).message).toBe("It rounds.\n\nAfter a repair: Removed it.");
});

test("a fix of held work that is declined says why, and no judge orders it anyway", async () => {
  const project = createProject({ ...specs({ a: "" }), ".arial/config.yml": "hold: always\njudge: true\n" });
  const judge = `echo '{"requirements": [{"text": "It is there", "met": true, "evidence": "a"}]}'`;
  const agent = (script) => `case $ARIAL_TASK in judge) ${judge};; *) ${script};; esac`;
  expect((await project.run(agent("touch a; echo It is there."))).stderr).toContain('"arial accept a"');
  await project.arial(["fix", "a", "Delete it."]);
  const { by } = await project.run(agent("printf 'Commit: chore: Keep it\\n\\nThe spec wants it.\\n'"));
  expect([by.a.error.code, by.a.message, callsOf(project, "a")]).toEqual(["held", "It is there.", 3]);
  expect(by.a.notes).toEqual(["The agent changed nothing for your request: The spec wants it."]);
  expect((await project.arial(["show", "a"])).stdout).toMatch(/Delete it\.\n.*nothing.*\n +The spec wants it\./);
  await project.arial(["fix", "a", "Fill it."]);
  await project.run(agent("echo 1 > a"));
  expect(project.prompt("a", "judge")).toMatch(/Delete it\.\n.*\n.*no requirement\.\n<request>\nFill it\./);
});
