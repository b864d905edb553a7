import { describe, expect, test } from "vitest";
import { assignVariant, chooseAgent } from "../../src/engine/plan/choose-agent.js";
import { outcomesOf } from "../../src/insights/outcomes.js";
import { answerQuery } from "../../src/insights/query.js";
import { readoutOf } from "../../src/insights/readout.js";
import { newcombeInterval, pooledPValue, quantile, sampleSize } from "../../src/insights/statistics.js";
import { asText } from "../../src/insights/view.js";
import { configSchema } from "../../src/settings/config.js";
import { loadSettings } from "../../src/settings/load.js";
import { createSandpit, writeFiles } from "../support/sandpit.js";
import { simulate } from "../telemetry/simulate.js";

const of = (hits, count) => ({ hits, count });
const experiment = { name: "cheaper", control: {}, treatment: { model: "haiku" }, "min-effect": "25%" };
const IDS = Array.from({ length: 4000 }, (_, index) => `spec-${index}`);

describe("statistics", () => {
  test.each([
    [56, 70, 48, 80, "0.0524", "0.3339"],
    [9, 10, 3, 10, "0.1705", "0.8090"],
    [6, 7, 2, 7, "0.0582", "0.8062"],
    [5, 56, 0, 29, "-0.0381", "0.1926"],
    [0, 10, 0, 20, "-0.1611", "0.2775"],
    [0, 10, 0, 10, "-0.2775", "0.2775"],
    [10, 10, 0, 20, "0.6791", "1.0000"],
  ])("Newcombe 1998, table II, method 10: %i/%i against %i/%i", (a, m, b, n, ...published) => {
    const { low, high } = newcombeInterval(of(a, m), of(b, n));
    expect([low.toFixed(4), high.toFixed(4)]).toEqual(published);
  });

  test("p-values are those of SciPy's chi2_contingency without correction", () => {
    expect(pooledPValue(of(15, 50), of(25, 50))).toBeCloseTo(0.0412268, 6);
    expect(pooledPValue(of(56, 70), of(48, 80))).toBeCloseTo(0.0080451, 6);
    expect(pooledPValue(of(5, 10), of(10, 20))).toBeCloseTo(1, 6);
    expect(pooledPValue(of(5, 5), of(9, 9))).toBe(1);
  });

  test("the sample size is that in R's manual for power.prop.test(p1 = .50, p2 = .75, power = .90)", () => {
    expect(sampleSize(0.5, 0.75, 1.281551566).toFixed(1)).toBe("76.7");
  });

  test("quantiles interpolate", () => {
    expect([quantile([10, 1, 2, 3], 0.5), quantile([7], 0.9), quantile([], 0.5)]).toEqual([2.5, 7, null]);
  });
});

test.each([
  ["underpowered", [0, 0, null], [3, 3, 1]],
  ["underpowered", [48, 80, 1], [56, 70, 1]],
  ["ship", [300, 500, 1], [350, 500, 2]],
  ["ship", [400, 500, 2], [395, 500, 1]],
  ["ship", [400, 500, null], [395, 500, 1]],
  ["ship", [500, 500, 1], [500, 500, 1]],
  ["revert", [400, 500, 2], [350, 500, 1]],
  ["revert", [400, 500, 1], [402, 500, 2]],
  ["continue_running", [240, 300, 2], [224, 300, 1]],
  ["continue_running", [240, 300, 1], [255, 300, 2]],
])("the advice is %s for a control of %j and a treatment of %j", (advice, ...arms) => {
  const [control, treatment] = arms.map(([merged, count, costUsdPerMerge]) => ({
    merged,
    failed: count - merged,
    costUsdPerMerge,
  }));
  expect(readoutOf(control, treatment, 0.1).advice).toBe(advice);
});

