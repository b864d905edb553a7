// The scenarios in which specs meet in the same files, as real ones do.
import { agentCalls, checkMerged, git, idsOf, TOOLS, template } from "./rig.mjs";

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
const packageOf = (name) => json({ name, version: "1.0.0" });

const FILES = {
  "index.js": 'export function start() {\n  return "start";\n}\n',
  "routes.json": json({ start: "/" }),
  "README.md": "# A project\n",
  list: "start\n",
  "package.json": packageOf("app"),
  ".gitignore": "node_modules\n",
  ...Object.fromEntries(idsOf(4).map((id) => [`libs/${id}/package.json`, packageOf(id)])),
};

const ADD_TO_THREE = `printf '\\nexport function %s() {\\n  return "%s";\\n}\\n' $ID $ID >> index.js
sed -i -z "s|\\n}|,\\n  \\"$ID\\": \\"/$ID\\"\\n}|" routes.json
printf '\\n## %s\\n\\nSee the source.\\n' $ID >> README.md`;

/** An agent that takes `seconds` for any call, and resolves a conflict by keeping both sides. */
const agent = (seconds, work) => `sleep ${seconds}
marked=$(grep -ls '^<<<<<<<' *)
if [ -n "$marked" ]; then sed -i '/^[<=>]\\{7\\}/d' $marked; else touch $ID.txt; ${work}; fi`;

const templates = new Map();

/** Runs a tool, and asks git whether each of `paths` names every task. */
function run(tool, tasks, script, paths, flags) {
  if (!templates.has(tasks)) templates.set(tasks, template(20, tasks, FILES));
  const cwd = templates.get(tasks).copy();
  const seconds = TOOLS[tool](cwd, tasks, script, ["--parallel", "4", ...flags]);
  checkMerged(cwd, tasks);
  for (const path of paths) {
    const text = git(cwd, "show", `main:${path}`);
    const missing = idsOf(tasks).filter((id) => !text.includes(id));
    if (missing.length > 0) throw new Error(`${path} lacks ${missing.join(", ")}`);
    if (path.endsWith(".json")) JSON.parse(text);
  }
  return { seconds, cwd };
}

const addToThree = (seconds, flags) =>
  run("arial", 16, agent(seconds, ADD_TO_THREE), ["index.js", "routes.json", "README.md"], flags);
const append = (tool) => () => run(tool, 16, agent(1, "echo $ID >> list"), ["list"], ["--verify", "true"]).seconds;

export const sharedFileScenarios = (withRalphy) => ({
  "three-files": {
    measures: { calls: () => agentCalls(addToThree(0.5, ["--verify", "node -p 'require(\"./routes.json\")'"]).cwd) },
    figure: (m) => m.calls / 16,
    most: 1,
  },
  dependencies: {
    measures: {
      calls() {
        const add = agent(1, "npm install ./libs/$ID");
        return agentCalls(run("arial", 4, add, ["package.json", "package-lock.json"], ["--verify", "npm ci"]).cwd);
      },
    },
    figure: (m) => m.calls,
    most: 4,
  },
  // One `setup`, four agents in a row, and the last `verify`.
  pipeline: {
    measures: {
      arial: () =>
        addToThree(4, ["--setup", "sleep 4", "--setup-inputs", "package.json", "--verify", "sleep 2"]).seconds,
    },
    figure: (m) => m.arial / (4 + 4 * 4 + 2),
    most: 1.15,
  },
  append: {
    measures: { arial: append("arial"), ...(withRalphy && { ralphy: append("ralphy") }) },
    figure: (m) => m.arial / m.ralphy,
    most: 0.25,
  },
});
