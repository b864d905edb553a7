import { expect, test } from "vitest";
import { isWorthStarting } from "../../src/engine/merge-queue/inherited-failure.js";
import { createProject, specs } from "../support/project.js";

const EIGHT = ["a", "b", "c", "d", "e", "f", "g", "h"];
const many = (ids) => specs(Object.fromEntries(ids.map((id) => [id, ""])));
/** Every agent but the first works until the target is known to fail. */
const AFTER_DIAGNOSIS = `[ $ID = a ] || until grep -q '"waiting"' "$MEET/../repo/.arial/state.json"; do sleep 0.05; done`;

test("a mistyped verify is found out once: no repair, no more agents, and the work merges later for nothing", async () => {
  const project = createProject(many(EIGHT));
  const flags = ["--parallel", "1", "--verify"];
  const { code, report, by } = await project.run(`${AFTER_DIAGNOSIS}; touch $ID.txt`, [...flags, "nmp test"]);
  expect([code, project.calls()]).toEqual([1, ["a implement", "b implement"]]);
  expect(report.error.message).toContain("no more agents were started");
  expect(by.a).toMatchObject({ kept: "finished", error: { code: "verify", output: expect.stringContaining("nmp") } });
  expect(by.a.error.message).toContain("main already fails it without this workstream");
  expect(by.c.status).toBe("pending");

  expect((await project.run(undefined, [...flags, "true"])).code).toBe(0);
  expect(project.calls().sort()).toEqual(EIGHT.map((id) => `${id} implement`));
});

test("a spec that mends the target is started and repaired, and then all the others land", async () => {
  const project = createProject({
    ...many(["a", "b", "c"]),
    "specs/d.md": "# Add the check\n\nWrite check.sh.\n",
  });
  const script = `case $ID-$ARIAL_TASK in d-implement) echo 'exit 3' > check.sh;; d-repair) echo 'test -e README.md' > check.sh;; a-*|b-*) ${AFTER_DIAGNOSIS};; esac; touch $ID.txt`;
  const { code } = await project.run(script, ["--parallel", "1", "--verify", "sh check.sh"]);
  expect([code, project.landed()[0]]).toEqual([0, "d"]);
  expect(project.calls()).toEqual(["a implement", "b implement", "d implement", "d repair", "c implement"]);
});

test.each([
  ["npm test", "not ok 1 - test/math.test.js", "Have add() in src/math.js return the sum.", true],
  ["pytest", "FAILED tests/test_cart.py::test_total", "Round the total in cart.py.", true],
  ["npm test", "not ok 1 - adds", "Fix add().", true],
  ["npm test", "not ok 1 - adds", "Make the tests pass.", true],
  ["make check", "make: *** No rule to make target 'check'.", "Add a Makefile.", true],
  ["./bin/ci --all", "./bin/ci: not found", "Create bin/ci.", true],
  ["./check", "sh: 1: ./check: not found", "Write the check script.", true],
  ["nmp test", "nmp: not found", "Add src/cart.js, with a test.", false],
  ["npm test", "not ok 1 - test/math.test.js", "Add src/cart.js, with a test.", false],
])("where %s says %j, the spec %j is started: %s", (command, output, text, isStarted) => {
  expect(isWorthStarting({ path: "specs/a.md", text }, command, { code: "verify", message: "", output })).toBe(
    isStarted,
  );
});

test("a failure by chance is tried again, costs no repair, and is pointed out", async () => {
  const project = createProject(many(["a"]));
  const { code, by } = await project.run(undefined, ["--verify", "echo >> $MEET/runs; [ $(wc -l < $MEET/runs) != 1 ]"]);
  expect([code, project.calls(), project.read("../meet/runs")]).toEqual([0, ["a implement"], "\n\n"]);
  expect(by.a.attention).toEqual([{ code: "flaky", message: expect.stringContaining("second try") }]);
});
