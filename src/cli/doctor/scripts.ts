import { join } from "node:path";
import { hasRun, type TestResult } from "../../checks/reports/test-results.js";
import { formatDuration } from "../../common/duration.js";
import type { Problem } from "../../common/problem.js";
import { removeIfEmpty } from "../../common/remove-folder.js";
import { ok } from "../../common/result.js";
import { clip, commandText, listOf, plural, shellWord } from "../../common/text.js";
import type { Probe } from "../../engine/agent-calls/probe-agent.js";
import type { Project } from "../../engine/project.js";
import { type CleanWorktree, openCleanWorktrees, type Trial } from "../../engine/worktrees/pool/clean-worktrees.js";
import { withRunLock } from "../../engine/worktrees/with-run-lock.js";
import { splitNul } from "../../git/git.js";
import type { Worktree } from "../../git/worktree/worktree.js";
import { CONFIG_FILE } from "../../settings/load.js";
import { combined, failed, notTried, passed, warned } from "./check.js";

type ScriptName = "setup" | "verify";
type Report = (name: ScriptName, probe: Probe) => void;

const UNSET: Readonly<Record<ScriptName, Probe>> = {
  setup: passed("Not set, so a worktree has only the committed files."),
  verify: warned(
    `Not set, so work is merged unchecked. Set "verify" in ${CONFIG_FILE} to the command that runs your tests.`,
  ),
};

/** Runs `setup` and then `verify` on `commit`, in a worktree such as a run would make, and removes that again. */
export async function checkScripts(
  project: Project,
  commit: string,
  signal: AbortSignal,
  report: Report,
): Promise<void> {
  if (!project.settings.setup && !project.settings.verify) {
    report("setup", UNSET.setup);
    return report("verify", UNSET.verify);
  }
  const tried = await withRunLock(project.repo, async (rescues) => {
    const notes: string[] = [];
    const worktrees = await openCleanWorktrees(project, (event) => {
      if (event.type === "note") notes.push(event.text);
    });
    const withNotes = (probe: Probe): Probe => combined([probe, ...notes.splice(0).map(warned)]);
    if (!worktrees.ok) return worktrees;
    try {
      const used = await worktrees.value.use({ commit, logId: "doctor", signal, setUp: false }, async (clean) => {
        const setup = await tryScript(project, clean, "setup", new Set());
        report("setup", combined([withNotes(setup.probe), ...rescues.map(warned)]));
        if (setup.probe.status === "failed") return report("verify", notTried("setup failed"));
        report("verify", withNotes((await tryScript(project, clean, "verify", new Set(setup.left))).probe));
      });
      return used.ok ? ok() : { ...used, error: used.error.message };
    } finally {
      await worktrees.value.close();
    }
  });
  // The folder of the lock.
  removeIfEmpty(join(project.repo.commonDir, "arial-runs"));
  if (tried.ok) return;
  report("setup", failed(tried.error));
  report("verify", notTried("there is no worktree to try it in"));
}

async function tryScript(
  { settings }: Project,
  { worktree, run, verify }: CleanWorktree,
  name: ScriptName,
  earlier: ReadonlySet<string>,
) {
  const command = settings[name];
  if (!command) return { probe: UNSET[name], left: [] };
  const began = performance.now();
  const {
    problem,
    tests,
    changed: mended,
  }: Trial = name === "verify" ? await verify() : { problem: await run({ name, command, code: name }) };
  const time = formatDuration(performance.now() - began);
  if (problem) return { probe: failed(explain(name, problem, time)), left: [] };

  const { added, changed } = await changesIn(worktree);
  const [litter, edits] = [added, mended?.map(({ path }) => path) ?? changed].map((paths) =>
    paths.filter((path) => !earlier.has(path)),
  );
  const findings = [passed(`"${commandText(command)}" passed in ${time}.${tests ? tally(tests) : ""}`)];
  if (litter?.length)
    findings.push(warned(`It leaves files that git does not ignore: ${listOf(litter, 5)}. ${ignoreAdvice(litter)}`));
  if (edits?.length)
    findings.push(
      warned(
        `It changes committed files: ${listOf(edits, 5)}. Run it yourself and commit them, or use a command that only reads them.`,
      ),
    );
  return { probe: combined(findings), left: [...added, ...changed] };
}

function tally(tests: readonly TestResult[]): string {
  const ran = tests.filter(hasRun).length;
  return ` It ran ${plural(ran, "test")}${tests.length > ran ? `, and skipped ${tests.length - ran}` : ""}.`;
}

async function changesIn({ git }: Worktree): Promise<{ added: string[]; changed: string[] }> {
  const added = await git(["ls-files", "-z", "--others", "--exclude-standard", "--directory", "--no-empty-directory"]);
  const changed = await git(["diff", "-z", "--name-only", "--ignore-submodules"]);
  return { added: splitNul(added), changed: splitNul(changed) };
}

function ignoreAdvice(paths: readonly string[]): string {
  const isLock = (path: string): boolean => /(\.lockb?|-lock\.(json|yaml)|go\.sum)$/.test(path);
  const [locks, others] = [paths.filter(isLock), paths.filter((path) => !isLock(path))];
  const patterns = [...new Set(others.map((path) => (path.endsWith("__pycache__/") ? "__pycache__/" : `/${path}`)))];
  return [
    ...(locks.length > 0 ? [`Run it yourself, and commit ${listOf(locks, 5)}.`] : []),
    ...(others.length > 0
      ? [`Run "printf '\\n%s' ${patterns.slice(0, 10).map(shellWord).join(" ")} >> .gitignore", and commit that.`]
      : []),
  ].join(" ");
}

const SHOWN_LINES = 12;

function explain(name: ScriptName, { code, message, output = "" }: Problem, time: string): string {
  if (code !== name) return message;
  const missing = /(?<![\w.+-])([\w.+-]+): (?:command )?not found/.exec(output)?.[1];
  const change = `change "${name}" in ${CONFIG_FILE}`;
  const advice = missing
    ? `Install ${missing}${name === "verify" ? ' or have "setup" install it' : ""}, or ${change}.`
    : /exited with 0/.test(message)
      ? `Have it run the tests and write their report, or correct "test-report" in ${CONFIG_FILE}.`
      : /timeout/.test(message)
        ? `If it watches for changes, ${change}. If it is only slow, raise "timeout".`
        : `It must pass in a fresh clone of the base. Commit a fix, or ${change}.`;
  const tail = output.trimEnd().split("\n").slice(-SHOWN_LINES).filter(Boolean);
  return [`${message} It took ${time}.`, ...tail.map((line) => `| ${clip(line, 200)}`), advice].join("\n");
}
