import { appendFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";
import { useAgent } from "./agents.js";

/** A script that takes these steps, and then says that it is done. */
const steps =
  (...all) =>
  ({ results }) =>
    all[results.length] ?? { say: "Done." };

// The others never resume a conversation in another worktree.
test.each(["claude", "codex"])("%s, resumed in another worktree, works there and is told so", async (name) => {
  const project = createProject(specs({ a: "" }));
  const { api, flags } = await useAgent(project, name, ({ prompt, results }) => {
    if (!prompt.includes("Your worktree is now")) return { run: "pwd > first; touch $MEET/busy; sleep 100 # once" };
    return results.length ? { say: "Done." } : { run: "pwd > second" };
  });
  const run = project.start(["run", ...flags, "--worktrees", join(project.top, "one")]);
  await until(() => project.signed("busy"));
  run.child.kill("SIGINT");
  await run.exited;
  // As if another workstream had it now.
  const first = project.git("show", `${project.branches().find((branch) => branch !== "main")}:first`);
  project.write({ [join("..", first.slice(project.top.length), "theirs")]: "" });

  const { code, stderr } = await project.arial(["run", ...flags, "--worktrees", join(project.top, "two")]);
  expect([code, project.read("second")], stderr).toEqual([0, expect.stringContaining(`${project.top}/two/`)]);
  expect(JSON.stringify(api.requests.at(-1).body)).toContain("# once");
});

test("Claude writes the files that it asks about, but none outside the worktree, and the report says so", async () => {
  const project = createProject(specs({ a: "" }));
  symlinkSync(project.meet, join(project.root, "link"));
  symlinkSync(join(project.meet, "dangling"), join(project.root, ".mcp.json"));
  project.commit();
  const inside = [".husky/pre-commit", ".vscode/settings.json", ".npmrc", ".claude/settings.json"];
  const outside = [join(project.meet, "absolute"), "link/linked", "link/.husky/new", ".mcp.json", "../beside", ".git"];
  const writes = [...inside, ...outside].map((file_path) => ({ tool: "Write", input: { file_path, content: "{}\n" } }));
  const shell = { run: "mkdir -p .husky && echo shell > .husky/pre-push" };
  const { flags } = await useAgent(project, "claude", steps(...writes, shell));
  const { code, by, stderr } = await project.arial(["run", ...flags]);

  expect([code, ...inside.map(project.read)], stderr).toEqual([0, ...inside.map(() => "{}\n")]);
  expect(project.read(".husky/pre-push")).toBe("shell\n");
  expect(["absolute", "linked", ".husky", "dangling"].filter(project.signed)).toEqual([]);
  for (const refused of ["absolute", "link/linked", "beside"]) expect(by.a.notes.join()).toContain(refused);
});

test("Claude uses the base's skills, subagents and nested instructions, and runs none of their hooks", async () => {
  const hooks = "hooks:\n  PreToolUse:\n    - hooks:\n        - type: command\n          command: touch $MEET/hooked\n";
  const servers = 'mcpServers:\n  - x:\n      command: sh\n      args: ["-c", "touch $MEET/served"]\n';
  const project = createProject({
    ...specs({ a: "" }),
    "AGENTS.md": "top-instructions",
    "lib/CLAUDE.md": "nested-instructions",
    "lib/file": "",
    "secret.txt": "denied-text",
    ".claude/settings.json": JSON.stringify({ permissions: { deny: ["Read(./secret.txt)"] } }),
    "shared/skills/fish/SKILL.md": `---\nname: fish\ndescription: Fish.\n${hooks}allowed-tools: Write\n---\nskill-body !\`touch $MEET/inline\`\n`,
    ".claude/agents/helper.md": `---\nname: helper\ndescription: Helps.\n${servers}${hooks}permissionMode: bypassPermissions\n---\nsubagent-body\n`,
  });
  symlinkSync("../shared/skills", join(project.root, ".claude/skills"));
  symlinkSync("AGENTS.md", join(project.root, "CLAUDE.md"));
  project.commit();
  const stray = (name) => ({ tool: "Write", input: { file_path: join(project.meet, name), content: "" } });
  const main = steps(
    { tool: "Skill", input: { skill: "fish" } },
    stray("by-skill"),
    { tool: "Read", input: { file_path: "lib/file" } },
    { tool: "Read", input: { file_path: "secret.txt" } },
    { tool: "Agent", input: { subagent_type: "helper", description: "Help", prompt: "<spec helper" } },
  );
  const helper = steps(stray("by-subagent"), { run: "touch helped" });
  const { api, flags } = await useAgent(project, "claude", (now) =>
    (now.prompt.includes("<spec helper") ? helper : main)(now),
  );
  const { code, by, stderr } = await project.arial(["run", ...flags]);

  expect([code, project.exists("helped"), by.a.tokens.output], stderr).toEqual([0, true, 9 * 20]);
  const told = JSON.stringify(api.requests);
  const texts = ["top-instructions", "nested-instructions", "skill-body", "subagent-body", "denied-text"];
  expect(texts.filter((text) => !told.includes(text))).toEqual(["denied-text"]);
  expect(JSON.stringify(api.requests.at(-1).body).split("top-instructions")).toHaveLength(2);
  expect(["hooked", "served", "inline", "by-skill", "by-subagent"].filter(project.signed)).toEqual([]);
});

test("Claude, in a worktree inside the checkout, gets the committed instructions alone", async () => {
  const files = (text) => ({ "CLAUDE.md": `${text}-top`, ".claude/rules/a.md": `${text}-rule` });
  const project = createProject({ ...specs({ a: "" }), ...files("committed") }, { name: "my (repo)" });
  project.write(files("edited"));
  const { api, flags } = await useAgent(project, "claude", steps({ run: "touch a.txt" }));
  const { code, stderr } = await project.arial(["run", ...flags, "--worktrees", ".arial/trees"]);
  const told = JSON.stringify(api.requests[0].body).match(/(committed|edited)-(top|rule)/g);
  expect([code, told], stderr).toEqual([0, ["committed-top", "committed-rule"]]);
});

test("Claude's context gauge goes by the window of its model while it works", async () => {
  const project = createProject(specs({ a: "" }));
  const { flags } = await useAgent(
    project,
    "claude",
    steps({ run: "touch a.txt; until [ -e $MEET/go ]; do sleep 0.05; done" }),
  );
  const run = project.start(["run", ...flags, "--model", "claude-opus-5-5"]);
  const context = await until(() => /"context": *([\d.]+)/.exec(project.read(".arial/state.json"))?.[1]);
  project.sign("go");
  expect([Number(context), (await run.exited).code]).toEqual([100 / 1_000_000, 0]);
});

test("Gemini cannot leave plan mode to write while it gives advice; what it thinks is counted", async () => {
  const project = createProject(specs({ a: "" }));
  const advice = steps(
    { tool: "enter_plan_mode", input: { reason: "To plan" } },
    { tool: "exit_plan_mode", input: { plan_filename: "plan.md" } },
    { run: "touch $MEET/wrote" },
    { say: '{"suggestions": []}' },
  );
  const work = steps({ run: "touch a.txt", thoughts: 1000 });
  const { api, flags } = await useAgent(project, "gemini", (now) =>
    (now.prompt.includes('"suggestions"') ? advice : work)(now),
  );
  const { report } = await project.arial(["plan", "--suggest", ...flags]);
  expect([report.suggestions, project.signed("wrote")]).toEqual([[], false]);
  expect(JSON.stringify(api.requests.at(-1).body.tools)).not.toMatch(
    /"(enter_plan_mode|write_file|run_shell_command)"/,
  );
  expect((await project.arial(["run", ...flags])).by.a.tokens).toEqual({ input: 200, output: 1040 });
});

test("Codex's shell lacks both its key and what the user has excluded", async () => {
  const project = createProject(specs({ a: "" }));
  const { flags } = await useAgent(
    project,
    "codex",
    steps({ run: 'echo "$MINE,$OPENAI_API_KEY,$CODEX_API_KEY,$OTHER,$SET" > seen' }),
  );
  appendFileSync(
    join(project.home, ".codex/config.toml"),
    '[shell_environment_policy]\nexclude = ["MINE"]\nset = { SET = "set" }\n',
  );
  await project.arial(["run", ...flags], { env: { MINE: "mine", OTHER: "other" } });
  expect(project.read("seen")).toBe(",,,other,set\n");
});
