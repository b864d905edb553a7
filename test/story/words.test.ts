import { expect, test } from "vitest";
import { causeOf } from "../../src/common/problem.js";
import { parseCommitRules } from "../../src/engine/commits/commit-rules.js";
import { chooseSubject } from "../../src/engine/commits/commit-subject.js";
import {
  leftToPeople,
  readClosingMessage,
  saysNoChange,
  splitLaterNotes,
} from "../../src/engine/story/closing-message.js";
import { createFailureTail, failureFirst } from "../../src/process/failure-first.js";
import { closedBy } from "../../src/specs/closes.js";

const PROMPT = "Do it.\n\nCommit: fix: In the spec\n\nThe last rule.\n";

test.each([
  ["Commit: fix: Round\n\nIt rounds.", "fix: Round", "It rounds."],
  ["It rounds.\r\n\r\n**Commit:** `fix: Round`", "fix: Round", "It rounds."],
  ["First.\n\n**Commit: fix: Round**\n\nSecond.", "fix: Round", "First.\n\nSecond."],
  ["Commit: fix: Use `a` and `b`", "fix: Use `a` and `b`", ""],
  ["I made no Commit: none was asked for.", undefined, "I made no Commit: none was asked for."],
  [PROMPT, undefined, PROMPT.trim()],
])("%j proposes %j", (said, subject, account) =>
  expect(readClosingMessage(said, PROMPT)).toEqual({ subject, account }),
);

test("a subject does not hide a question, wherever it stands", () => {
  for (const said of ["Commit: fix: Half\nNEEDS-INPUT: Why?", "NEEDS-INPUT: Why?\n\nCommit: fix: Half"])
    expect(readClosingMessage(said, PROMPT)).toEqual({ subject: "fix: Half", account: "", question: "Why?" });
});

const LINT = parseCommitRules(
  "rules: { 'type-enum': [2, 'always', ['feat', 'fix']], 'header-max-length': [2, 'always', 40] }",
);
test.each([
  ["fix(parse): Round up", {}, undefined, "fix(parse): Round up"],
  ["Round up", {}, undefined, "feat: Round up"],
  ["feat!: Drop Node 18", {}, undefined, "feat: Drop Node 18"],
  ["fix(parse): Round up", { type: "docs", states: ["type"] }, undefined, "docs(parse): Round up"],
  ["fix(parse): Round up", { type: "feat(api)!", states: ["type"] }, undefined, "feat(api)!: Round up"],
  ["fix(parse): Round up", { states: ["title"] }, undefined, "feat: A title"],
  ["fix(parse): Round up", {}, LINT, "fix(parse): round up"],
  ["docs: Round up", {}, LINT, "feat: a title"],
  ["fix: Round each duration to the nearest unit", {}, LINT, "feat: a title"],
  ["fix: Closes #3 [skip ci]", {}, undefined, "fix: Closes (#3) (skip ci)"],
  ...["", "abc1234", "wip: Round up", "<type>: <subject>", "fix: <subject>", `fix: ${"long ".repeat(30)}`].map(
    (bad) => [bad, {}, undefined, "feat: A title"],
  ),
])("the proposal %j, for %j", (proposed, front, rules, subject) =>
  expect(chooseSubject({ type: "feat", title: "A title", ...front }, proposed, rules)).toBe(subject),
);

test.each([
  ["Closes #54", ["#54"]],
  [
    "This fixes o/r#3, and **Resolves:** https://example.com/o/r/issues/4.",
    ["o/r#3", "https://example.com/o/r/issues/4"],
  ],
  ["See #5. It does not fix #6, and doesn't fully close #7. Someone fixed #8.", []],
  ["`Closes #1`\n> Closes #2\n<!-- Closes #3 -->\n```\nCloses #4\n```\nCloses #5\n~~~\nCloses #6", ["#5"]],
])("a spec with %j closes %j", (text, issues) => {
  expect(closedBy({ path: "specs/a.md", text })).toEqual(issues);
  expect(closedBy({ path: "review:7", text })).toEqual([]);
});

test.each([
  "src/a.ts(3,1): error TS2322: Type",
  "not ok 3 - it rounds",
  "--- FAIL: TestRound (0.00s)",
  "FAILED tests/test_a.py::test_round",
  "AssertionError [ERR_ASSERTION]: 1 == 2",
  "Traceback (most recent call last):",
  "/work/src/a.js\n  3:1  error  'x' is unused",
])("output leads with %j", (failure) => {
  const well = [
    "> build --fail-on-warnings",
    "✓ reports an error",
    "ok 1 - fails on null",
    "built src/error.js",
    "0 errors",
    "test_error PASSED [ 5%]",
    "warning: an error is ignored",
  ];
  expect(failureFirst([...well, failure, "the end"].join("\n")).startsWith(`${failure}\nthe end\n`)).toBe(true);
});

test.each([
  ["Needs a person: Publish the package to npm", ["T003 Publish the package to npm"]],
  ["- Needs a person: T004, as I have no key", ["T004 Rotate the key"]],
  ['"Rotate the key" needs a human.', ["T004 Rotate the key"]],
  ["Rotate the key is next. Something needs a person.".replace(". ", ".\n"), []],
])("%j leaves %j to a person", (account, tasks) =>
  expect(leftToPeople(["T003 Publish the package to npm", "T004 Rotate the key"], account)).toEqual(tasks),
);

test("the one task that is left need not be named", () => {
  const said = ["The last step needs a person.", "No task needs a person."];
  expect(said.map((account) => leftToPeople(["Publish"], account))).toEqual([["Publish"], []]);
});

test.each([
  ["I changed nothing, since it is all there.", true],
  ["No further changes were needed.", true],
  ["It was done already, so I didn't change anything.", true],
  ["There is nothing more to do.", true],
  ["59999 ms is now 1m, with no change to the API.", false],
  ["It rounds.\n\nI changed nothing in the parser.", false],
])("%j speaks of a call with nothing to do: %j", (account, isIdle) => expect(saysNoChange(account)).toBe(isIdle));

test.each([
  ["One.\n\nTwo.", "One.\n\nTwo.", []],
  [
    "One.\n\nAfter a repair: A.\n\nB.\n\nAfter a revision: C.",
    "One.",
    ["After a repair: A.\n\nB.", "After a revision: C."],
  ],
  ["After a repair: A.", "", ["After a repair: A."]],
])("the account in %j", (message, account, notes) => expect(splitLaterNotes(message)).toEqual({ account, notes }));

test("a stack keeps the project's frames, and not Node's", () => {
  const own = ["Error: no", "    at parse (index.js:3:1)"];
  const nodes = ["    at async Test.run (node:internal/test_runner/test:796:25)", "    at node:internal/main:1:2"];
  expect(failureFirst([...own, ...nodes].join("\n"))).toBe(own.join("\n"));
});

test("an agent is told a cause without the advice for people", () => {
  const cause = 'The agent dropped 1 line of a.md, such as "One. Two".';
  expect(causeOf({ message: `${cause} Run again.` })).toBe(cause);
});

test("a failure is not lost below a long list of what passed", () => {
  const tail = createFailureTail();
  const passed = Array.from({ length: 3000 }, (_, at) => `ok ${at} - it works`);
  for (const text of [...passed, "not ok 3000 - it rounds", "  expected: 1m", passed.join("\n"), "# fail 1"])
    tail.add(text);
  expect(tail.text()).toMatch(/^not ok 3000 - it rounds\n {2}expected: 1m\n[\s\S]{0,8000}# fail 1$/);
});
