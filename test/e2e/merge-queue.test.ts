import { describe, expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";

const tasksOf = (workstream) => workstream.attempts.map(({ task }) => task);

describe("needs", () => {
  test("a workstream starts from the tip that has its needs, and waits for nothing else", async () => {
    const project = createProject(specs({ a: "", b: "needs: a", slow: "" }));
    expect((await project.arial(["plan"])).stdout).toMatch(/ {2}a .*\n {2}└─ b .*needs a\n {2}slow /);
    const script = "case $ID in b) test -f a.txt || exit 1;; slow) landed b;; esac; touch $ID.txt";
    await project.run(script, ["--summary", "../summary.md"]);
    expect(project.landed()).toEqual(["a", "b", "slow"]);
    expect(project.read("../summary.md")).toContain("flowchart LR");
  });

  test("the longest chain goes first; what needs a failure is blocked and costs nothing", async () => {
    const project = createProject(specs({ alone: "", x: "", y: "needs: x", z: "needs: [y]" }));
    const { code, by } = await project.run("touch $ID.txt; [ $ID != x ]", ["--parallel", "1"]);
    expect([code, project.calls()]).toEqual([1, ["x implement", "alone implement"]]);
    for (const id of ["y", "z"]) expect(by[id]).toMatchObject({ status: "pending", error: { code: "blocked" } });
  });
});

describe("setup", () => {
  test("readies each worktree, stays warm, and is no part of the work; nothing else carries over", async () => {
    const project = createProject({ ...specs({ a: "", b: "" }), ".gitignore": "cache\n" });
    const setup = "[ -e cache ] || echo cold >> $MEET/cold; touch cache generated; echo more >> README.md";
    const script = "test -e cache -a ! -e a.txt && touch $ID.txt && [ $ID = b ]";
    await project.run(script, ["--parallel", "1", "--setup", setup, "--verify", "test -e cache"]);
    expect(project.git("diff", "--name-only", "HEAD~", "--", ":!.arial")).toBe("b.txt");
    expect(project.read("../meet/cold")).toBe("cold\ncold\n");
  });

  test("its failure is `setup`, with its output, and no agent is paid", async () => {
    const project = createProject(specs({ a: "" }));
    const { by } = await project.run(undefined, ["--setup", "echo no network; exit 3"]);
    expect(by.a.error).toMatchObject({ code: "setup", output: "no network" });
    expect([project.calls(), project.branches()]).toEqual([[], ["main"]]);
  });

  test("work that breaks it goes back to the agent", async () => {
    const project = createProject(specs({ a: "" }));
    const script = "touch a.txt; if [ $ARIAL_TASK = repair ]; then rm poison; else touch poison; fi";
    const { by } = await project.run(script, ["--setup", "test ! -e poison", "--verify", "true"]);
    expect([by.a.status, tasksOf(by.a)]).toEqual(["done", ["implement", "repair"]]);
  });
});

/** `first` lands before `second` finishes. */
const clash = (first, second, resolve) =>
  `case $ID-$ARIAL_TASK in first-*) await started; ${first};; *-implement) sign started; landed first; ${second};; *) ${resolve};; esac`;
const LONG = Array.from({ length: 20 }, (_, line) => `line ${line}\n`).join("");

describe("conflicts", () => {
  test("of every kind go to the agent, with both specs; only the conflicted paths are taken", async () => {
    const project = createProject({
      ...specs({ first: "", second: "" }),
      edited: "x\n",
      doomed: "x\n",
      old: LONG,
      image: "\0base",
    });
    const { code, by } = await project.run(
      clash(
        "echo 1 > edited; echo 1 > added; rm doomed; mv old name1; printf '\\0one' > image; echo merged > safe; echo 1 > place",
        "echo 2 > edited; echo 2 > added; echo 2 > doomed; mv old name2; printf '\\0two' > image; echo own > own; mkdir place; echo 2 > place/in",
        `cat edited added > $MEET/seen; echo 12 | tee edited > added; rm name1; git add doomed; git checkout --theirs image; mv place~* place.txt; rm safe; echo spoilt > own`,
      ),
    );
    expect([code, tasksOf(by.second)]).toEqual([0, ["implement", "resolve"]]);
    expect(project.read("../meet/seen")).toMatch(/^(<{7} .*\n1\n={7}\n2\n>{7} .*\n){2}$/);
    const expected = {
      edited: "12\n",
      added: "12\n",
      doomed: "2\n",
      name1: "",
      name2: LONG,
      image: "\0two",
      safe: "merged\n",
      own: "own\n",
      "place.txt": "1\n",
      "place/in": "2\n",
    };
    expect(Object.fromEntries(Object.keys(expected).map((path) => [path, project.read(path)]))).toEqual(expected);
    expect(by.second.resolved).toEqual(
      expect.arrayContaining(["added", "doomed", "edited", "image", "name1", "name2"]),
    );
    expect(by.second.notes.join()).toContain("own, safe");
    for (const part of ["The work of first.", "The work of second.", "- edited", "regenerate"]) {
      expect(project.prompt("second", "resolve")).toContain(part);
    }
    expect(project.git("log", "--merges")).toBe("");
  });

  test("markers that are left are refused; the work stays, and the next run tries again", async () => {
    const project = createProject({ ...specs({ first: "", second: "" }), file: "x\n" });
    const { code, by } = await project.run(clash("echo 1 > file", "echo 2 > file", "git add -A"));
    expect([code, by.second.error.code, tasksOf(by.second)]).toEqual([
      1,
      "conflict",
      ["implement", "resolve", "resolve"],
    ]);
    expect([project.read("file"), project.git("show", `${by.second.branch}:file`)]).toEqual(["1\n", "2"]);

    const again = await project.run("echo 12 > file");
    expect([tasksOf(again.by.second), project.read("file")]).toEqual([["resolve"], "12\n"]);
  });

  test("a conflict without markers is not resolved by doing nothing", async () => {
    const project = createProject({ ...specs({ first: "", second: "" }), image: "\0base" });
    const { by } = await project.run(clash("printf '\\0one' > image", "printf '\\0two' > image", "true"), [
      "--repairs",
      "1",
    ]);
    expect([by.second.error.code, project.git("show", `${by.second.branch}:image`)]).toEqual(["conflict", "\0two"]);
  });

  test("an answer that loses what had no conflict goes back with the reason", async () => {
    const project = createProject({ ...specs({ first: "", second: "" }), file: LONG, doomed: "x\n" });
    const answers = [
      "git checkout --ours file; git add doomed",
      "git checkout --theirs file; git add doomed",
      "sed -i '/^[<=>]/d' file",
      "sed -i '/^[<=>]/d' file; git add doomed",
    ];
    const resolve = `cat $MEET/prompt-second-resolve >> $MEET/prompts; case $(grep -c resolve $MEET/calls) in ${answers.map((answer, index) => `${index + 1}) ${answer};;`).join(" ")} esac`;
    const edit = (name, line) => `sed -i '1s/.*/${name}/; ${line}s/.*/far ${name}/' file`;
    const script = clash(`${edit("one", 10)}; rm doomed`, `${edit("two", 20)}; echo y > doomed`, resolve);
    const { by } = await project.run(script, ["--repairs", "4"]);
    expect(project.read("../meet/prompts").match(/(?<=refused: The agent ).*/g)).toEqual([
      'dropped 1 line of file that had no conflict, such as "far two".',
      'dropped 1 line of file that had no conflict, such as "far one".',
      'neither changed nor staged ("git add") doomed.',
    ]);
    expect(project.read("file").match(/.*(one|two)/g)).toEqual(["one", "two", "far one", "far two"]);
    expect(by.second.attention).toEqual([
      { code: "undoes", message: "Undoes work of first: brings back doomed." },
      { code: "resolved", message: "An agent resolved conflicts in doomed, file." },
    ]);
  });

  test("an answer that leaves nothing of the work earns no receipt", async () => {
    const project = createProject({ ...specs({ first: "", second: "" }), file: "x\n" });
    const { by } = await project.run(clash("echo 1 > file", "echo 2 > file", "git show main:file > file"));
    expect([by.second.error.code, project.landed()]).toEqual(["conflict", ["first"]]);
    expect(project.git("show", `${by.second.branch}:file`)).toBe("2");
  });

  test.each([
    ["the target's", "sub/list merge=union\n", "", "done"],
    ["not the checkout's", "", "sub/list merge=union\n", "failed"],
  ])("merge attributes are %s", async (_, ofTarget, ofCheckout, status) => {
    const project = createProject({ ...specs({ first: "", second: "" }), "sub/list": "", ".gitattributes": ofTarget });
    project.git("branch", "other");
    project.commit({ ".gitattributes": ofCheckout });
    const script = clash("echo 1 >> sub/list", "echo 2 >> sub/list", "true").replace(
      "landed first",
      "landed first other",
    );
    const { by } = await project.run(script, ["--branch", "other", "--repairs", "0"]);
    expect(by.second.status).toBe(status);
  });

  test("others merge while one resolves", async () => {
    const project = createProject({ ...specs({ first: "", second: "", third: "" }), file: "x\n" });
    const script = clash("echo 1 > file", "echo 2 > file", "sign resolving; landed third; echo 12 > file");
    await project.run(`if [ $ID = third ]; then await resolving; touch third; exit; fi; ${script}`);
    expect(project.landed()).toEqual(["first", "third", "second"]);
  });

  test("many on one file each need one resolution", async () => {
    const ids = ["a", "b", "c", "d", "e"];
    const project = createProject({ ...specs(Object.fromEntries(ids.map((id) => [id, ""]))), list: "" });
    const script = `if [ $ARIAL_TASK = resolve ]; then sed -i '/^[<=>]/d' list; else sign $ID; ${ids.map((id) => `await ${id};`).join(" ")} echo $ID >> list; fi`;
    expect((await project.run(script, ["--repairs", "1"])).code).toBe(0);
    expect([project.read("list").split("\n").sort().join(""), project.calls().length]).toEqual(["abcde", 9]);
  });
});

