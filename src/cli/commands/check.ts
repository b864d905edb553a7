import { resolve } from "node:path";
import { Option } from "commander";
import type { TestResult } from "../../checks/reports/test-results.js";
import { pathWithin } from "../../common/files.js";
import { fail, ok, type Result } from "../../common/result.js";
import { didYouMean, listOf } from "../../common/text.js";
import { acceptTests } from "../../engine/drift/accept-tests.js";
import { type Checked, checkSpecs } from "../../engine/drift/check-specs.js";
import { testsInCheckout, testsOfCommit } from "../../engine/drift/current-tests.js";
import type { Checkout } from "../../engine/drift/open-checkout.js";
import { requestToMend } from "../../engine/evidence/mend-spec.js";
import { takeRequest } from "../../engine/steering/requests.js";
import { withRunLock } from "../../engine/worktrees/with-run-lock.js";
import { localTarget } from "../../git/target.js";
import { withInterrupts } from "../../process/interrupts.js";
import { brokenIn, checkJson, checkText } from "../../report/check-text.js";
import { createLookup } from "../../specs/names.js";
import { unseenChanges } from "../checkout-warnings.js";
import { type CliCommand, EXIT, type Flags, type Io, print, printJson, warn } from "../io.js";
import { openForCheck } from "../open-project.js";
import { addSettingFlags } from "../setting-flags.js";

const repeated = (next: string, before: string[] = []): string[] => [...before, next];
const listIn = (flag: unknown): string[] => (Array.isArray(flag) ? flag.map(String) : []);

export const check: CliCommand = {
  define: (program) =>
    addSettingFlags(program.command("check"))
      .summary("say which merged specs still hold")
      .description(
        "Runs verify, and names each merged spec with a test that fails, is skipped or is gone. It then exits with 1.",
      )
      .option("--report <glob>", "read this test report from the checkout, and run nothing", repeated)
      .option("--accept <id>", "take today's tests as the spec's own, after a rename", repeated)
      .addOption(new Option("--fix", "have an agent mend each broken spec").conflicts("accept"))
      .option("--json", "print the result as JSON"),

  async run(io, flags) {
    // What it does on the way is no part of the JSON.
    const aside = flags.json ? { ...io, stdout: io.stderr } : io;
    let found = await examine(io, flags);
    for (const name of listIn(flags.accept)) if (found.ok) found = await accept(aside, flags, found.value, name);
    if (found.ok && flags.fix && brokenIn(found.value.checked).length > 0) found = await fix(aside, flags, found.value);
    if (!found.ok) return typeof found.error === "number" ? ok(found.error) : fail(found.error);

    const { checked } = found.value;
    if (flags.json) printJson(io, checkJson(checked));
    else print(io.stdout, checkText(checked));
    return ok(brokenIn(checked).length > 0 ? EXIT.failed : EXIT.done);
  },
};

type Examined = Checkout & { readonly tests: readonly TestResult[]; readonly checked: Checked };

/** It ends early with a refusal, or with an exit code. */
type Found = Result<Examined, string | number>;

async function examine(io: Io, flags: Flags, known?: readonly TestResult[]): Promise<Found> {
  const opened = await openForCheck(io, flags);
  if (!opened.ok) return opened;
  const { project, tip, receipts } = opened.value;
  const globs = listIn(flags.report)
    .map((glob) => resolve(io.cwd, glob))
    .map((glob) => pathWithin(project.repo.root, glob) ?? glob);
  const isNeeded = flags.accept !== undefined || receipts.some(({ tests }) => tests?.length);
  const tests = known
    ? ok(known)
    : globs.length > 0
      ? await testsInCheckout(project, globs)
      : isNeeded
        ? await verify(io, opened.value)
        : ok([]);
  if (!tests.ok) return tests;
  return ok({ ...opened.value, tests: tests.value, checked: await checkSpecs(project, tip, receipts, tests.value) });
}

const verify = (io: Io, { project, tip }: Checkout) =>
  withInterrupts(async ({ signal, exitCode }): Promise<Result<readonly TestResult[], string | number>> => {
    const unseen = await unseenChanges(project.repo, project.specs.covers);
    if (unseen) warn(io, unseen);
    if (io.stderr.isTTY) print(io.stderr, `Running verify on ${project.targetBranch}.`);
    const say = (text: string): void => warn(io, text);
    const tests = await withRunLock(project.repo, (rescues) => {
      rescues.forEach(say);
      return testsOfCommit(project, tip, signal, say);
    });
    const interrupted = exitCode();
    return interrupted ? fail(interrupted) : tests;
  });

const DETACHED = "That makes a commit, so it needs a branch. Switch to one first.";

async function accept(io: Io, flags: Flags, found: Examined, name: string): Promise<Found> {
  const { project, tip, checked, tests } = found;
  const [spec, ...others] = createLookup(checked.specs)(name);
  const ids = (spec ? [spec, ...others] : checked.specs).map(({ id }) => id);
  if (others.length > 0) return fail(`"${name}" could be ${listOf(ids)}. Name one of them.`);
  if (!spec) return fail(`No merged spec has the id "${name}".${didYouMean(name, ids)}`);
  if (project.targetBranch === "HEAD") return fail(DETACHED);
  const target = localTarget(project.repo, project.targetBranch, tip);
  const said = await withRunLock(project.repo, () => acceptTests(project, target, spec, checked, tests));
  if (!said.ok) return said;
  print(io.stdout, said.value);
  return examine(io, flags, tests);
}

/** Makes a `fix` request for each broken spec, runs those specs, and checks again. */
async function fix(io: Io, flags: Flags, { project, tip, checked }: Examined): Promise<Found> {
  if (project.targetBranch === "HEAD") return fail(DETACHED);
  const ids = await withRunLock(project.repo, async () => {
    const taken: string[] = [];
    for (const spec of brokenIn(checked)) {
      const made = await takeRequest(project, tip, requestToMend(spec, tip));
      if (made.ok) taken.push(made.value.id);
      else warn(io, `${spec.id} cannot be given to an agent. ${made.error}`);
    }
    return ok(taken);
  });
  if (!ids.ok || ids.value.length === 0) return ids.ok ? fail(EXIT.failed) : ids;
  const ran = await (await import("./run.js")).run.run(io, { ...flags, json: false, only: ids.value.join("\n") }, []);
  if (!ran.ok) return ran;
  if (ran.value !== EXIT.done || project.settings["test-report"].length === 0) return fail(ran.value);
  print(io.stdout, "");
  return examine(io, { ...flags, report: undefined });
}
