// Arial on a clone of its own repository: the real Claude Code, npm, Biome and tsc. Only the model is a script.
import { realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";
import { toolPath } from "../support/toolchains.js";
import { SPECS } from "./answers.js";

const [SETUP, VERIFY] = ["npm ci", "npm run lint && npm run typecheck"];
const CONFIG = `setup: ${SETUP}\nsetup-inputs: [package.json, package-lock.json]\nverify: ${VERIFY}\nparallel: 4\n`;

/** npm installs from the cache that this checkout's own `npm ci` filled, and notes each of its runs. */
function useNpm({ bin, env, meet }) {
  const npm = toolPath("npm");
  // `npm run` says where the cache is. Its entries are found by the registry's address, to which nothing is sent.
  const { npm_config_cache: cache, npm_config_registry: registry } = process.env;
  const flags = `--offline --cache '${cache}'${registry ? ` --registry '${registry}'` : ""}`;
  const script = `#!/bin/sh\necho "$* in $PWD" >> '${meet}/npm'\nexec node '${npm}' ${flags} "$@"\n`;
  writeFileSync(join(bin, "npm"), script, { mode: 0o755 });
  env.npm_config_update_notifier = "false";
}

test("six specs land in Arial's own repository", async () => {
  const project = createProject(null, { name: "arial" });
  project.git("pull", "--quiet", "--update-shallow", realpathSync(TOP), "HEAD");
  const files = Object.entries(SPECS).map(([id, { text }]) => [`specs/${id}.md`, `${text}\n`]);
  project.commit({ ...Object.fromEntries(files), ".arial/config.yml": CONFIG }, "Add six specs");
  useNpm(project);

  let agentCalls = 0;
  const api = await startAnthropic(({ prompt, toolResults }) => {
    if (toolResults.length > 0) return text("I made the change.");
    agentCalls++;
    return tool("Bash", { command: SPECS[/<spec path="specs\/(\w+)\.md"/.exec(prompt)[1]].answer });
  });
  project.useClaude(api);

  const started = performance.now();
  const run = project.start(["run"]);
  for (const stream of [run.child.stdout, run.child.stderr]) stream.pipe(process.stdout, { end: false });
  const { code } = await run.exited;
  const seconds = Math.round((performance.now() - started) / 1000);

  const runsOf = (command) =>
    project
      .read("../meet/npm")
      .split("\n")
      .filter((line) => line.startsWith(`${command} in `));
  const worktrees = new Set(runsOf("ci")).size;
  console.table({
    "wall time, seconds": seconds,
    worktrees,
    "runs of setup": runsOf("ci").length,
    "runs of verify": runsOf("run lint").length,
    "agent calls": agentCalls,
  });
  expect([code, project.landed().slice(-6).sort()]).toEqual([0, Object.keys(SPECS).sort()]);
  expect.soft(runsOf("ci")).toHaveLength(worktrees);
  expect.soft(agentCalls, "one call a spec, and one repair").toBe(7);

  project.git("clone", "--quiet", ".", "../fresh");
  const fresh = await project.spawn("sh", ["-c", `${SETUP} && ${VERIFY}`], { cwd: join(project.top, "fresh") }).exited;
  expect(fresh.code, fresh.stdout + fresh.stderr).toBe(0);
});