describe("verify", () => {
  test("catches work that passes alone and breaks together, and has it repaired", async () => {
    const project = createProject(specs({ first: "", second: "" }));
    const verify = 'if [ -e one -a -e two ]; then echo "one and two clash"; exit 1; fi';
    const { code, by } = await project.run(clash("touch one", "touch two", "test -e one && mv two three"), [
      "--verify",
      verify,
    ]);
    expect([code, tasksOf(by.second), project.exists("three")]).toEqual([0, ["implement", "repair"], true]);
    expect(project.prompt("second", "repair")).toContain("<output>\none and two clash");
  });

  test("an ignored file cannot make it pass; after `repairs` the target stays, and so does the work", async () => {
    const project = createProject({ ...specs({ a: "" }), ".gitignore": "pass\n" });
    const before = project.git("rev-parse", "main");
    const { code, by } = await project.run("touch pass; echo try >> a.txt", [
      "--verify",
      "test ! -e a.txt -o -e pass",
      "--repairs",
      "1",
    ]);
    expect([code, by.a.error.code, project.git("rev-parse", "main")]).toEqual([1, "verify", before]);
    expect(by.a.error.message).not.toContain("already");
    expect(project.git("show", `${by.a.branch}:a.txt`)).toBe("try\ntry");
  });

  test("says when the target already fails; a fix by hand on the branch is then merged with no agent", async () => {
    const project = createProject(specs({ a: "" }));
    const flags = ["--verify", "test -e fix", "--repairs", "0"];
    const { by } = await project.run(undefined, flags);
    expect(by.a.error.message).toContain("main already fails it");

    project.git("switch", "--quiet", by.a.branch);
    project.commit({ fix: "" });
    const mine = project.git("rev-parse", "HEAD");
    project.git("worktree", "add", "--quiet", "../other", "main");
    const refused = await project.run(undefined, flags, { cwd: `${project.top}/other` });
    expect([refused.by.a.error.code, project.git("rev-parse", "HEAD")]).toEqual(["checkout", mine]);
    project.git("worktree", "remove", "--force", "../other");
    project.git("switch", "--quiet", "main");
    expect((await project.run(undefined, flags)).code).toBe(0);
    expect([project.calls(), project.git("log", "--format=%s")]).toEqual([["a implement"], "feat: Do a\nstart"]);
  });

  test("a repair that throws the work away loses nothing", async () => {
    const project = createProject(specs({ a: "" }));
    const { by } = await project.run("if [ -e a.txt ]; then rm a.txt; else echo work > a.txt; fi", [
      "--verify",
      "test ! -e a.txt",
      "--repairs",
      "1",
    ]);
    expect([by.a.error.code, project.git("show", `${by.a.branch}:a.txt`)]).toEqual(["verify", "work"]);
  });

  test("all that is ready is verified as one stack, and a red one is bisected to its culprit", async () => {
    const ids = ["a", "b", "c", "d", "e", "f", "g", "h"];
    const project = createProject(specs(Object.fromEntries(["lead", ...ids].map((id) => [id, ""]))));
    const verify = `touch $MEET/verifying; until [ -e $MEET/go ]; do sleep 0.05; done; echo >> $MEET/runs; test ! -e e.txt`;
    const running = project.run("[ $ID = lead ] || await verifying; touch $ID.txt", [
      "--parallel",
      "9",
      "--verify",
      verify,
      "--repairs",
      "0",
    ]);
    await until(() => project.state()?.workstreams.filter(({ phase }) => phase === "queued").length === 8);
    project.sign("go");
    const { by } = await running;
    expect([by.e.error.code, project.landed().length]).toEqual(["verify", 8]);
    expect(project.read("../meet/runs").length).toBeLessThanOrEqual(7);
  });
});

