import type { RunState } from "../engine/state/state.js";
import { frameOf } from "./frame.js";
import { isLively, SPIN_MS } from "./marks.js";
import { UNSCROLLED } from "./navigate.js";
import { type Controls, press } from "./press.js";
import { FIRST_VIEW, type Scene } from "./scene.js";
import { createTails } from "./tails.js";
import { openTerminal, type Tty } from "./terminal.js";

export interface Subject extends Controls {
  /** The repository, whose logs are shown. */
  readonly root: string;
  state(): RunState;
  /** The dashboard has hit a bug, and closed. That must not end a run. */
  broke(error: unknown): void;
}

export interface Dashboard {
  /** Has a frame drawn soon. It costs next to nothing, however often it is called. */
  refresh(): void;
  close(): void;
}

const CLOCK_MS = 1000;

export function openDashboard(io: Tty, subject: Subject): Dashboard {
  const output = createTails(subject.root);
  let view = FIRST_VIEW;
  let timer: NodeJS.Timeout | undefined;
  let delayMs = Number.POSITIVE_INFINITY;
  let isOpen = true;

  const terminal = openTerminal(io, {
    key: (key) =>
      safely(() => {
        view = press(scene(), key, subject);
        drawWithin(0);
      }),
    warning(text) {
      view = { ...view, notice: { text: text.trim(), at: io.now() } };
      drawWithin(0);
    },
    resize() {
      // What is held was wrapped for the old width.
      view = { ...view, ...UNSCROLLED };
      drawWithin(0);
    },
  });

  function scene(): Scene {
    return { state: subject.state(), view, size: terminal.size(), now: io.now(), isReadOnly: !subject.run, output };
  }

  function draw(): void {
    const shown = scene();
    const { state, now } = shown;
    terminal.draw(frameOf(shown));
    delayMs = Number.POSITIVE_INFINITY;
    const isSpinning = state.workstreams.some((workstream) => isLively(workstream, now));
    drawWithin(isSpinning ? SPIN_MS : CLOCK_MS - (Math.abs(now - (state.startedAt ?? 0)) % CLOCK_MS));
  }

  function drawWithin(ms: number): void {
    if (!isOpen || ms >= delayMs) return;
    clearTimeout(timer);
    delayMs = ms;
    timer = setTimeout(() => safely(draw), ms);
  }

  function safely(act: () => void): void {
    try {
      if (isOpen) act();
    } catch (error) {
      close();
      subject.broke(error);
    }
  }

  function close(): void {
    isOpen = false;
    clearTimeout(timer);
    terminal.restore();
  }

  drawWithin(0);
  return { refresh: () => drawWithin(SPIN_MS), close };
}
