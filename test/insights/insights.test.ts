import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { outcomesOf } from "../../src/insights/outcomes.js";
import { answerQuery } from "../../src/insights/query.js";
import { parseHistory } from "../../src/insights/read.js";
import { asCsv, asJson, asMarkdown, asText } from "../../src/insights/view.js";
import { jsonLines } from "../../src/telemetry/history.js";
import { TOP } from "../support/paths.js";
import { simulate } from "../telemetry/simulate.js";

// Two runs. On 2 March auth merges ($1, 11m), api merges after a conflict ($1.50, 14m), and search is paused ($2, 5m).
// On 4 March search merges ($1, 5m), export merges after a conflict ($0.50, 13m), billing fails verify ($0.50),
// report is blocked, and theme times out ($0.75).
const FIXTURE = readFileSync(join(TOP, "test/fixtures/format-1/events.jsonl"), "utf8");
const { events: EVENTS } = parseHistory(FIXTURE);
const MINUTE = 60_000;
const filters = { dear: ["costUsd>1", "status=done"], broken: ["cost>1"] };

const ask = (question, events = EVENTS) =>
  answerQuery(question, events, { filters }, Date.parse("2026-03-05T00:00:00Z"));
const json = (question, events) => asJson(ask(question, events).value);

test("the proven and the sent back count for the model that wrote the work", () => {
  const specs = { a: {}, b: {}, c: { model: "small" } };
  const events = simulate({ specs }, ({ work, emit, phase, land }) => {
    for (const id of ["a", "b"]) emit("agent.progress", id, { model: "large" });
    work("a b c", 1, 1);
    for (const [id, passed] of [
      ["a", false],
      ["a", true],
      ["b", true],
      ["c", true],
    ]) {
      phase(id, "judge");
      emit("agent.progress", id, { model: "strict" });
      work(id, 1, 0.5, { task: "judge" });
      emit("judged", id, { passed, requirements: [] });
    }
    for (const id of ["a", "b", "c"]) {
      emit("proved", id, { proof: id === "c" ? "no-tests" : "fails-without", tests: [] });
      land(id);
    }
  });
  expect(json({ by: "model" }, events).groups).toMatchObject([
    { model: "large", firstTryRate: 0.5, provenRate: 1, sentBackRate: 0.5, costUsd: 3.5 },
    { model: "small", firstTryRate: 1, provenRate: 0, sentBackRate: 0, costUsd: 1.5 },
  ]);
  expect(asText(ask({ by: "agent" }, events).value)).toMatch(/first try +proven +sent back[\s\S]*67% +67% +33%/);
});