test("assignment is half and half, unrelated between experiments, and never changes", () => {
  const share = (predicate) => IDS.filter(predicate).length / IDS.length;
  expect(share((id) => assignVariant("one", id) === "control")).toBeCloseTo(0.5, 1);
  expect(share((id) => assignVariant("one", id) === assignVariant("two", id))).toBeCloseTo(0.5, 1);
  expect(
    IDS.slice(0, 12)
      .map((id) => assignVariant("one", id)[0])
      .join(""),
  ).toBe("tcccctttcctt");
});

test("a spec's own choice keeps it out, and a variant takes from the run what it leaves open", () => {
  const idIn = (variant) => IDS.find((id) => assignVariant("cheaper", id) === variant);
  const choose = (spec, more) =>
    chooseAgent(spec, configSchema.parse({ model: "opus", experiment: { ...experiment, ...more } }));
  const id = idIn("treatment");
  expect(choose({ id: idIn("control") })).toEqual({ name: "claude", model: "opus", variant: "control" });
  expect(choose({ id })).toEqual({ name: "claude", model: "haiku", variant: "treatment" });
  expect(choose({ id }, { treatment: { agent: "command" } })).toEqual({ name: "command", variant: "treatment" });
  expect(choose({ id, model: "own" })).toEqual({ name: "claude", model: "own" });
  expect(choose({ id, agent: "claude" })).toEqual({ name: "claude", model: "opus" });
});

test.each([
  [
    { "min-effect": "10" },
    '"experiment.min-effect" in .arial/config.yml is "10". It must be a difference in merge rate',
  ],
  [{ name: undefined }, '"experiment.name" in .arial/config.yml is missing'],
  [{ treatment: { modle: "x" } }, 'It must be a mapping with an "agent", a "model" or both'],
  [{ treatment: { model: "--evil" } }, "It must be a model's name"],
  [{ treatment: {} }, "whose control and treatment differ"],
  [{ variants: "x" }, 'It must be a mapping with the keys "name", "control"'],
])("an experiment with %j is refused", (more, message) => {
  const { top } = createSandpit();
  writeFiles(top, { ".arial/config.yml": JSON.stringify({ experiment: { ...experiment, ...more } }) });
  expect(loadSettings(top, { given: {}, nameOf: String }).error).toContain(message);
});

test("the readout has each arm's rate and cost, also once the experiment has left the config", () => {
  const inArm = (variant, count) => IDS.filter((id) => assignVariant("cheaper", id) === variant).slice(0, count);
  const [control, treatment] = [inArm("control", 80), inArm("treatment", 70)];
  const specs = Object.fromEntries([...control, ...treatment].map((id) => [id, {}]));
  const events = simulate({ specs, config: { experiment } }, (engine) => {
    for (const [ids, merged, cost] of [
      [control, 48, 3],
      [treatment, 56, 1],
    ]) {
      engine.work(ids.join(" "), 1, cost);
      for (const id of ids.slice(0, merged)) engine.land(id);
      for (const id of ids.slice(merged)) engine.stop(id, "conflict");
    }
  });
  const text = asText(answerQuery({ experiment: "cheaper" }, events, {}, 0).value).replace(/ +/g, " ");
  expect(text).toContain(
    "control claude 48 32 0 60% $240.00 $5.00\n treatment claude (haiku) 56 14 0 80% $70.00 $1.25",
  );
  expect(text).toContain("absolute lift +20.0 points\n relative lift +33.3%\n 95% interval +5.2 to +33.4 points");
  expect(text).toContain("The advice is ship");
  const stricter = configSchema.parse({ experiment: { ...experiment, "min-effect": "0.1" } });
  expect(answerQuery({ experiment: "cheaper" }, events, stricter, 0).value.summary).toContain(
    "underpowered: each arm needs 388",
  );
});

test("work that began before the experiment is in neither arm", () => {
  const events = [
    ...simulate({ specs: { a: {} } }, (engine) => engine.work("a", 1, 1, { error: "budget" })),
    ...simulate({ specs: { a: { kept: "partial" } }, config: { experiment } }, (engine) => engine.work("a", 1, 1)),
  ];
  expect(outcomesOf(events)).toMatchObject([{ experiment: null, variant: null, costUsd: 2 }]);
});
