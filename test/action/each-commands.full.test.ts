import { expect, test } from "vitest";
import { createTeamProject, laneOf } from "../support/each.js";
import { specs } from "../support/project.js";

test("a command stays with the work of its pull request, and needs no id there", { timeout: 400_000 }, async () => {
  const project = await createTeamProject(specs({ bad: "", cart: "", gone: "" }));
  const { hub } = project;
  const script = "echo $ID >> $ID.txt; [ $ID != bad ]";
  await project.job({ script });
  const [cart, gone] = ["cart", "gone"].map(project.pullOf);
  const answerTo = ({ id }) => hub.comments.find(({ body }) => body.includes(` comment-${id} `)).body;

  project.push({ "specs/gone.md": null });
  const strays = ["drop bad", "drop gone", "fix gone is wrong."].map((text) => hub.comment(cart, `/arial ${text}`));
  const [typo] = ["drop carts", "drop"].map((text) => hub.comment(cart, `/arial ${text}`));
  await project.job({ script, run: project.runFor(cart, hub.comment(cart, "/arial retry")) });
  await project.job({ script, run: project.runFor(gone, hub.comment(gone, "/arial drop")) });
  for (const stray of strays) expect(answerTo(stray)).toContain("is not on this pull request");
  expect(answerTo(typo)).toContain(`that ${laneOf("cart")} adds to main. Did you mean "cart"?`);
  expect(project.calls().slice(3)).toEqual(["cart implement"]);
  expect([project.fileOn("cart.txt", laneOf("cart")), project.open()]).toEqual([
    "cart",
    ["cart on main: cart, revert: Drop cart, cart", "gone on main: gone, revert: Drop gone"],
  ]);
  expect([cart.title, gone.title]).toEqual(["feat: Do cart", "revert: Drop gone"]);

  hub.comment(cart, "/arial fix cart is too quiet.");
  await project.job({ script, run: project.runFor(cart, hub.review(cart, "Louder.")) });
  expect([project.calls().length, cart.title]).toEqual([6, "feat: Do cart"]);
});

test("the status issue does not call work open that could not be pushed", { timeout: 400_000 }, async () => {
  const project = await createTeamProject(specs({ cart: "" }));
  const run = project.newRun();
  await project.job({ run, inputs: { "hand-over": true } });
  project.push({ "mine.txt": "" }, { branch: laneOf("cart"), from: "main" });
  await project.job({ run, script: null, inputs: { mode: "publish" } });
  expect(project.hub.issues[0].body).toMatch(/Waiting\s+- `cart`.* changed before the work could be pushed/);
});

test.each([
  ["in one job", (project, script) => project.job({ script })],
  [
    "handed over",
    async (project, script) => {
      const run = project.newRun();
      const step = (inputs) => project.job({ run, script, inputs });
      expect((await step({ mode: "plan", "hand-over": true })).outputs).toMatchObject({
        publish: "true",
        matrix: "[]",
      });
      await step({ "hand-over": true });
      await step({ mode: "publish" });
    },
  ],
])("what is said to a spec that has to wait is kept until it runs, %s", { timeout: 400_000 }, async (_, run) => {
  const project = await createTeamProject(specs({ a: "", b: "needs: a" }));
  const { hub } = project;
  const script = `[ $ID = a ] || grep -q Louder "$MEET/prompt-b-implement" && touch $ID.txt || echo "NEEDS-INPUT: How?"`;
  await project.job({ script });
  hub.comment(project.pullOf("a"), "/arial drop a");
  await project.job({ script });
  hub.comment(project.pullOf("b"), "/arial fix Louder.");
  await run(project, script);
  expect(hub.comments.at(-1).body).toContain("The fix for b is kept until that can run.");

  project.push({ "specs/a.md": "# Do a\n\nAnew.\n" });
  await project.job({ script });
  expect(project.pushed(laneOf("b"))).toContain("b");
});