describe("a history of format 1", () => {
  test("is read in full", () => {
    expect(EVENTS).toHaveLength(FIXTURE.trim().split("\n").length);
  });

  test("gives the overview, with each workstream once and all its cost", () => {
    expect(json({})).toMatchObject({
      version: 1,
      workstreams: 7,
      merged: 4,
      failed: 2,
      open: 1,
      mergeRate: 0.66666667,
      firstTryRate: 0.33333333,
      conflictRate: 0.4,
      costUsd: 7.25,
      costUsdPerMerge: 1.8125,
      medianCostUsd: 1.25,
      p90CostUsd: 2.55,
      medianDurationMs: 12 * MINUTE,
      p90DurationMs: 13.7 * MINUTE,
      timeSavedMs: 16 * MINUTE,
      conflictFiles: [
        { file: "src/routes.ts", workstreams: 2 },
        { file: "package.json", workstreams: 1 },
      ],
      trend: { by: "day", periods: [{ start: "2026-03-02", merged: 2 }, { merged: 0 }, { merged: 2, failed: 2 }] },
    });
  });

  test("gives the funnel, and names its largest drop", () => {
    const { funnel, summary } = json({ funnel: true });
    expect(funnel.map(({ workstreams }) => workstreams)).toEqual([7, 5, 5, 4, 4]);
    expect(summary).toBe('The largest drop is from "planned" to "agent finished": 2 lost (1 blocked, 1 timeout).');
  });

  test.each([
    ["agent", { claude: 7 }],
    ["model", { "claude-opus-4-5": 4, "claude-haiku-4-5": 3 }],
    ["error", { none: 4, blocked: 1, timeout: 1, verify: 1 }],
    ["day", { "2026-03-02": 2, "2026-03-04": 5 }],
    ["week", { "2026-03-02": 7 }],
  ])("groups by %s", (by, counts) => {
    expect(json({ by }).groups.map((group) => [group[by], group.workstreams])).toEqual(Object.entries(counts));
  });

  test("charts what merged and failed each day, and not what is open", () => {
    expect(asText(ask({ by: "day" }).value)).toMatch(/█ merged ░ failed\n.* █{10}\n.* █{10}░{10}\n/);
  });

  test.each([
    [{ where: ["model=opus"] }, "api auth report search"],
    [{ where: ["model != Opus", "error=none"] }, "export"],
    [{ where: ["model=4"] }, ""],
    [{ where: ["costUsd>1"] }, "api search"],
    [{ where: ["costusd<=0.5"] }, "billing export"],
    [{ where: ["durationMs>=14m"] }, "api theme"],
    [{ where: ["id~port"] }, "export report"],
    [{ where: ["firstTry=true"] }, "auth search"],
    [{ where: ["dear"], since: "1d" }, "search"],
    [{ since: "2026-03-04T09:30:00Z" }, "theme"],
  ])("selects %j", (question, ids) => {
    expect(
      json({ ...question, by: "id" })
        .groups.map(({ id }) => id)
        .join(" "),
    ).toBe(ids);
  });

  test.each([
    [{ where: ["costUsd"] }, "Put a condition in quotes"],
    [{ where: ["deer"] }, 'Did you mean "dear"?'],
    [{ where: ["constructor"] }, "neither a condition nor a saved filter"],
    [{ where: ["broken"] }, 'The filter "broken" in .arial/config.yml has "cost>1". There is no such field.'],
    [{ where: ["modle=opus"] }, 'Did you mean "model"?'],
    [{ where: ["model>=opus"] }, "Compare model with =, != or ~"],
    [{ where: ["costUsd>lots"] }, "Compare costUsd with a number"],
    [{ where: ["status=merged"] }, "The values of status are done, failed"],
    [{ where: ["model="] }, "A condition reads like"],
    [{ since: "lately" }, "It must be like 12h"],
    [{ since: "2026-02-30" }, "It must be like 12h"],
    [{ experiment: "cheaper-modle" }, 'Did you mean "cheaper-model"?'],
  ])("refuses %j", (question, message) => {
    expect(ask(question).error).toContain(message);
  });

  test.each([{}, { funnel: true }, { by: "model" }, { by: "error" }, { by: "id" }, { experiment: "cheaper-model" }])(
    "shows %j in each format, and ends with a sentence and a command",
    (question) => {
      const view = ask(question).value;
      expect(asText(view)).toMatch(/\n\n[^\n]+\.\nNext: arial [^\n]+$/);
      expect(asMarkdown(view)).toMatch(/^### .*\n\n\| .*\. Next: `arial [^`]+`$/s);
      expect(asText(view) + asCsv(view)).not.toMatch(/NaN|undefined|null|\[object/);
      expect(new Set(view.sheet.map((row) => row.length)).size).toBe(1);
    },
  );
});

test("an empty history says so, and so does a filter that matches nothing", () => {
  expect(asText(ask({}, []).value)).toBe("The history is empty: no workstream has run here yet.\nNext: arial run");
  expect(json({}, [])).toMatchObject({ workstreams: 0, mergeRate: null, costUsd: null, trend: { periods: [] } });
  expect(asCsv(ask({ by: "day" }, []).value)).toMatch(/^day,workstreams,[\w,]+$/);
  expect(json({ since: "1h" }).summary).toBe("Nothing matches, of 7 workstreams in the history.");
});

test("torn, foreign, repeated and misplaced lines change no figure", () => {
  const [first, ...rest] = FIXTURE.trim().split("\n");
  const altered = (more) => JSON.stringify({ ...EVENTS.find(({ costUsd }) => costUsd), eventId: "other", ...more });
  const noise = ["null", "[]", "\0\0", altered({ version: 2 }), altered({ costUsd: -5 }), altered({ time: "soon" })];
  const secondRun = rest.filter((line) => line.includes("2026-03-04"));
  const history = parseHistory([...secondRun, ...noise, FIXTURE, FIXTURE, first.slice(0, 40)].join("\r\n"));
  expect(json({}, history.events)).toEqual(json({}));
  expect(history.warnings).toEqual(["The figures leave out 1 event from a newer Arial. Upgrade Arial."]);
});

test("a workstream whose beginning is lost counts as merged, at an unknown cost", () => {
  for (const part of [EVENTS.filter(({ time }) => time > "2026-03-03"), EVENTS.slice(5)]) {
    const search = outcomesOf(part).find(({ id }) => id === "search");
    expect(search).toMatchObject({ status: "done", costUsd: null, durationMs: null, firstTry: null });
  }
});

test("a workstream is followed through failures and crashes until it merges, and is a new one after that", () => {
  const run = (day, script, more) => simulate({ start: `2026-${day}T09:00:00Z`, specs: { a: {} }, ...more }, script);
  const merges = (engine) => {
    engine.work("a", 1, 4);
    engine.land("a");
  };
  const events = [
    ...run("01-05", (engine) => engine.work("a", 1, 1, { error: "agent" })),
    ...run("01-06", (engine) => engine.work("a", 1, 2), { crashes: true }),
    ...run("01-07", merges),
    ...run("02-01", merges),
    ...run("02-02", (engine) => engine.work("a", 1, 8, { error: "timeout" })),
    ...run("02-03", () => {}),
  ];
  expect(outcomesOf(events)).toMatchObject([
    { status: "done", costUsd: 7, runs: 3, firstTry: false, durationMs: 3 * MINUTE },
    { status: "done", costUsd: 4, runs: 1, firstTry: true },
    { status: "failed", error: "timeout", costUsd: 8, runs: 1 },
  ]);
  const { trend } = json({}, events);
  expect([trend.by, trend.periods.map(({ merged }) => merged)]).toEqual(["week", [1, 0, 0, 1, 0]]);
  expect(asText(ask({}, events).value)).toContain("verified (2 with no verify set)");
});

test("a bad key, a rate limit and a new share of the budget count against no rate, and are all paid for", () => {
  const specs = { a: { model: "x" }, b: { model: "y" } };
  const refused = simulate({ specs }, (engine) => engine.work("a b", 1, 0, { error: "auth" }));
  expect(json({}, refused)).toMatchObject({
    failed: 0,
    open: 2,
    mergeRate: null,
    largestDrop: { causes: { auth: 2 } },
  });
  const next = simulate({ start: "2026-03-03T09:00:00Z", specs }, (engine) => {
    for (const error of ["budget", "rate-limit", "agent"])
      engine.emit("agent.ended", "a", { task: "implement", durationMs: 1, costUsd: 1, error });
    engine.work("a b", 1, 1);
    for (const id of ["a", "b"]) engine.land(id);
  });
  expect(json({}, [...refused, ...next])).toMatchObject({ merged: 2, firstTryRate: 1, costUsd: 5, largestDrop: null });
  expect(json({ by: "model" }, next).summary).toBe("The merge rate is 100% for each model.");
});

test("work that one runner hands to another is merged once, and a routine merge of the base not at all", () => {
  const shard = simulate({ specs: { a: {} }, handsOver: true }, (engine) => {
    engine.work("a", 5, 1);
    engine.land("a");
  });
  const specs = { base: { mergesBase: true }, a: { kept: "finished" } };
  const merge = simulate({ start: "2026-03-02T10:00:00Z", specs }, (engine) => {
    engine.land("base");
    engine.verify("a", true);
    engine.land("a");
  });
  expect(shard.slice(-2)).toMatchObject([
    { status: "paused", reached: "finished" },
    { status: "paused", done: 0, paused: 1 },
  ]);
  expect(outcomesOf([...shard, ...merge])).toMatchObject([{ id: "a", status: "done", costUsd: 1, firstTry: true }]);
});

test("work is grouped by month and owner, and what was dropped is paid for but not merged", () => {
  const specs = { a: { owners: ["ada"] }, b: { owners: ["bo"] } };
  const run = (start) =>
    simulate({ start, specs }, ({ work, land }) => {
      work("a b", 1, 2);
      land("a");
      land("b");
    });
  const events = [...run("2026-03-02T09:00:00Z"), ...run("2026-04-02T09:00:00Z")];
  const drops = [{ id: "a", at: Date.parse("2026-03-03") }];
  const groups = (by) => asJson(answerQuery({ by }, events, {}, 0, drops).value).groups;
  expect(groups("month")).toMatchObject([
    { month: "2026-03", merged: 1, dropped: 1, failed: 0, open: 0, costUsd: 4 },
    { month: "2026-04", merged: 2, dropped: 0, costUsd: 4 },
  ]);
  expect(groups("owner")).toMatchObject([
    { owner: "ada", mergeRate: 0.5, costUsd: 4 },
    { owner: "bo", mergeRate: 1 },
  ]);
});

test("each kind of trouble leaves the funnel at its own stage", () => {
  const events = simulate({ specs: { empty: {}, clash: {}, red: {}, dirty: {} } }, (engine) => {
    engine.work("empty clash red dirty", 1);
    engine.stop("empty", "no-changes");
    engine.phase("clash", "verify");
    engine.emit("conflict.found", "clash", { paths: ["x"] });
    engine.stop("clash", "conflict");
    engine.verify("red", false);
    engine.stop("red", "verify");
    engine.stop("dirty", "checkout");
  });
  expect(outcomesOf(events).map(({ reached }) => reached)).toEqual(["planned", "finished", "merged", "verified"]);
});

test("names from the history stay text in a spreadsheet, in markdown and on a terminal", () => {
  const names = ['=HYPERLINK("x","y")', "+1", "-1", "@SUM(A1)", "a;=1", "\t=1", "x|<b>\n\u001b[2J$(id)"];
  const planned = EVENTS.find(({ workstream }) => workstream);
  const { events } = parseHistory(
    jsonLines(names.map((model) => ({ ...planned, eventId: model, workstreamKey: model, model }))),
  );
  const view = ask({ by: "model" }, events).value;
  const cells = asCsv(view)
    .split("\n")
    .map((line) => line.replace(/,1,0,0,1,.*/, ""));
  expect(cells.slice(1)).toEqual([
    "'+1",
    "'-1",
    "'=1",
    `"'=HYPERLINK(""x"",""y"")"`,
    "'@SUM(A1)",
    `"a;'=1"`,
    '"x|<b> $(id)"',
  ]);
  expect(asMarkdown(view)).toContain("| x\\|&lt;b&gt; \\$(id) |");
  expect(asText(view)).not.toContain("\u001b");
});
