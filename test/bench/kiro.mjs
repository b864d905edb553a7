import { arial, template, time } from "./rig.mjs";

const FOLDERS = 300;
const prose = (lines) =>
  "WHEN a shopper saves a cart THEN the system SHALL keep it — for thirty days, on any device.\n\n".repeat(lines);
const task = (number, mark) =>
  `- [${mark}] ${number}. Build a part\n${"  - Follow the design, and add tests for what the requirement asks\n".repeat(2)}  - _Requirements: 1.1_\n\n`;

/** Folders of 30 KB, all open and partly ticked. */
function folders() {
  const files = {};
  for (let number = 0; number < FOLDERS; number++) {
    const folder = `.kiro/specs/feature-${number}`;
    const tasks = Array.from({ length: 30 }, (_, index) => task(index + 1, index < 5 ? "x" : " "));
    files[`${folder}/requirements.md`] = `# Requirements Document\n\n${prose(100)}`;
    files[`${folder}/design.md`] = `# Design Document\n\n${prose(165)}`;
    files[`${folder}/tasks.md`] = `# Implementation Plan\n\n${tasks.join("")}`;
  }
  return files;
}

const median = (measure) => Array.from({ length: 9 }, measure).sort((a, b) => a - b)[4];

export const kiroScenario = {
  measures: {
    arial() {
      const cwd = template(20, 0, folders()).copy();
      return median(() => arial(cwd, "plan"));
    },
    node: () => median(() => time(".", process.execPath, ["-e", "0"])),
  },
  figure: (m) => m.arial / m.node,
  most: 15,
};
