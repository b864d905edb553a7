import fc from "fast-check";
import { expect, test } from "vitest";
import { keepMarkdownProgress } from "../../src/specs/progress/keep-markdown.js";
import { withoutProgress } from "../../src/specs/progress/pieces.js";

const MARKS = { notes: /^(?:status|notes)$/i };
const SPEC = "# A\n\nIt must be fast.\n\n- [ ] T1 One\n- [ ] T2 Two\n";

test.each([
  ["a tick, and no rewording", SPEC.replace("fast", "slow").replace("[ ]", "[x]"), SPEC.replace("[ ]", "[x]")],
  ["the tick of a reworded task", SPEC.replace("[ ] T2 Two", "[X] T2 Deux"), SPEC.replace("[ ] T2", "[X] T2")],
  ["a deleted task, still open", "# A\n- [x] T2 Two\n", SPEC.replace("[ ] T2", "[x] T2")],
  ["no new task", `${SPEC}- [x] T3 Three\n`, SPEC],
  ["notes", `${SPEC}\n## Notes\n\nEasy.\n`, `${SPEC}\n## Notes\n\nEasy.\n`],
  ["a status", SPEC.replace("# A\n", "# A\n\nStatus: done\n"), SPEC.replace("# A\n", "# A\n\nStatus: done\n")],
  ["everything, of an emptied file", "", SPEC],
])("keeps %s", (_, edited, kept) => expect(keepMarkdownProgress(SPEC, edited, MARKS)).toBe(kept));

test("of the front matter, keeps the status alone, and only if it can be read", () => {
  const keep = (yaml) => keepMarkdownProgress("---\nstatus: open\nneeds: a\n---\nx\n", `---\n${yaml}\n---\nx\n`, {});
  expect(keep("skip: true\nstatus: done")).toBe("---\nstatus: done\nneeds: a\n---\nx\n");
  expect(keep("status: [done")).toBe("---\nstatus: open\nneeds: a\n---\nx\n");
});

test("whatever an agent writes, the spec asks for the same afterwards", () => {
  const lines = [
    "# A",
    "",
    "Text",
    "- [ ] T1 a",
    "- [x] T1 a",
    "- [x] T2 b",
    "## Notes",
    "## Status",
    "## Other",
    "### Deep",
    "Status: done",
    "```",
    "<!-- SECTION:NOTES:BEGIN -->",
  ];
  const text = fc.array(fc.constantFrom(...lines), { maxLength: 14 }).map((chosen) => `${chosen.join("\n")}\n`);
  const property = fc.property(text, text, fc.constantFrom({}, MARKS), (current, edited, marks) => {
    const asked = (body) => withoutProgress(body.trim(), marks);
    expect(asked(keepMarkdownProgress(current, edited, marks))).toBe(asked(current));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