describe("what may be merged", () => {
  test("taking back an earlier workstream's work is pointed out; building on it is not", async () => {
    const project = createProject({
      ...specs({ a: "", builds: "needs: a", undoes: "needs: builds" }),
      code: "old way\nstays\n",
    });
    const script = `case $ID in
      a) printf 'import { a } from "x"\\nstays\\nmoves away\\nlimit = 10\\n' > code; echo text > new; echo same > named; printf '\\0' > image;;
      builds) sed -i 's/{ a }/{ a, b }/; /moves/d' code; echo '  moves away' > other; mv named renamed;;
      undoes) sed -i 's/10/20/' code; rm new image;; esac`;
    const { code, by } = await project.run(script);
    expect([code, by.builds.attention]).toEqual([0, []]);
    expect(by.undoes.attention).toEqual([
      { code: "undoes", message: "Undoes work of a: takes back 1 line of code, deletes image, deletes new." },
    ]);
  });

  test("a protected path fails its workstream alone; changes to specs and .arial/ are left out", async () => {
    const project = createProject(specs({ a: "", b: "" }));
    const script = `touch $ID.txt; case $ID in a) mkdir -p ci/deep; touch ci/deep/.x;; b) echo x >> specs/a.md; touch specs/new.md; mkdir -p .arial/done; echo {} > .arial/done/a.json;; esac`;
    const { by } = await project.run(script, ["--protect", "ci/**", "--protect", "*.lock"]);
    expect(by.a.error).toMatchObject({ code: "protected", message: expect.stringContaining("ci/deep/.x") });
    expect(project.git("show", "--format=", "--name-only")).toMatch(/^\.arial\/done\/b-\w+\.receipt\nb\.txt$/);
    expect(by.b.notes.join()).toContain(".arial/done/a.json, specs/a.md, specs/new.md");

    expect((await project.run("rm -r ci", ["--protect", "ci"])).code).toBe(0);
    expect([project.prompt("a").includes("protected paths"), project.exists("a.txt")]).toEqual([true, true]);
  });

  test("a commit made during verify is kept, and the result is verified again", async () => {
    const project = createProject(specs({ a: "" }));
    const verify = "ls >> $MEET/trees; touch $MEET/verifying; until [ -e $MEET/go ]; do sleep 0.05; done";
    const running = project.run(undefined, ["--verify", verify]);
    await until(() => project.signed("verifying"));
    project.commit({ mine: "" }, "mine");
    project.sign("go");
    expect((await running).code).toBe(0);
    expect(project.git("log", "--format=%s")).toBe("feat: Do a\nmine\nstart");
    expect(project.read("../meet/trees")).toContain("a.txt\nmine\n");
  });
});
