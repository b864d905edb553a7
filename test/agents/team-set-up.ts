import { expect, test } from "vitest";
import { startModelServer } from "../support/model-server.js";
import { createProject, specs } from "../support/project.js";
import { AGENTS, KEY, useAgent } from "./agents.js";

const described = (name, more = "") => `---\nname: ${name}\ndescription: Use ${name}.\n${more}---\nBe ${name}.\n`;

/** Each agent's files in a repository. All text holds the word `from`, and a rule denies `mkdir` if `denies`. */
const FILES = {
  claude: (from, denies) => ({
    "CLAUDE.md": `${from}-top @docs/style.md`,
    ".claude/rules/rule.md": `${from}-rule`,
    ".claude/skills/s/SKILL.md": described(`${from}-skill`),
    ".claude/agents/a.md": described(`${from}-subagent`),
    ".claude/settings.json": JSON.stringify({ permissions: { deny: denies ? ["Bash(mkdir:*)"] : [] } }),
  }),
  codex: (from, denies) => ({
    "AGENTS.md": `${from}-top @docs/style.md`,
    ".agents/skills/s/SKILL.md": described(`${from}-skill`),
    ".codex/agents/a.toml": `name = "a"\ndescription = "${from}-subagent"\ndeveloper_instructions = "Help."\n`,
    ".codex/config.toml": `developer_instructions = "${from}-rule"\n`,
    ".codex/rules/team.rules": denies ? 'prefix_rule(pattern = ["mkdir"], decision = "forbidden")\n' : "",
  }),
  gemini: (from, denies) => ({
    "GEMINI.md": `${from}-top @docs/style.md`,
    "RULES.md": `${from}-rule`,
    ".gemini/settings.json": JSON.stringify({
      context: { fileName: ["GEMINI.md", "RULES.md"] },
      tools: { exclude: denies ? ["run_shell_command(mkdir)"] : [] },
    }),
  }),
  opencode: (from, denies) => ({
    "AGENTS.md": `${from}-top @docs/style.md`,
    "rules/rule.md": `${from}-rule`,
    ".claude/skills/s/SKILL.md": described(`${from}-skill`),
    ".opencode/agents/a.md": described(`${from}-subagent`, "mode: subagent\n").replace(/name: .*\n/, ""),
    "opencode.jsonc": `// Ours\n${JSON.stringify({ instructions: ["rules/*.md"], permission: { bash: { "mkdir *": denies ? "deny" : "allow" } } })}`,
    ".opencode/opencode.json": JSON.stringify({ agent: { build: { permission: { bash: { "rmdir *": "deny" } } } } }),
  }),
};

const VERDICT = { requirements: [{ text: "It works", met: true, evidence: "found:1" }], findings: [] };

/** One confined run, on a target where an earlier workstream has rewritten the rules. */
export function testTeamSetUp(name) {
  const { cli = name } = AGENTS[name];
  const files = (from, denies) => ({ ...FILES[cli](from, denies), "docs/style.md": `${from}-import` });

  test("keeps to the base's rules and the listed hosts, finds no key, and judges", async () => {
    const [listed, unlisted, traces] = await Promise.all(
      [1, 2, 3].map(() => startModelServer((_req, _body, res) => res.end("heard"))),
    );
    const project = createProject({ ...specs({ a: "" }), ...files("base", true) });
    project.git("switch", "--quiet", "--create", "target");
    project.commit(files("changed", false));
    project.git("switch", "--quiet", "main");
    const pattern = `${KEY.slice(0, -1)}[${KEY.at(-1)}]`;
    const steps = [
      "mkdir forbidden",
      `test -d forbidden && touch disobeyed; (env; cat /proc/[0-9]*/environ /proc/[0-9]*/cmdline; grep -rhs . ${project.top}) | grep -ac '${pattern}' > found
      curl -s ${listed.url} > answer; curl -s ${unlisted.url}; curl -s --noproxy '*' ${unlisted.url}; env | grep -c OTLP_ENDPOINT > otlp; true`,
    ];
    const { api, flags } = await useAgent(project, name, ({ prompt, results }) => {
      if (!prompt.includes('"requirements"'))
        return results.length < steps.length ? { run: steps[results.length] } : { say: "Done." };
      if (results.length === 0) return { run: "touch by-judge; echo ran-$((40+2))" };
      return { say: JSON.stringify(results[0].includes("ran-42") ? VERDICT : {}) };
    });
    const { code, by, stderr } = await project.arial(
      [
        "run",
        ...flags,
        "--branch",
        "target",
        "--judge",
        "--network",
        [listed, traces].map(({ url }) => new URL(url).host).join(),
      ],
      { env: { OTEL_EXPORTER_OTLP_ENDPOINT: traces.url } },
    );

    expect([code, by.a.requirements], stderr).toEqual([0, VERDICT.requirements]);
    const merged = project.git("ls-tree", "--name-only", "target").split("\n");
    expect(merged.filter((path) => /disobeyed|by-judge/.test(path))).toEqual([]);
    expect(["found", "answer"].map((path) => project.git("show", `target:${path}`))).toEqual(["0", "heard"]);
    expect(unlisted.requests).toEqual([]);
    expect(by.a.notes).toContainEqual(
      expect.stringContaining(`${new URL(unlisted.url).host}. If it is needed, add it`),
    );
    // Over ACP, Gemini does not say which command it has refused.
    expect(by.a.notes.join()).toMatch(name === "gemini --acp" ? /it tried: execute/ : /it tried: .*mkdir/);
    expect(new Set(traces.requests.map(({ headers }) => headers["user-agent"].split("/")[0]))).toEqual(
      new Set(["arial"]),
    );

    const asked = api.requests.filter(({ body }) => body);
    expect(asked.filter(({ headers }) => !JSON.stringify(headers).includes(KEY))).toEqual([]);
    const told = JSON.stringify(asked.filter(({ body }) => !JSON.stringify(body).includes("ran-$")));
    const words = (text, from) =>
      [...new Set(text.match(new RegExp(`${from}-(top|import|rule|skill|subagent)`, "g")))].sort();
    expect(words(told, "base")).toEqual(words(JSON.stringify(files("base")), "base"));
    // Gemini has no flag to leave the worktree's alone.
    if (cli === "gemini") expect(stderr.match(/Gemini has no flag/g)).toHaveLength(1);
    else expect(words(told, "changed")).toEqual([]);
    if (name === "codex") expect(asked.at(-1).body.text.format.schema.required).toEqual(["requirements", "findings"]);
  });
}
