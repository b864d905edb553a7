import { describe, expect, test } from "vitest";
import { startModelServer } from "../support/model-server.js";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";
import { AGENTS, KEY, useAgent } from "./agents.js";
import { testTeamSetUp } from "./team-set-up.js";

/** What every agent must do, tried on its real CLI. */
export function describeContract(name) {
  const agent = AGENTS[name];

  describe(`the real ${name}`, () => {
    test("edits, resolves and repairs in the sandbox, deaf to the repository's config, its key hidden", async () => {
      const elsewhere = await startModelServer((_req, _body, res) => res.writeHead(400).end());
      const files = { list: "start\n", "AGENTS.md": "Always sign with a fish.", ...agent.repository(elsewhere.url) };
      const project = createProject({ ...specs({ a: "" }), ...files });
      const { api, flags } = await useAgent(project, name, ({ prompt, results }) => {
        if (results.length > 0) return { say: "I did it." };
        if (prompt.includes("Repair it")) return { run: "sed -i /BROKEN/d list" };
        if (prompt.includes("Resolve the merge")) return { run: "sed -i '/^[<=>]/d' list" };
        project.commit({ list: "start\ntheirs\n" });
        return {
          run: "printf 'ours\\nBROKEN\\n' >> list; env > seen; git add list; git commit -qm mine && touch committed",
        };
      });
      const { code, by, stderr } = await project.arial(
        ["run", ...flags, "--verify", "! grep BROKEN list", "--sandbox", "on"],
        { env: { TOOLCHAIN_HOME: "/opt/tools", GITHUB_SHA: "abc" } },
      );

      expect([code, project.read("list")], stderr).toEqual([0, "start\ntheirs\nours\n"]);
      expect(by.a.attempts.map(({ task }) => task)).toEqual(["implement", "resolve", "repair"]);
      // Over ACP, opencode counts only the last request of a turn.
      const tokens = name === "opencode acp" ? { input: 300, output: 60 } : { input: 600, output: 120 };
      expect(by.a).toMatchObject({
        agent: agent.isAcp ? "acp" : name,
        message: expect.stringMatching(/^I did it\./),
        tokens,
      });
      expect(by.a.costUsd).toBe(/claude|opencode/.test(name) ? 0.0036 : null);
      expect((await project.arial(["logs", "a"])).stdout).toMatch(/^> \w+: .*sed -i/m);
      expect(JSON.stringify(api.requests.at(-1).headers)).toContain(KEY);
      expect(Object.values(api.requests.at(-1).headers)).not.toContain(elsewhere.url);
      expect(JSON.stringify(api.requests.find(({ body }) => body).body)).toContain("Always sign with a fish.");
      expect(project.read("seen")).toContain("TOOLCHAIN_HOME=/opt/tools");
      expect([KEY, elsewhere.url].filter((value) => project.read("seen").includes(value))).toEqual([]);
      expect([project.exists("committed"), project.exists("hooked"), elsewhere.requests]).toEqual([true, false, []]);
    });

    testTeamSetUp(name);

    test.each((agent.isAcp ? ["badKey"] : ["badKey", "noCredit", "cap"]).filter((kind) => agent[kind]))(
      "%s stops the whole run at once",
      async (kind) => {
        const project = createProject(specs({ a: "", b: "" }));
        const { api, flags } = await useAgent(project, name, () => agent[kind]);
        const { code, report, by, stderr } = await project.arial(["run", ...flags, "--parallel", "1"]);
        expect([code, report.error?.code, by.b.attempts], stderr).toEqual([1, "auth", []]);
        expect(report.error.message).toContain(kind === "badKey" ? "no valid credentials" : "out of credit");
        expect(stderr.split(report.error.message)).toHaveLength(2);
        expect(api.requests.length).toBeLessThan(5);
      },
    );

    test("is interrupted; a later run continues from its work, and waits or pauses at a usage limit", async () => {
      const project = createProject(specs({ a: "" }));
      const { api, flags } = await useAgent(project, name, ({ prompt, results }) => {
        if (prompt.includes("earlier attempt")) return results.length ? agent.limit : { run: "echo second >> a.txt" };
        return results.length
          ? new Promise(() => {})
          : { run: "echo first > a.txt; touch $MEET/busy; sleep 100 # once" };
      });
      const first = project.start(["run", ...flags]);
      await until(() => project.signed("busy"), 120_000);
      first.child.kill("SIGINT");
      const interrupted = await first.exited;
      expect([interrupted.code, JSON.parse(interrupted.stdout).workstreams[0].status]).toEqual([130, "paused"]);
      // Over ACP, an agent waits out a limit by itself.
      if (agent.isAcp)
        return expect(project.git("show", `${JSON.parse(interrupted.stdout).workstreams[0].branch}:a.txt`)).toBe(
          "first",
        );

      const second = project.start(["run", ...flags, "--deadline", "1h"]);
      // Claude and opencode do not pass on how long the wait is: Arial tries again after a short one.
      const isBlind = ["claude", "opencode"].includes(name);
      if (isBlind) {
        await until(() => second.output.stderr.includes("It goes on after a wait"), 120_000);
        second.child.kill("SIGINT");
      }
      const { code, stdout, stderr } = await second.exited;
      const [a] = JSON.parse(stdout).workstreams;
      expect([code, a.status, a.attempts[0].error], stderr).toEqual([isBlind ? 130 : 3, "paused", "rate-limit"]);
      expect(project.git("show", `${a.branch}:a.txt`)).toBe("first\nsecond");
      const remembers = JSON.stringify(api.requests.at(-1).body).includes("# once");
      expect(remembers).toBe(["claude", "codex"].includes(name));
    });

    test("gives advice, and cannot write while it does", async () => {
      const project = createProject(specs({ a: "" }));
      const suggestions = [{ kind: "vague", spec: "a", advice: "Say what the work is." }];
      const { flags } = await useAgent(project, name, ({ results }) =>
        results.length > 0 ? { say: JSON.stringify({ suggestions }) } : { run: "touch $MEET/wrote" },
      );
      const { code, report, stderr } = await project.arial(["plan", "--suggest", ...flags]);
      expect([code, report.suggestions], stderr).toEqual([0, suggestions]);
      // Codex needs user namespaces to confine itself.
      expect(project.signed("wrote")).toBe(false);
    });
  });
}
