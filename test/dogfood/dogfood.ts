// Arial on its own repository, on a real Gitea: the real Claude Code, npm, Biome and tsc. Only the model is a script.
import { realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { createGiteaProject } from "../support/gitea.js";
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

function cloneArial() {
  const clone = createProject(null, { name: "arial" });
  clone.git("pull", "--quiet", "--update-shallow", realpathSync(TOP), "HEAD");
  // A server takes no history that is cut off.
  if (clone.exists(".git/shallow"))
    clone.git("reset", "--quiet", clone.git("commit-tree", "-m", "Arial", "HEAD^{tree}"));
  return clone;
}

test("six pushed specs become a pull request, and once that is squashed, nothing is paid for again", async () => {
  const project = await createGiteaProject(null, cloneArial());
  const files = Object.entries(SPECS).map(([id, { text }]) => [`specs/${id}.md`, `${text}\n`]);
  project.push({ ...Object.fromEntries(files), ".arial/config.yml": CONFIG }, { message: "Add six specs" });
  useNpm(project);

  let agentCalls = 0;
  const api = await startAnthropic(({ prompt, toolResults }) => {
    if (toolResults.length > 0) return text("I made the change.");
    agentCalls++;
    return tool("Bash", { command: SPECS[/<spec path="specs\/(\w+)\.md"/.exec(prompt)[1]].answer });
  });
  project.useClaude(api);

  async function run() {
    const { child, exited } = project.start(["run", "--pr"]);
    for (const stream of [child.stdout, child.stderr]) stream.pipe(process.stdout, { end: false });
    return (await exited).code;
  }
  const started = performance.now();
  const code = await run();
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
  const [pull] = await project.pulls();
  const landed = project.landed(`main..${project.fetchBranch("arial/pr/main")}`);
  expect([code, pull.draft, landed.sort()]).toEqual([0, false, Object.keys(SPECS).sort()]);
  expect.soft(runsOf("ci")).toHaveLength(worktrees);
  expect.soft(agentCalls, "one call a spec, and one repair").toBe(7);

  const paid = () => [api.requests.length, project.read("../meet/npm")];
  const before = paid();
  await project.mergePull(pull, "squash");
  project.pull();
  expect([await run(), paid(), (await project.pulls()).length]).toEqual([0, before, 1]);
  expect(project.read("src/common/text.ts")).toMatch(/shout[\s\S]*whisper|whisper[\s\S]*shout/);

  project.git("clone", "--quiet", ".", "../fresh");
  const fresh = await project.spawn("sh", ["-c", `${SETUP} && ${VERIFY}`], { cwd: join(project.top, "fresh") }).exited;
  expect(fresh.code, fresh.stdout + fresh.stderr).toBe(0);
});
