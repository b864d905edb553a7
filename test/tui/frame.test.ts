import fc from "fast-check";
import stringWidth from "string-width";
import { describe, expect, test } from "vitest";
import { cellsOf, isSimple, wrap } from "../../src/tui/cells.js";
import { frameOf } from "../../src/tui/frame.js";
import { createPainter } from "../../src/tui/paint.js";
import { attempt, KEYS, mouse, NOW, numbered, pending, running, stage } from "./scenes.js";

const ended = { startedAt: NOW - 90_000, durationMs: 30_000 };
const RUN = [
  running("auth", { title: "Add sign-in", activity: "Bash: npm test", context: 0.43, costUsd: 0.12, model: "opus" }),
  pending("db", { ...ended, status: "done", commit: "abc1234def", diff: { files: 2, added: 10, removed: 3 } }),
  pending("api", {
    ...ended,
    status: "failed",
    error: { code: "verify", message: "The tests fail. Run again for another try." },
    attempts: [
      attempt("implement", { durationMs: 20_000, costUsd: 0.3 }),
      attempt("repair", { durationMs: 4000, error: "agent" }),
    ],
    message: "I added the route.",
    kept: "finished",
  }),
  pending("docs", { ...ended, status: "paused", error: { code: "interrupted", message: "You stopped it." } }),
  pending("ui", { needs: ["db", "auth"] }),
  running("日本語🎉", { phase: "queued", attempts: [] }),
  running("cache", { phase: "verify", attempts: [] }),
  running("search", { phase: "resolve" }),
];
const logs = { auth: numbered("auth", 200), search: numbered("search", 3) };

