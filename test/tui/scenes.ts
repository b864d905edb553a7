import { frameOf } from "../../src/tui/frame.js";
import { decodeKeys } from "../../src/tui/keys.js";
import { press } from "../../src/tui/press.js";
import { FIRST_VIEW } from "../../src/tui/scene.js";

export const NOW = 1_000_000_000;
export const KEYS = {
  up: "\x1b[A",
  down: "\x1b[B",
  right: "\x1b[C",
  left: "\x1b[D",
  end: "\x1b[F",
  pageUp: "\x1b[5~",
  pageDown: "\x1b[6~",
};
/** Button 0 is the left one; 64 and 65 are the wheel. Columns and rows count from 1. */
export const mouse = (button, column, row) => `\x1b[<${button};${column};${row}M`;

export const pending = (id, more = {}) => ({
  ...{ id, title: `Do ${id}`, needs: [], status: "pending", branch: `arial/${id}`, reason: "new", agent: "claude" },
  ...{ model: null, kept: null, commit: null, diff: null, costUsd: null, error: null, message: null },
  ...{ startedAt: null, durationMs: null, phase: null, activity: null, activeAt: null, context: null, tokens: null },
  ...{
    attempts: [],
    resolved: [],
    attention: [],
    joined: [],
    proof: null,
    requirements: null,
    notes: [],
    question: null,
    answers: [],
    fixes: [],
    tests: [],
    ...more,
  },
});

export const attempt = (task, more = {}) => ({
  task,
  startedAt: NOW - 65_000,
  durationMs: null,
  costUsd: null,
  error: null,
  ...more,
});

export const running = (id, more = {}) =>
  pending(id, {
    ...{ status: "running", phase: "implement", startedAt: NOW - 65_000, activeAt: NOW - 7000 },
    ...{ attempts: [attempt("implement")], ...more },
  });

export const numbered = (id, count) => Array.from({ length: count }, (_, index) => `${id} line ${index + 1}`);

/** A dashboard without a terminal. `type` takes what a terminal would send, and gives the screen after it. */
export function stage(workstreams, { state = {}, size = { width: 80, height: 24 }, logs = {}, run = {} } = {}) {
  const scene = {
    state: {
      ...{
        status: "running",
        baseBranch: "main",
        skipped: [],
        targetBranch: "work",
        startedAt: NOW - 130_000,
        durationMs: null,
      },
      ...{ costUsd: 0.42, budgetUsd: 5, stallTimeoutMs: 900_000, error: null, workstreams, ...state },
    },
    ...{ view: FIRST_VIEW, size, now: NOW, isReadOnly: !run, output: (id) => logs[id] ?? [] },
  };
  const rows = () => frameOf(scene).lines.map((line) => line.map(({ text }) => text).join(""));
  const board = {
    scene,
    rows,
    quits: 0,
    screen: () => rows().join("\n").replace(/ +$/gm, ""),
    type(text) {
      const keys = text === "\x1b" ? [{ type: "named", name: "escape" }] : decodeKeys(text).keys;
      for (const key of keys) scene.view = press(scene, key, { run, quit: () => board.quits++ });
      return board.screen();
    },
  };
  return board;
}
