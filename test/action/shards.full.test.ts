import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { splitIntoShards } from "../../src/action/modes/split-into-shards.js";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { specs } from "../support/project.js";
import { until } from "../support/sandpit.js";
import { shardedRun } from "../support/shards.js";
import { boxes, kiroSpec } from "../support/spec-folders.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

describe("many runners", { timeout: 240_000 }, () => {
  test("a split has each workstream once, beside what it needs, in balanced shards that share the budget", () => {
    const graphs = fc.array(fc.array(fc.nat(300), { maxLength: 2 }), { minLength: 1, maxLength: 80, size: "max" });
    const property = fc.property(graphs, fc.integer({ min: 1, max: 12 }), (graph, runners) => {
      const items = graph.map((needs, index) => ({
        id: String(index),
        needs: needs.filter((need) => need < index).map(String),
      }));
      const shards = splitIntoShards(items, runners, 10);
      expect(shards.length).toBeLessThanOrEqual(runners);
      expect(shards.flatMap(({ ids }) => ids).sort()).toEqual(items.map(({ id }) => id).sort());
      for (const { ids } of shards) expect(ids).toEqual(expect.arrayContaining(ids.flatMap((id) => items[id].needs)));
      expect(shards.reduce((sum, { budgetUsd }) => sum + budgetUsd, 0)).toBeCloseTo(10);
      const sizes = shards.map(({ ids }) => ids.length);
      const largestGroup = splitIntoShards(items, items.length)[0].ids.length;
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(largestGroup);
    });
    fc.assert(property, { seed: 1 });
  });

  test("shards are merged into one pull request; one that failed or is missing is named, and redone alone", async () => {
    const project = await createHostedProject(specs({ a: "", b: "needs: a", c: "", d: "", e: "", f: "" }));
    const { hub } = project;
    const jobs = shardedRun(project);
    const pinned = hub.commitOf("main");
    const planned = await jobs.plan({ runners: 3 });
    expect([planned.status, planned.matrix]).toEqual(["done", ["1/3", "2/3", "3/3"]]);
    expect(planned.summary).toContain("- Shard 1/3: `a`, `b`\n- Shard 2/3: `c`, `e`\n- Shard 3/3: `d`, `f`");

    project.push({ "meanwhile.txt": "", ...specs({ later: "" }) });
    const script = `git rev-parse HEAD > $MEET/start-$ID; echo $ID >> $ID.txt
      case $ID in a|c) echo $ID > shared.txt;; e) [ -e $MEET/mended ];; esac`;
    const before = hub.apiRequests().length;
    const [one, two] = [await jobs.work("1/3", script), await jobs.work("2/3", script)];
    expect([one.code, one.outputs.done, two.code, two.outputs.failed]).toEqual([0, '["a","b"]', 1, '["e"]']);
    expect([project.read("../meet/start-a"), project.read("../meet/start-c")]).toEqual([`${pinned}\n`, `${pinned}\n`]);
    expect([hub.commitOf(BRANCH), hub.apiRequests().length]).toEqual(["", before]);

    const resolver = "echo both > shared.txt";
    const partial = await jobs.merge(resolver);
    expect([partial.code, project.pushed().sort(), project.fileOn("shared.txt")]).toEqual([1, ["a", "b", "c"], "both"]);
    expect([JSON.parse(partial.outputs.failed).sort(), hub.pulls[0].draft]).toEqual([["d", "e", "f"], true]);
    for (const page of [partial.summary, partial.errors, hub.pulls[0].body])
      expect(page).toMatch(/Shard 2\/3 failed.*\s.*Shard 3\/3 never reported/);
    expect(partial.summary).toMatch(/\| Do b \(`b`\) \| ✅ done \|.*\| implement \|/);

    jobs.run.attempt++;
    project.sign("mended");
    const calls = project.calls().length;
    for (const shard of ["2/3", "3/3"]) expect((await jobs.work(shard, script)).code).toBe(0);
    project.push({ "again.txt": "" });
    const whole = await jobs.merge(resolver);
    expect(project.fileOn("again.txt")).toBe("");
    expect(project.calls().slice(calls).sort()).toEqual(["d implement", "e implement", "f implement"]);
    expect([whole.code, project.pushed().sort().join(""), project.fileOn("e.txt")]).toEqual([0, "abcdef", "e\ne"]);
    expect(hub.pulls).toMatchObject([{ draft: false }]);
    // One call for each spec, and the one that failed in the shard's first attempt.
    const events = project.openArtifact().files["events.jsonl"].split("\n");
    expect(events.filter((line) => /"agent\.ended".*"implement"/.test(line))).toHaveLength(7);

    // The next run's shards build on the pull request and on the base, which has moved on.
    const next = shardedRun(project);
    project.push({ "newest.txt": "newest\n" });
    expect((await next.plan()).matrix).toEqual(["1/1"]);
    await next.work("1/1", "cat a.txt newest.txt > $ID.txt");
    // Its merge job never runs, and a new run on one runner takes the work over.
    const rescued = await project.job({ script: "exit 1" });
    expect(rescued.notices).toContain("the unmerged work of 1 shard");
    expect([rescued.outputs.done, project.fileOn("later.txt")]).toEqual(['["later"]', "a\nnewest"]);
    expect(await shardedRun(project).plan()).toMatchObject({ code: 0, status: "skipped", matrix: [] });
  });

  test("a shard ticks the boxes of a new spec, even where the base that has it conflicts with the target", async () => {
    const project = await createHostedProject({ ...kiroSpec("a", boxes(" ")), "list.md": "- z\n" });
    await project.job({ script: "echo '- a' >> list.md" });
    project.push({ "list.md": "- z\n- mine\n", ...kiroSpec("b", boxes(" ")) });
    const [jobs, tasks] = [shardedRun(project), ".kiro/specs/b/tasks.md"];
    await jobs.plan({ runners: 1 });
    await jobs.work("1/1", `touch b.txt; sed -i 's/\\[ ]/[x]/' ${tasks}`);
    await jobs.merge("exit 1", { verify: "test -e list.md" });
    expect(project.fileOn(tasks)).toContain("[x]");
  });

  test("an agent with no cost runs despite the config's budget, but not despite that of the plan job", async () => {
    const project = await createHostedProject({ ...specs({ a: "" }), ".arial/config.yml": "budget-usd: 20\n" });
    const [given, standing] = [shardedRun(project), shardedRun(project)];
    await given.plan({ "budget-usd": 6 });
    expect([(await given.work("1/1")).errors, project.calls()]).toEqual([expect.stringContaining("cannot hold"), []]);
    await standing.plan();
    expect([(await standing.work("1/1")).code, project.calls()]).toEqual([0, ["a implement"]]);
  });

  test("each shard gets its share of the budget, and the merge job reports what they spent", async () => {
    const project = await createHostedProject(specs({ a: "", b: "", c: "" }));
    project.useClaude(
      await startAnthropic(({ turn }) => (turn === 0 ? tool("Bash", { command: "touch b.txt" }) : text("ok"))),
    );
    const jobs = shardedRun(project);
    expect((await jobs.plan({ runners: 2, "budget-usd": 6 })).summary).toContain("Shard 1/2 (\\$4.00): `a`, `c`");
    const { outputs } = await jobs.work("2/2", null);
    expect(JSON.parse(project.openArtifact().files["state.json"]).budgetUsd).toBe(2);
    const merged = await jobs.merge(null);
    expect([Number(outputs["cost-usd"]) > 0, merged.outputs["cost-usd"], project.pushed()]).toEqual([
      true,
      outputs["cost-usd"],
      ["b"],
    ]);
    expect(merged.summary).toContain(" of $6.00");
  });

  test("for a label, the merge job takes what a killed shard had finished, and nothing on its word", async () => {
    const project = await createHostedProject({
      ".arial/config.yml": "parallel: 1\nrepairs: 2\n",
      ...specs({ old: "" }),
    });
    const { hub } = project;
    const ids = ["good", "guarded", "leaky", "receipt", "renamed", "hidden"];
    project.push(specs({ ...Object.fromEntries(ids.map((id) => [id, ""])), last: `needs: [${ids}]` }), {
      branch: "topic",
      from: "main",
    });
    const pull = hub.openPull("topic");
    const jobs = shardedRun(project, project.labelRun(pull));
    expect([(await jobs.plan({ runners: 1 })).matrix, pull.labels]).toEqual([["1/1"], []]);
    const key = "sk-dummy-known-to-the-merge-job";
    const script = `echo $ID > $ID.txt; case $ID in leaky) echo ${key} > $ID.txt;; last) sign last; exec sleep 600;; esac`;
    const { child, ended } = jobs.startWork("1/1", script);
    await until(() => project.signed("last"));
    child.kill("SIGKILL");
    await (await ended).post();

    // Three of its branches are rewritten, each as a change to a base of the shard's choosing.
    const artifact = hub.artifacts.pop();
    const { folder } = project.openArtifact(artifact);
    project.git("fetch", "--quiet", join(folder, "work.bundle"), "refs/heads/*:refs/heads/*");
    function forge(id, base, change) {
      const branch = project.branches().find((name) => name.startsWith(`arial/${id}-`));
      const message = project.git("log", "-1", "--format=%B", branch);
      project.git("checkout", "--quiet", "-B", branch, "topic");
      project.commit(base);
      project.commit(change, message);
    }
    forge("receipt", {}, { "receipt.txt": "", ".arial/done/old.json": "{}" });
    forge(
      "renamed",
      { ".arial/config.yml": null, "x.yml": "parallel: 1\nrepairs: 2\n" },
      { "x.yml": "parallel: 1\nrepairs: 9\n" },
    );
    forge("hidden", { "decoy.txt": key }, { "hidden.txt": key });
    project.git("bundle", "create", "--quiet", join(folder, "work.bundle"), "--branches=arial", "^main");
    hub.addArtifact(jobs.run, artifact.name, project.zip(folder));

    const calls = project.calls();
    const merged = await jobs.merge(undefined, { protect: "guarded.txt", "openai-api-key": key });
    expect([merged.code, project.pushed("topic").sort(), project.calls()]).toEqual([1, ["good", "receipt"], calls]);
    expect(merged.log.match(/(?<=::error title=)\w+ failed \(\w+\)/g).sort()).toEqual([
      "guarded failed (protected)",
      "hidden failed (secret)",
      "leaky failed (secret)",
      "renamed failed (protected)",
    ]);
    expect(hub.git("ls-tree", "-r", "--name-only", "topic", ".arial/done/")).toMatch(
      /^\S+good-\w+\.receipt\n\S+receipt-\w+\.receipt$/,
    );
    expect(hub.comments).toMatchObject([{ body: expect.stringContaining("Failed: 2 done, 4 failed, 1 ") }]);
    const saved = project.git("bundle", "list-heads", join(project.openArtifact().folder, "work.bundle"));
    expect(saved.match(/(?<=arial\/)[a-z]+/g).sort()).toEqual(["guarded", "renamed"]);
  });
});