describe("a frame", () => {
  test("shows attention, joined paths, evidence and skipped specs", () => {
    const attention = [
      { code: "finding", message: "A small flaw." },
      { code: "undoes", message: "It undoes b." },
    ];
    const requirements = [{ text: "It greets", met: true, evidence: "a.js:1" }];
    const done = { ...ended, status: "done", commit: "abc1234def", joined: ["index.js"], proof: "fails-without" };
    const state = { skipped: [{ id: "later", spec: "later.md", reason: "not-ready" }] };
    const board = stage([pending("a", { ...done, attention, requirements })], { state });
    expect(board.screen()).toMatch(/✓ a +!│[\s\S]*proven · joined index\.js\n.*! \(1 of 2, press a\) It undoes b\./);
    expect(board.type("a")).toMatch(/A small flaw[\s\S]*✓ It greets \(a\.js:1\)\n.*Proof: its tests fail/);
    expect(board.type("g")).toContain("Skipped: later (not ready)");
  });

  test("shows the run, the list, and the first workstream with the end of its output", () => {
    expect(`\n${stage(RUN, { logs, size: { width: 80, height: 12 } }).screen()}`).toMatchInlineSnapshot(`
      "
      arial main → work      █░░░░░░░░░ 1/8 done  ● 4  ⏸ 1  ✗ 1  2m10s  $0.42 of $5.00
       Workstreams ─────────┬─ auth ──────────────────────────────────────────────────
      ›● auth               │ Add sign-in
       ✓ db                 │ implementing · 1m5s · $0.12 · opus
       ✗ api                │ Bash: npm test
       ⏸ docs               │ context 43% ████░░░░░░                         silent 7s
       ○ ui                 │ ────────────────────────────────────────────────────────
       ● 日本語🎉           │ auth line 197
       ● cache              │ auth line 198
       ● search             │ auth line 199
                            │ auth line 200
      i talk  x stop  / filter  s split  g graph  m queue  a attempts  ? help  q pause"
    `);
  });

  test("at 20×5 shows one side at a time", () => {
    const board = stage(RUN, { logs, size: { width: 20, height: 5 } });
    expect(board.screen()).toMatchInlineSnapshot(`
      " 1/8 done  2m10s
      ›● auth
       ✓ db
       ✗ api
      ? help  q pause"
    `);
    expect(board.type(KEYS.right)).toMatchInlineSnapshot(`
      " 1/8 done  2m10s
      Add sign-in
      implementing · 1m5s…
      auth line 200
      ? help  q pause"
    `);
  });

  test("says what became of a workstream, or what it waits for", () => {
    const board = stage(RUN);
    expect(board.type("j")).toMatch(/done · 30s.*\n.*merged as abc1234 · 2 files \+10 −3/);
    expect(board.type("j")).toMatch(/failed \(verify\).*\n.*The tests fail\. Run again/);
    expect(board.type("jj")).toContain("waits for auth\n");
  });

  test("says why an agent is held back, and does not take that for the merge queue", () => {
    const held = { phase: "waiting", activity: "held back for 2h by a rate or usage limit" };
    const limited = (task) => [attempt(task, { durationMs: 1000, error: "rate-limit" })];
    const board = stage(["implement", "repair"].map((task) => running(task, { ...held, attempts: limited(task) })));
    expect(board.screen()).toMatch(/waiting · .*\n.*held back for 2h by a rate or usage limit, 7s so far/);
    expect(board.type("m")).toMatch(/Sent back 1\n.*repair {2}waiting\n/);
  });

  test("has a graph, a merge queue, attempts and a split view", () => {
    const board = stage(RUN, { logs, size: { width: 80, height: 15 } });
    const pane = (keys) =>
      board
        .type(keys)
        .match(/(?<=[│┬]).*/g)
        .join("\n")
        .trimEnd();
    expect(pane("g")).toMatchInlineSnapshot(`
      "─ Dependency graph ──────────────────────────────────────
       ● auth  implementing
       ✓ db  done
       └─ ○ ui  pending · needs db, auth
       ✗ api  failed (verify)
       ⏸ docs  paused (interrupted)
       ● 日本語🎉  in the merge queue
       ● cache  verifying
       ● search  resolving a conflict"
    `);
    expect(pane("m")).toMatchInlineSnapshot(`
      "─ Merge queue for work ──────────────────────────────────
       Verifying 1
         ● cache  Do cache

       Queued 1
         ● 日本語🎉  for 7s

       Sent back 1
         ● search  resolving a conflict

       Merged 1
         ✓ db  abc1234  2 files +10 −3"
    `);
    expect(pane("jja")).toMatchInlineSnapshot(`
      "─ Attempts of api ───────────────────────────────────────
       Do api
       new, claude

        1  implement  20s     $0.30    finished
        2  repair     4s               stopped (agent)

       The tests fail. Run again for another try.

       Its work is kept on the branch arial/api.

       The agent said: I added the route."
    `);
    expect(pane("s")).toMatchInlineSnapshot(`
      "─ Running agents (2) ────────────────────────────────────
       ● auth ──────────────────────────────────────────── 1m5s
       auth line 196
       auth line 197
       auth line 198
       auth line 199
       auth line 200
       ● search ────────────────────────────────────────── 1m5s
       search line 1
       search line 2
       search line 3"
    `);
    expect(pane("s")).toContain("Do api");
  });

  test("shows eight agents at once at 80×24, and scrolls to more", () => {
    const agents = (count) => {
      const ids = Array.from({ length: count }, (_, index) => `w${index}`);
      return stage(
        ids.map((id) => running(id)),
        { logs: Object.fromEntries(ids.map((id) => [id, numbered(id, 9)])) },
      );
    };
    expect(
      agents(8)
        .type("s")
        .match(/w\d line 9/g),
    ).toHaveLength(8);
    expect(agents(12).type("s")).not.toContain("w11 line 9");
    expect(agents(12).type(`s${KEYS.pageDown}`)).toContain("w11 line 9");
  });

  test("warns ahead of the stall limit, of an agent only", () => {
    const silent = { activeAt: NOW - 480_000 };
    expect(stage([running("a", silent)]).screen()).toMatch(/›● a +!│[\s\S]*! silent 8m, stalls at 15m/);
    expect(stage([running("a", silent)], { state: { stallTimeoutMs: 0 } }).screen()).toMatch(/ {2}silent 8m\n/);
    expect(stage([running("a", { ...silent, phase: "verify", attempts: [] })]).screen()).not.toMatch(/!|silent/);
  });

  test("never gives an unknown cost as 0, and says when the run is pausing", () => {
    const screen = stage(RUN, { state: { costUsd: null, error: { code: "deadline", message: "" } } }).screen();
    expect(screen).toMatch(/2m10s {2}budget \$5\.00\n/);
    expect(screen).toMatch(/Pausing \(deadline\); work is kept…$/);
  });

  test("fills any size exactly, and holds no control character, whatever the text and the keys", () => {
    const unit = fc.constantFrom(
      "a",
      "word ",
      "漢",
      "한",
      "🎉",
      "👩‍👩‍👧",
      "🇯🇵",
      "❤️",
      "e\u0301",
      "\t",
      "\n",
      "\x1b[2J",
      "\x9b",
      "\u202e",
    );
    const text = fc.string({ unit, maxLength: 30, size: "max" });
    const size = fc.record({ width: fc.integer({ min: 1, max: 110 }), height: fc.integer({ min: 1, max: 14 }) });
    const key = fc.constantFrom(..."gmas?/ix\t漢", ...Object.values(KEYS), mouse(0, 3, 4), mouse(64, 40, 4));
    const holds = (id, words, size, keys) => {
      const board = stage([running(id, { title: words, activity: words }), ...RUN], {
        ...{ size, logs: { [id]: [words, id, words] }, state: { targetBranch: id }, run: { stop: () => true } },
      });
      board.type(keys.join(""));
      expect(board.rows().map((row) => stringWidth(row))).toEqual(Array(size.height).fill(size.width));
      expect(board.rows().join("")).not.toMatch(/[\p{Cc}\u202e]/u);
    };
    fc.assert(fc.property(text, text, size, fc.array(key, { maxLength: 4 }), holds), { seed: 1, numRuns: 150 });
  });
});

describe("cells", () => {
  test("what is not measured takes one cell", () => {
    const simple = Array.from({ length: 0x3000 }, (_, code) => String.fromCharCode(code)).filter(isSimple);
    expect(simple.filter((character) => stringWidth(character) !== 1)).toEqual([]);
    expect(cellsOf("a漢🎉")).toBe(5);
  });

  test("text wraps between words, else between characters", () => {
    const rows = (text, width) => wrap(text, width).map(([{ text }]) => text);
    expect(rows("the quick brown fox", 9)).toEqual(["the quick", "brown fox"]);
    expect(rows("漢字かな🎉", 5)).toEqual(["漢字", "かな", "🎉"]);
  });
});

describe("painting", () => {
  test("writes only the rows that changed", () => {
    const { scene } = stage([running("a", { activeAt: NOW }), pending("b")]);
    const paint = createPainter(true);
    const rowsAt = (now) => [...paint(frameOf({ ...scene, now })).matchAll(/\[(\d+)H/g)].map(([, row]) => Number(row));
    expect(rowsAt(NOW)).toHaveLength(24);
    expect(paint(frameOf(scene))).toBe("");
    expect(rowsAt(NOW + 125)).toEqual([3]);
  });

  test("without colour keeps emphasis only", () => {
    const codes = (hasColour) => new Set(createPainter(hasColour)(frameOf(stage(RUN).scene)).match(/(?<=\[)\d+(?=m)/g));
    expect(codes(true)).toContain("31");
    expect(codes(false)).toEqual(new Set(["1", "2", "7"]));
  });
});
