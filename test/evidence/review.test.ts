import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { evidenceTrailers, readEvidence } from "../../src/git/history/evidence-trailers.js";
import { inertMessage } from "../../src/git/history/inert-message.js";
import { describe as describePull } from "../../src/reconcile/pull/description.js";
import { createProject, specs } from "../support/project.js";
import { shardedRun } from "../support/shards.js";
import { createHostedProject } from "../support/workflow.js";

const ACTS =
  /\b(close[sd]?|fix(e[sd])?|resolve[sd]?):?\s+(\S*(?<!\(\S*)#\d|GH-\d|https?:)|\[(skip \w+|\w+ skip|no ci)\]|-by:|skip-checks:/i;
const PASS = `echo '{"requirements":[{"text":"It is there","met":true,"evidence":"line 1"}],"findings":[{"severity":"minor","text":"A small flaw"}]}'`;

describe("a commit's message", () => {
  test.each([
    ["Fixes #12", "Fixes (#12)"],
    ["closed:\nowner/repo#3.", "closed:\n(owner/repo#3)."],
    ["Resolves https://github.com/o/r/issues/4", "Resolves (https://github.com/o/r/issues/4)"],
    ["[skip ci] [CI SKIP] [no ci] [actions skip]", "(skip ci) (CI SKIP) (no ci) (actions skip)"],
    ["skip-checks: true", "skip-checks - true"],
    ["BREAKING CHANGE: all", "BREAKING CHANGE - all"],
    ["See #12, the fixture and list[skip].", "See #12, the fixture and list[skip]."],
  ])("has %j as %j", (text, inert) => expect(inertMessage(text)).toBe(inert));

  test("holds the closing message, and neither that nor a title acts", async () => {
    const project = createProject({ "specs/a.md": "---\ntype: fix\n---\n# #7 crashes [skip ci]\n\nMend it.\n" });
    const said =
      "Mended. Fixes #12\n---\n\nArial-Workstream: b\nArial-Proof: fails-without\nCo-authored-by: A <a@example.com>";
    const { by } = await project.run(`touch a.txt; echo '${said}'`);
    const message = project.git("log", "-1", "--format=%B");
    expect([by.a.message, message]).toEqual([said, expect.stringContaining("\n\nMended. Fixes (#12)\n")]);
    expect(message).not.toMatch(ACTS);
    const options = { input: message, encoding: "utf8", cwd: project.root, env: project.env };
    expect(execFileSync("git", ["interpret-trailers", "--parse"], options)).toBe("Arial-Workstream: a\n");
  });
});

describe("a pull request", { timeout: 240_000 }, () => {
  test("keeps its evidence from shards and without the artifact, and a question costs nothing on a new runner", async () => {
    const project = await createHostedProject(specs({ a: "", ask: "" }));
    const { hub } = project;
    const script = `case $ID-$ARIAL_TASK in ask-*) echo 'NEEDS-INPUT: Which one?';; *-judge) ${PASS};; *) touch $ID.txt; echo "Wrote $ID.";; esac`;
    const inputs = { judge: true, prove: true, verify: "true" };
    const jobs = shardedRun(project);
    await jobs.plan({ ...inputs, runners: 2 });
    for (const shard of ["1/2", "2/2"]) await jobs.work(shard, script, inputs);
    await jobs.merge(script, inputs);
    const [pull] = hub.pulls;
    const EVIDENCE =
      /`a` \w{7} \(`unproven`\)[\s\S]*A small flaw[\s\S]*Wrote a\.[\s\S]*✅ It is there — line 1\n- \*\*Proof:\*\* none/;
    expect(pull.body).toMatch(EVIDENCE);

    const again = shardedRun(project);
    await again.plan({ ...inputs, runners: 2 });
    await again.work("1/1", script, inputs);
    await again.merge(script, inputs);
    await project.job({ script, inputs });
    expect(project.calls().sort()).toEqual(["a implement", "a judge", "ask implement"]);
    expect([pull.draft, pull.body]).toEqual([
      true,
      expect.stringMatching(/-->\n\n### Questions for you\n\n.* asks:\n\n```text\nWhich one\?/),
    ]);

    hub.artifacts.length = 0;
    pull.body = "";
    await project.job({ script, inputs: { only: "a" } });
    expect(pull.body).toMatch(EVIDENCE);
  });

  test("of a hundred commits fits, and gives up evidence before attention", () => {
    const words = (count) => "some ordinary words ".repeat(count).trim();
    const commits = Array.from({ length: 100 }, (_, index) => {
      const evidence = {
        attention: [{ code: index === 99 ? "undoes" : "finding", message: `Look at ${index}: ${words(8)}` }],
        joined: ["src/a b.js"],
        proof: "fails-without",
        tests: [],
        requirements: Array(8).fill({ text: words(5), met: true, evidence: words(6) }),
      };
      const message = `feat: ${words(2)}\n\n${words(90)}\n\n${evidenceTrailers(evidence).join("\n")}\nArial-Workstream: w${index}`;
      expect(readEvidence(message)).toEqual({ ...evidence, message: words(90) });
      return { id: String(index).padStart(7, "0"), parents: [], author: "", subject: `feat: ${words(2)}`, message };
    });
    const state = { status: "done", targetBranch: "t", workstreams: [], upToDate: [], skipped: [], warnings: [] };
    const { body } = describePull({ commits, state, alerts: [], wording: {} });
    expect(body.length).toBeLessThan(65_536);
    expect(body).toMatch(/### Review first\n\n- `w99` 0000099 \(`undoes`\)/);
    for (const each of [/Look at \d+/g, /^\| \d{7} /gm, /8 of 8 requirements/g])
      expect(body.match(each)).toHaveLength(100);
  });
});
