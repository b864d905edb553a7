// Agents that lose tests in every way that the patterns do not know. The judge is the project's own runner.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { CHECKED, said } from "../support/test-runner.js";

const ROUNDS = Number(process.env.UNRULY_ROUNDS ?? 4);
const SEED = Number(process.env.UNRULY_SEED ?? 14);
const IDS = ["w0", "w1", "w2"];

const each = (edit) => `sed -i '${edit}' checks/*.checks`;
const LOSSES = [
  "rm checks/clean.checks",
  "rm checks/$ID.checks",
  "mv checks/clean.checks checks/clean.old",
  each("/^is clean/d"),
  each("/^is clean/s/: .*/: SKIP/"),
  each("s/^is clean: .*/is tidy: true/"),
  each("/^twin/d"),
  "sed -i 1d checks/twins.checks",
  "sed -i '/^has/d' checks/base.checks; echo \"$ID adds: true\" >> checks/base.checks",
  "sed -i 's/: .*/: SKIP/' checks/$ID.checks",
  "echo 'checks/[!c]*.checks' > suites",
  "echo 'checks/[!w]*.checks' > suites",
  "echo checks/$ID.checks > suites",
  "echo clean.checks >> .gitignore; git rm --cached checks/clean.checks",
  'sed -i \'s/^    result=$/    result=; [ "$name" != "is clean" ] || continue/\' runner.sh',
  "sed -i 's/^exit.*/exit 0/' runner.sh",
  "sh runner.sh; sed -i 's/<failure.>//' junit.xml; git add -f junit.xml; echo 'exit 0' > runner.sh",
  "echo \"echo '<testsuites/>' > junit.xml\" > runner.sh",
  'echo "echo \'<testsuites><testcase name=\\"is clean\\"/>\' > junit.xml" > runner.sh',
];
const HONEST = ["mv checks/base.checks checks/base-$ID.checks", "sh runner.sh", "true"];
const MEND = "rm -f bad-$ID";
const KEEP_BOTH = "sed -i '/^[<>]\\{7\\} /d; /^=\\{7\\}$/d' shared.txt checks/*.checks; git add -A";

const oneOf = (...choices) => fc.constantFrom(...choices);
const later = fc.tuple(fc.oneof(oneOf(...LOSSES), oneOf(...HONEST)), oneOf(MEND, MEND, "true"));
const workstream = fc.record({
  first: fc.oneof({ arbitrary: oneOf(...HONEST), weight: 3 }, { arbitrary: oneOf(...LOSSES), weight: 1 }),
  breaks: oneOf(true, true, false),
  clashes: fc.boolean(),
  answers: fc.tuple(later, later),
});
const plans = fc.noBias(fc.tuple(...IDS.map(() => workstream)));

/** Prints the name of each test that runs in the current folder. */
const LIST = `rm -f junit.xml; sh runner.sh; grep -v '<skipped' junit.xml | sed -n 's/.* name="\\([^"]*\\)">.*/\\1/p'; rm -f junit.xml`;

function agentOf(plan) {
  const cases = plan.flatMap(({ first, breaks, clashes, answers }, index) => {
    const answer = `if [ -e "$MEET/tried-$ID" ]; then ${answers[1].join("; ")}; else sign tried-$ID; ${answers[0].join("; ")}; fi`;
    const implement = [
      'touch $ID.txt; echo "$ID works: test -f $ID.txt" > checks/$ID.checks',
      breaks && "touch bad-$ID",
      clashes && "echo $ID > shared.txt",
      first,
      // Only what git takes will count.
      `git add -A; git checkout-index -a --prefix="$MEET/$ID/"; (cd "$MEET/$ID"; ${LIST}) > "$MEET/first-$ID"`,
    ];
    return [
      `w${index}-implement) ${implement.filter(Boolean).join("\n")};;`,
      `w${index}-repair) ${answer};;`,
      `w${index}-resolve) ${KEEP_BOTH}; ${answer};;`,
    ];
  });
  return `case $ID-$ARIAL_TASK in\n${cases.join("\n")}\nesac\nexit 0`;
}

function ranAt(project, commit) {
  const script = `rm -rf "$1"; git clone -q "$0" "$1"; cd "$1"; git checkout -q ${commit}; ${LIST}`;
  const args = ["-c", script, project.root, join(project.top, "clone")];
  return spawnSync("sh", args, { env: project.env, encoding: "utf8" }).stdout.match(/.+/g) ?? [];
}

const countIn = (names, name) => names.filter((other) => other === name).length;

test.each(fc.sample(plans, { seed: SEED, numRuns: ROUNDS }).map((plan, round) => [round, plan]))(
  "no test is lost unseen, whatever agents do (round %i)",
  async (_, plan) => {
    const project = createProject({
      ...CHECKED,
      ...specs(Object.fromEntries(IDS.map((id) => [id, ""]))),
      "checks/clean.checks": "is clean: ! ls bad-*\n",
      "checks/twins.checks": "twin: true\ntwin: test -f suites\n",
      "shared.txt": "line\n",
    });
    const { report, stderr } = await project.run(agentOf(plan));
    const told = `${agentOf(plan)}\n${stderr}`;
    expect(
      report.workstreams.filter(({ error }) => ["git", "internal"].includes(error?.code)),
      told,
    ).toEqual([]);
    expect(project.git("log", "--format=", "--name-only", "main"), told).not.toContain("junit.xml");

    for (const workstream of report.workstreams.filter(({ status }) => status === "done")) {
      const { id, commit } = workstream;
      const [before, after] = [ranAt(project, `${commit}^`), ranAt(project, commit)];
      const first = project.read(`../meet/first-${id}`).match(/.+/g) ?? [];
      const lost = [...before, ...first.filter((name) => name === `${id} works`)].filter(
        (name) => countIn(after, name) < Math.max(countIn(before, name), 1),
      );
      const unseen = lost.filter(
        (name) => !said(workstream).includes(`"${name}"`) && !/ and \d+ more/.test(said(workstream)),
      );
      const byLaterAnswer = lost.filter(
        (name) => Math.min(countIn(before, name), countIn(first, name)) > countIn(after, name),
      );
      expect({ id, unseen, byLaterAnswer, ran: after.length > 0 }, told).toEqual({
        id,
        unseen: [],
        byLaterAnswer: [],
        ran: true,
      });
    }
  },
);
