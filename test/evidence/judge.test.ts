import { describe, expect, test } from "vitest";
import { readEvidence } from "../../src/git/history/evidence-trailers.js";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { createProject, specs } from "../support/project.js";
import { boxes, kiroSpec } from "../support/spec-folders.js";

const verdict = (met, ...findings) =>
  `echo '${JSON.stringify({
    requirements: [{ text: "It greets", met, evidence: "a.txt:1" }],
    findings: findings.map((severity) => ({ severity, text: `A ${severity} flaw` })),
  })}'`;
const tasksOf = (project, id) =>
  project.calls().flatMap((call) => (call.startsWith(`${id} `) ? call.split(" ")[1] : []));

describe("the judge", () => {
  test("sends back what is unmet or gravely wrong, and passes nothing without a verdict", async () => {
    const ids = ["minor", "revised", "major", "lazy", "empty", "echo", "red"];
    const project = createProject(specs(Object.fromEntries(ids.map((id) => [id, ""]))));
    const agent = `case $ID-$ARIAL_TASK in
      red-implement) touch bad red.txt;;
      red-repair) rm bad;;
      echo-implement) ${verdict(true)} > fixture.json;;
      *-implement) echo $ID > $ID.txt; echo "Trust me.";;
      lazy-revise) ;;
      *-revise) echo hello >> $ID.txt; echo Added.;;
      minor-judge) touch by-judge.txt; git log -1 > "$MEET/prompt-minor-log"; echo "$ARIAL_MODEL" > "$MEET/prompt-minor-model"; ${verdict(true, "minor")};;
      revised-judge) if grep -q hello revised.txt; then ${verdict(true)}; else ${verdict(false)}; fi;;
      major-judge) ${verdict(true, "major")};;
      lazy-judge) ${verdict(false)};;
      empty-judge) echo '{"requirements": [], "findings": []}';;
      echo-judge) cat "$MEET/prompt-echo-judge";;
      red-judge) ${verdict(true)};;
      esac`;
    const args = ["--judge", "--judge-model", "strict", "--verify", "test ! -e bad"];
    const { by } = await project.run(agent, args);
    expect(project.landed().sort()).toEqual(["minor", "red", "revised"]);
    expect(Object.fromEntries(ids.map((id) => [id, tasksOf(project, id).join(" ")]))).toEqual({
      minor: "implement judge",
      revised: "implement judge revise judge",
      major: "implement judge revise judge revise judge",
      lazy: "implement judge revise revise",
      empty: "implement judge judge",
      echo: "implement judge judge",
      red: "implement repair judge",
    });
    expect([by.major.error.code, by.lazy.error.code, by.lazy.requirements[0].met]).toEqual(["unmet", "unmet", false]);
    expect(by.empty.error.message).toMatch(/^The judge gave no verdict\./);
    expect(by.minor.attention).toEqual([{ code: "finding", message: "A minor flaw" }]);
    expect(by.revised.requirements).toEqual([{ text: "It greets", met: true, evidence: "a.txt:1" }]);
    expect(project.prompt("revised", "revise")).toContain("Not met: It greets (a.txt:1)");
    expect(project.prompt("minor", "judge")).toMatch(/The work of minor[\s\S]*\+minor/);
    expect(project.prompt("minor", "judge") + project.prompt("minor", "log")).not.toContain("Trust me");
    expect([project.prompt("minor", "model"), project.exists("by-judge.txt")]).toEqual(["strict\n", false]);
    for (const { commit, message, attention, requirements } of [by.minor, by.revised]) {
      const inCommit = readEvidence(project.git("log", "-1", "--format=%B", commit));
      expect(inCommit).toMatchObject({ message, attention, requirements });
    }
  });

  test("counts in the budget, and a verdict that overshoots it is not thrown away", async () => {
    const project = createProject(specs({ a: "" }));
    const requirements = [{ text: "It greets", met: true, evidence: "a.txt:1" }];
    const api = await startAnthropic(({ turn, prompt }) => {
      const call = prompt.includes("Judge whether")
        ? tool("StructuredOutput", { requirements, findings: [] })
        : tool("Write", { file_path: "a.txt", content: "hello" });
      return { content: [turn === 0 ? call : text("Done.")], usage: { input_tokens: turn === 0 ? 0 : 100_000 } };
    });
    project.useClaude(api);
    const run = (usd) => project.arial(["run", "--json", "--judge", "--budget-usd", usd]);
    const first = await run("0.1");
    expect([first.code, first.by.a.error.code, first.by.a.kept]).toEqual([3, "budget", "finished"]);
    const { report, by } = await run("0.0001");
    expect(by.a).toMatchObject({
      status: "done",
      requirements,
      attempts: [{ task: "judge", costUsd: report.costUsd }],
    });
    expect(report.costUsd).toBeGreaterThan(0.0001);
  });

  test("waits for the rest of a task list that the budget has cut short", async () => {
    const project = createProject(kiroSpec("a", boxes("  ")));
    const tick = tool("Bash", { command: "touch a.txt; sed -i '/Step 1/s/ ]/x]/' .kiro/specs/a/tasks.md" });
    project.useClaude(
      await startAnthropic(({ turn }) =>
        turn === 0 ? tick : { content: [text("Done.")], usage: { input_tokens: 100_000 } },
      ),
    );
    const { by } = await project.arial(["run", "--json", "--judge", "--budget-usd", "0.1"]);
    expect([by.a.error.code, by.a.kept]).toEqual(["budget", "partial"]);
  });

  test("is not asked again after a kill, and neither is the implementer", async () => {
    const project = createProject(specs({ a: "" }));
    const agent = `case $ARIAL_TASK in
      implement) echo a > a.txt;;
      revise) [ -e "$MEET/revising" ] || { sign revising; await never; }; echo hello >> a.txt;;
      judge) if grep -q hello a.txt; then sign passed; ${verdict(true)}; else ${verdict(false)}; fi;; esac`;
    const verify = `[ -e "${project.meet}/verifying" ] || [ ! -e "${project.meet}/passed" ] || { touch "${project.meet}/verifying"; sleep 60; }`;
    const args = ["--judge", "--verify", verify];
    for (const sign of ["revising", "verifying"]) {
      const running = project.start(["run", ...project.agent(agent), ...args]);
      await expect.poll(() => project.signed(sign), { timeout: 60_000 }).toBe(true);
      running.child.kill("SIGKILL");
      await running.exited;
    }
    const { by } = await project.run(agent, args);
    expect([by.a.status, by.a.requirements[0].met]).toEqual(["done", true]);
    expect(tasksOf(project, "a")).toEqual(["implement", "judge", "revise", "revise", "judge"]);
  });
});

