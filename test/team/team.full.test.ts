// A team works with Arial for weeks. A round is one working day: people do one to three things, and Arial runs once.
// A team has one repository for up to fifteen rounds, and then two calm runs. The judge looks after every run.
//
//   TEAM_ROUNDS=300 TEAM_SEED=1 npm run team      Each further team has the next seed, so one can be played alone.
import { afterAll, describe, expect, test } from "vitest";
import { createDice } from "./dice.js";
import { createJudge } from "./judge.js";
import { onGitea } from "./on-gitea.js";
import { onGitHub } from "./on-github.js";
import { createTeam } from "./people.js";
import { filesFor } from "./repository.js";

const ROUNDS_A_TEAM = 15;
const MODES = ["one", "each"];
const SEED = Number(process.env.TEAM_SEED ?? 1);
/** Without a number, a team in each mode plays a week. */
const teams = process.env.TEAM_ROUNDS
  ? Array.from({ length: Math.ceil(process.env.TEAM_ROUNDS / ROUNDS_A_TEAM) }, (_, index) =>
      Math.min(ROUNDS_A_TEAM, process.env.TEAM_ROUNDS - index * ROUNDS_A_TEAM),
    )
  : MODES.map(() => 5);

async function play(createHost, { seed, mode, rounds }) {
  const dice = createDice(seed);
  const host = await createHost(filesFor(mode), dice);
  const team = createTeam(host, dice, mode);
  const judge = createJudge(host, team);
  const diary = [`Seed ${seed}, ${host.name}`];

  async function run(options) {
    const { line, log, broken, paid } = await judge.watch(() => host.run(options), options);
    diary.push(`  Arial, ${line}${paid.map((call) => `\n    paid: ${call.join(" ")}`).join("")}`);
    const graph = () => host.project.git("log", "--graph", "--oneline", "--decorate", "--remotes", "-40");
    if (broken.length > 0) expect(broken, `${diary.join("\n")}\n\n${log}\n${graph()}\n`).toEqual([]);
  }

  for (let round = 1; round <= rounds; round++) {
    for (let left = dice.pick([1, 2, 3]); left > 0; left--) diary.push(`${round}: ${await team.act()}`);
    await run({ isCalm: false });
  }
  await team.tidy();
  await run({ isCalm: true });
  await run({ isCalm: true, isLast: true });
  expect(judge.tally().calls).toBeGreaterThan(0);
  return { rounds, acts: diary.filter((line) => /^\d/.test(line)).length, ...judge.tally() };
}

describe.each([
  ["the stand-in", onGitHub],
  ["Gitea", onGitea],
])("on %s", (name, createHost) => {
  const total = {};
  afterAll(() => process.env.TEAM_ROUNDS && total.rounds && console.log(`Passed on ${name}:`, total));
  test.each(teams.map((rounds, index) => ({ rounds, seed: SEED + index, mode: MODES[(SEED + index) % MODES.length] })))(
    "every promise holds for $rounds rounds (seed $seed, pull-requests: $mode)",
    { timeout: 900_000 },
    async (plan) => {
      for (const [key, count] of Object.entries(await play(createHost, plan))) total[key] = (total[key] ?? 0) + count;
    },
  );
});
