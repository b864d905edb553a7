import fc from "fast-check";
import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";

const workstream = fc.record({
  needs: fc.uniqueArray(fc.nat(6), { maxLength: 2 }).map((needs) => needs.filter((need) => need % 2 === 0)),
  file: fc.constantFrom("shared1", "shared2", "/dev/null"),
  // `left` and `right` each pass alone, and fail together.
  flaw: fc.constantFrom("none", "none", "none", "crash", "bad", "left", "right"),
  mends: fc.constantFrom(true, true, false),
});

const VERIFY = `! ls *.bad && ! { ls *.left && ls *.right; } && ! grep -r '^<<<<' shared1 shared2 && git rev-parse HEAD >> $MEET/passed`;

function scriptFor(plan) {
  const cases = plan.flatMap(({ file, flaw, mends }, index) => [
    `w${index}-implement) echo $ID > $ID.txt; echo $ID >> ${file}; touch $ID.${flaw}; [ ${flaw} != crash ];;`,
    `w${index}-resolve) ${mends ? `sed -i '/^[<=>]/d' shared1 shared2` : "true"};;`,
    `w${index}-repair) ${mends ? `rm -f $ID.${flaw}` : "true"};;`,
  ]);
  return `case $ID-$ARIAL_TASK in\n${cases.join("\n")}\nesac`;
}

const plans = fc.sample(fc.array(workstream, { minLength: 6, maxLength: 8 }), {
  seed: 20,
  numRuns: Number(process.env.QUEUE_ROUNDS ?? 4),
});

test.each(plans.map((plan, round) => [round, plan]))(
  "the queue keeps its three promises (seeded graph %i)",
  async (_, plan) => {
    const fronts = plan.map(({ needs }, index) => [
      `w${index}`,
      `needs: [${needs.filter((need) => need < index).map((need) => `w${need}`)}]`,
    ]);
    const project = createProject({ ...specs(Object.fromEntries(fronts)), shared1: "", shared2: "" });
    const { code, report } = await project.run(scriptFor(plan), [
      "--verify",
      VERIFY,
      "--parallel",
      "4",
      "--repairs",
      "1",
    ]);

    const tips = project.git("reflog", "--format=%H", "main").split("\n").slice(0, -1);
    expect(project.read("../meet/passed").split("\n")).toEqual(expect.arrayContaining(tips));

    const done = report.workstreams.filter(({ status }) => status === "done").map(({ id }) => id);
    expect(project.landed().sort()).toEqual(done.sort());
    expect(code).toBe(done.length === plan.length ? 0 : 1);

    for (const { id, status, branch, error } of report.workstreams) {
      const { file } = plan[id.slice(1)];
      expect(project.exists(`${id}.txt`)).toBe(status === "done");
      if (error?.code === "blocked") expect(project.calls().join()).not.toContain(id);
      else {
        const ref = status === "done" ? "main" : branch;
        expect(project.git("show", `${ref}:${id}.txt`)).toBe(id);
        if (file !== "/dev/null") expect(project.git("show", `${ref}:${file}`).split("\n")).toContain(id);
      }
    }
  },
);