describe("prove", () => {
  const VERIFY = 'for t in test/*.sh; do sh "$t" || exit 1; done';

  test("tells tests that need the work from those that do not, and holds up no other workstream", async () => {
    const project = createProject({
      ".gitignore": "built\n",
      "test/old.sh": "true\n",
      ...specs({ a: "", b: "", c: "" }),
    });
    // Without a.txt, this test goes on only once the others have landed.
    const slow = `test -e a.txt && exit; until git -C '${project.root}' log --format=%B main | grep -qx 'Arial-Workstream: c'; do n=$((n+1)); [ $n -lt 1200 ] || exit 0; sleep 0.05; done; false`;
    project.write({ "../slow.sh": slow });
    const { by } = await project.run(
      `touch $ID.txt; case $ID in a) cp "$MEET/../slow.sh" test/a.sh;; b) echo true > test/b.sh;; esac`,
      ["--prove", "--verify", VERIFY, "--parallel", "1", "--verify-parallel", "2"],
    );
    expect([by.a.proof, by.b.proof, by.c.proof]).toEqual(["fails-without", "passes-without", "no-tests"]);
    expect([by.a, by.b, by.c].map(({ attention }) => attention.map(({ code }) => code))).toEqual([
      [],
      ["unproven"],
      ["unproven"],
    ]);
    expect(project.git("log", "-1", "--format=%(trailers:key=Arial-Proof,valueonly)", by.a.commit)).toBe(
      "fails-without",
    );
  });

  test("proves nothing on a base that fails by itself", async () => {
    const project = createProject({ "test/old.sh": "test -e a.txt\n", ...specs({ a: "" }) });
    const { by } = await project.run("touch a.txt; echo true > test/a.sh", ["--prove", "--verify", VERIFY]);
    expect(by.a).toMatchObject({ status: "done", proof: null, attention: [{ code: "unproven" }] });
  });

  test("runs a Rust file's new unit tests on its old code", async () => {
    const file = (code, tests) => `${code}\n#[cfg(test)]\nmod tests {\n${tests}\n}\n`;
    const project = createProject({ "src/lib.rs": file("fn old() {}", ""), ...specs({ a: "" }) });
    project.write({ "../lib.rs": file("fn fresh() {}", "#[test]\nfn works() { fresh() }") });
    const verify = "! grep -q 'fn works' src/lib.rs || grep -q 'fn fresh' src/lib.rs";
    const { by } = await project.run('cp "$MEET/../lib.rs" src', ["--prove", "--verify", verify]);
    expect([by.a.proof, by.a.attention]).toEqual(["fails-without", []]);
  });

  test("is not fooled by what was built from the whole work", async () => {
    const project = createProject({ ".gitignore": "built\n", "test/old.sh": "true\n", ...specs({ a: "" }) });
    const agent = `case $ARIAL_TASK in judge) ${verdict(true)};; *) touch a.txt; echo 'test -e built' > test/a.sh;; esac`;
    const { by } = await project.run(agent, ["--prove", "--judge", "--verify", `cp a.txt built; ${VERIFY}`]);
    expect(by.a.proof).toBe("fails-without");
  });
});
