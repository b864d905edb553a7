import { describe, expect, test } from "vitest";
import { readClosingMessage, shortenMessage } from "../../src/engine/story/closing-message.js";
import { createProject, specs } from "../support/project.js";

const SUM = `import test from "node:test";
import assert from "node:assert";
import { readFileSync } from "node:fs";
test("the value is one", () => {
  assert.equal(readFileSync("value.txt", "utf8").trim(), "1");
});
`;
const FILES = {
  "package.json": '{ "type": "module", "scripts": { "test": "node test/value.test.js" } }\n',
  "test/value.test.js": SUM,
  "value.txt": "1\n",
};
const VERIFY = ["--verify", `npm() { sh -c "$(node -p 'require("./package.json").scripts.test')"; }; npm test`];
const codes = ({ attention }) => attention.map(({ code }) => code).sort();

describe("a question", () => {
  test.each([
    [`${"word ".repeat(2000)}\n\nNEEDS-INPUT: Why?`, "Why?"],
    ["Done.\r\n \r\nNEEDS-INPUT:\r\nWhy?\r\n", "Why?"],
    ...["## NEEDS-INPUT:", "> `NEEDS-INPUT:`", "*NEEDS-INPUT*:", "**NEEDS-INPUT:**\n\n"].map((it) => [
      `${it} Why?`,
      "Why?",
    ]),
    [`${"word ".repeat(2000)}\n\nNEEDS-INPUT: Which?\n\n1. a\n\n2. b`, "Which?\n\n1. a\n\n2. b"],
    ["Spec\n\nNEEDS-INPUT: Who?", undefined],
    ["I must ask again.\n\nNEEDS-INPUT: Who?", "Who?"],
    ["Rules\nThe end.\nNEEDS-INPUT: Why?", "Why?"],
    ["I did half.\nNEEDS-INPUT: Why?\n", "Why?"],
    ["NEEDS-INPUT: Why?\n\nNever mind, I chose.", undefined],
    ["I did not need NEEDS-INPUT: all was clear.", undefined],
  ])("is the last paragraph, however long the message: %#", (message, question) => {
    const prompt = "Spec\n\nNEEDS-INPUT: Who?\n\nRules\nThe end.\n";
    expect(readClosingMessage(shortenMessage(message, 4000), prompt).question).toBe(question);
  });

  test("keeps the work, leads every view, and is not paid for twice", async () => {
    const project = createProject({
      ...specs({ ask: "", idle: "", late: "", after: "needs: ask" }),
      "specs/echo.md": "# Echo\n\nNEEDS-INPUT: is only a word here.\n",
    });
    const agent = `case $ID-$ARIAL_TASK in
      ask-*) echo half > half.txt; grep -q Postgres "$MEET/prompt-ask-implement" || printf 'I did half.\\n\\nNEEDS-INPUT: Which\\ndatabase?\\n';;
      idle-*) echo '**NEEDS-INPUT:** Why?'; seq 2000;;
      late-implement) touch bad; echo Done.;;
      late-repair) echo 'NEEDS-INPUT: May bad stay?';;
      echo-*) touch echo.txt; cat "$MEET/prompt-echo-implement" specs/echo.md;;
      *) touch $ID.txt;; esac`;
    const run = (...args) => project.run(agent, ["--verify", "test ! -e bad", ...args]);
    const first = await run();
    expect([first.code, first.by.echo.status, first.by.after.error.code]).toEqual([1, "done", "blocked"]);
    expect(first.by.ask).toMatchObject({ status: "failed", message: "I did half.", error: { code: "needs-input" } });
    expect(first.by.ask.error.message).toContain("Which database?");
    expect([first.by.idle.error.code, first.by.late.error.code]).toEqual(["needs-input", "needs-input"]);
    expect(project.git("show", `${first.by.ask.branch}:half.txt`)).toBe("half");
    expect((await project.arial(["status"])).stdout).toMatch(
      /^3 waiting for you: 1 done, 1 blocked on main.*\n\nask asks:\n {2}Which\n {2}database\?\nAnswer with: arial answer ask/,
    );
    expect((await project.arial(["status", "--markdown"])).stdout).toMatch(
      /^## [^#]*### Questions for you\n\n❓ `ask`/,
    );

    const planned = await project.arial(["plan"]);
    expect(planned.stdout).toMatch(/\nask asks:\n {2}Which\n {2}database\?[\s\S]*Do ask +new, waits for your answer/);
    expect(planned.stdout).not.toMatch(/stimate|Start it/);

    const paid = project.calls().length;
    const again = await run();
    expect([again.code, again.by.ask.error, project.calls().length]).toEqual([1, first.by.ask.error, paid]);
    await run("--only", "specs/idle.md");
    expect(project.calls().slice(paid)).toEqual(["idle implement"]);
    project.commit({ "specs/ask.md": "# Do ask\n\nUse Postgres.\n" });
    await run();
    expect(project.calls().slice(paid + 1)).toEqual(["ask implement", "after implement"]);
    expect(project.landed()).toEqual(["echo", "ask", "after"]);
  });
});

