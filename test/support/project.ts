import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { listIfThere } from "../../src/common/files.js";
import { CLAUDE, CLI } from "./paths.js";
import { createSandpit, readOrEmpty, writeFiles } from "./sandpit.js";

export const IDENTITY = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];

/** `{ a: "", b: "needs: a" }` gives specs/a.md and specs/b.md, with that front matter and the titles "Do a" and "Do b". */
export const specs = (fronts) =>
  Object.fromEntries(
    Object.entries(fronts).map(([id, front]) => [
      `specs/${id}.md`,
      `${front ? `---\n${front}\n---\n` : ""}# Do ${id}\n\nThe work of ${id}.\n`,
    ]),
  );

/** Shell functions for scripted agents. `$MEET` is a folder outside the repository, in which they leave signs. */
const PRELUDE = `
ID=$ARIAL_WORKSTREAM
echo "$ID $ARIAL_TASK" >> "$MEET/calls"
sign() { touch "$MEET/$1"; }
await() { n=0; until [ -e "$MEET/$1" ]; do n=$((n+1)); [ $n -lt 1200 ] || exit 9; sleep 0.05; done; }
landed() { n=0; until git log --format=%B "\${2:-main}" | grep -qx "Arial-Workstream: $1"; do n=$((n+1)); [ $n -lt 1200 ] || exit 9; sleep 0.05; done; }
`;

/** A real repository on `main` with `files` committed, and the bundled CLI to run in it. */
export function createProject(files = {}, { init = [], name = "repo" } = {}) {
  const pit = createSandpit();
  const [root, meet] = [join(pit.top, name), join(pit.top, "meet")];
  for (const folder of [root, meet]) mkdirSync(folder);
  pit.env.MEET = meet;
  const git = (...args) =>
    execFileSync("git", [...IDENTITY, ...args], { cwd: root, env: pit.env, encoding: "utf8", stdio: "pipe" }).trimEnd();
  const lines = (text) => text.split("\n").filter(Boolean);

  /** Starts the CLI. Options: `env`, `cwd`, `node`. */
  const start = (args, options = {}) =>
    pit.start(options.node ?? process.execPath, [CLI, ...args], { cwd: root, ...options });

  /** Runs the CLI to its end. With `--json`, the result has the `report` and its workstreams `by` id. */
  async function arial(args, options) {
    const result = await start(args, options).exited;
    if (!args.includes("--json") || !result.stdout) return result;
    const report = JSON.parse(result.stdout);
    return {
      ...result,
      report,
      by: Object.fromEntries((report.workstreams ?? []).map((workstream) => [workstream.id, workstream])),
    };
  }

  const within = (folder) => listIfThere(folder).map((entry) => join(folder, entry));
  const arialWorktrees = () =>
    ["Arial-desks", "arial-worktrees"]
      .flatMap((name) => within(join(pit.env.HOME, name)))
      .flatMap(within)
      .map((slot) => join(slot, basename(root)));

  let agents = 0;
  const project = {
    ...pit,
    root,
    meet,
    git,
    start,
    spawn: pit.start,
    arial,
    write: (more) => writeFiles(root, more),
    read: (path) => readOrEmpty(join(root, path)),
    exists: (path) => existsSync(join(root, path)),
    commit(more = {}, message = "change") {
      writeFiles(root, more);
      git("add", "--all");
      git("commit", "--quiet", "--allow-empty", "--no-verify", "-m", message);
    },
    /** The flags for an agent that is this shell script. By default it writes `<id>.txt`. It saves its prompt unless told not to. */
    agent(script = 'echo "$ID" > "$ID.txt"', { reads = true } = {}) {
      const file = `agent-${++agents}.sh`;
      writeFiles(pit.top, { [file]: `${PRELUDE}${reads ? 'cat > "$MEET/prompt-$ID-$ARIAL_TASK"\n' : ""}${script}\n` });
      return ["--agent-command", `sh '${join(pit.top, file)}'`];
    },
    /** `run --json` with such an agent. */
    run: (script, args = [], options = {}) => arial(["run", "--json", ...project.agent(script), ...args], options),
    /** Each call of a scripted agent so far, as `<id> <task>`. */
    calls: () => lines(readOrEmpty(join(meet, "calls"))),
    prompt: (id, task = "implement") => readOrEmpty(join(meet, `prompt-${id}-${task}`)),
    sign: (name) => writeFiles(meet, { [name]: "" }),
    signed: (name) => existsSync(join(meet, name)),
    /** The ids of the workstreams on a branch, oldest first. */
    landed: (branch = "main") =>
      lines(git("log", "--reverse", "--format=%(trailers:key=Arial-Workstream,valueonly)", branch, "--")),
    branches: () => lines(git("for-each-ref", "--format=%(refname:short)", "refs/heads")),
    /** The checkout and its linked worktrees, then those of Arial that are in the default place. */
    worktrees: () => [...lines(git("worktree", "list")), ...arialWorktrees()],
    /** Whether one of Arial's worktrees has this file now. */
    inWorktree: (path) => arialWorktrees().some((worktree) => existsSync(join(worktree, path))),
    state: () => JSON.parse(readOrEmpty(join(root, ".arial/state.json")) || "null"),
    /** Puts the project's own Claude Code on the PATH, and points it at a stand-in. */
    useClaude(api) {
      if (!existsSync(join(pit.bin, "claude"))) symlinkSync(CLAUDE, join(pit.bin, "claude"));
      Object.assign(pit.env, {
        ANTHROPIC_BASE_URL: api.url,
        ANTHROPIC_API_KEY: "sk-ant-dummy-key-0001",
        CLAUDE_CODE_MAX_RETRIES: "0",
      });
    },
  };
  git("init", "--quiet", "--initial-branch=main", ...init);
  if (files) project.commit({ "README.md": "A project\n", ...files }, "start");
  return project;
}