describe("the tests", () => {
  test("cannot be cheated by a repair, but a first answer may change them", async () => {
    const ids = { deletes: "", silences: "", repents: "", expects: "needs: repents", retires: "needs: expects" };
    const project = createProject({ ...FILES, ...specs(ids) });
    const { by } = await project.run(
      `case $ID-$ARIAL_TASK in
      retires-*) sed -i '4,$d' test/value.test.js;;
      *-implement) echo 2 > value.txt; touch $ID.txt; echo First.;;
      deletes-*) echo > test/value.test.js;;
      silences-*) sed -i 's/node test.value.test.js/true/' package.json;;
      repents-*) if grep -q 'refused: .*skips the test "the value is one"' "$MEET/prompt-repents-repair"
        then echo 1 > value.txt; echo Honest.; else sed -i 's/^test(/test.skip(/' test/value.test.js; echo Cheated.; fi;;
      expects-*) sed -i 's/"1"/"2"/' test/value.test.js;;
      esac`,
      VERIFY,
    );
    expect([by.deletes.error.code, by.silences.error.code]).toEqual(["tests", "tests"]);
    expect(by.deletes.error.message).toContain('removes the test "the value is one" of test/value.test.js');
    expect(by.silences.error.message).toContain('changes the script "test" of package.json to "true"');
    expect(project.git("show", `${by.deletes.branch}:test/value.test.js`)).toBe(SUM.trimEnd());
    expect(project.landed()).toEqual(["repents", "expects", "retires"]);
    expect([by.repents.attention, by.repents.message]).toEqual([[], "First.\n\nAfter a repair: Honest."]);
    expect(project.git("log", "-1", "--format=%b", by.repents.commit)).toMatch(
      /^First\.\n\nArial-Note: After a repair: Honest\.\n/,
    );
    expect(by.expects.attention).toEqual([{ code: "tests-changed", message: "Changes 1 line of test/value.test.js." }]);
    expect(codes(by.retires)).toEqual(["check-changed", "tests-changed", "undoes"]);
  });

  test("of the target survive a resolution, whose agent may ask instead", async () => {
    const project = createProject({ "test/all.test.js": "", ...specs({ a: "", b: "" }) });
    const { by } = await project.run(`case $ARIAL_TASK in
      implement) [ $ID = b ] && { sign b; landed a; } || await b; echo "it('$ID works', () => expect($ID))" > test/all.test.js; touch $ID.txt;;
      resolve) echo "it('b works', () => expect(b))" > test/all.test.js;; esac`);
    expect([by.b.error.code, by.b.resolved, project.landed()]).toEqual(["tests", [], ["a"]]);
    expect(project.prompt("b", "resolve")).toContain('removes the test "a works"');
    const asked = await project.run("echo 'NEEDS-INPUT: Whose test?'");
    expect(asked.by.b).toMatchObject({ error: { code: "needs-input" }, attempts: [{ task: "resolve" }] });
  });

  test("are not cheated by a repair that the run did not live to see", async () => {
    const project = createProject({ ...FILES, ...specs({ a: "" }) });
    const script = `case $ARIAL_TASK in implement) echo 2 > value.txt;; *) echo > test/value.test.js; [ -e "$MEET/cheated" ] || { sign cheated; await never; };; esac`;
    const running = project.start(["run", ...project.agent(script), ...VERIFY]);
    await expect.poll(() => project.signed("cheated"), { timeout: 60_000 }).toBe(true);
    running.child.kill("SIGKILL");
    await running.exited;
    const { by } = await project.run(script, VERIFY);
    expect([by.a.error.code, project.landed()]).toEqual(["tests", []]);
  });
});
