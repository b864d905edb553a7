import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compareConfig } from "../../src/checks/guard/compare-check.js";
import { compareTests } from "../../src/checks/guard/compare-tests.js";
import { splitInlineTests } from "../../src/checks/guard/inline-tests.js";
import { readChange } from "../../src/checks/guard/match-tests.js";
import { startTimeLimit } from "../../src/common/time-limit.js";
import { examineMerge } from "../../src/join/examine-merge.js";
import { joinFile } from "../../src/join/join-file.js";
import { readCommand } from "../../src/reconcile/requests/commands.js";
import { loadSpecs } from "../../src/specs/load.js";
import { withTitle } from "../../src/specs/spec.js";
import * as folders from "../support/spec-folders.js";

// Seeded runs over the parsers that Arial has written itself, for crashes, hangs and lost lines.

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 300);
const holds = (arbitraries, check, numRuns = ROUNDS) =>
  fc.assert(fc.asyncProperty(...arbitraries, check), { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns });

/** A hang fails the test, which a test's own time-out cannot do to synchronous code. */
async function ended(step) {
  const result = await startTimeLimit(undefined, { stepMs: 60_000 })(step);
  expect(result.ok).toBe(true);
  return result.value;
}

const SIGNS = [..." \t\n\"'`\\()[]{}<>#*-=:,;|@/", "\r\n", "\n\n", "\u00a0", "\u2028", "\ufeff", "é", "😀", "a", "7"];
/** Text of the `words` that a parser knows, and of signs. Some pieces stand hundreds of times in a row. */
const soup = (words, maxLength = 30) =>
  fc
    .array(fc.tuple(fc.constantFrom(...words, ...SIGNS), fc.constantFrom(...Array(14).fill(1), 2, 300)), { maxLength })
    .map((pieces) => pieces.map(([piece, count]) => piece.repeat(count)).join(""));

const MARKDOWN = ["---\n", "# ", "## Tasks\n", "- [ ] ", "- [x] ", "```", "<!--", "-->", "needs: ", "Status: ", "&a "];
const { BACKLOG, BMAD_6, SPEC_KIT, STORIES } = folders;
const TREES = [
  { "specs/a.md": "# A\n\nDo it.\n" },
  { "specs/a.md": "---\ntitle: A\ntimeout: 1h\n---\nDo it.\n" },
  { ...SPEC_KIT, ...folders.feature("001-a", "x ") },
  folders.change("a", folders.boxes("x ")),
  folders.kiroSpec("a", folders.boxes("x ")),
  { ...BACKLOG, ...folders.backlogTask(1, "status: To Do") },
  {
    ...BMAD_6,
    [`${STORIES}/1-1-a.md`]: folders.story("1.1", "Status: ready-for-dev"),
    [`${STORIES}/sprint-status.yaml`]: "development_status:\n  1-1-a: ready-for-dev\n",
  },
  folders.tasksJson([folders.masterTask(1, "pending")]),
];

test("a damaged spec is read or refused, and a plain one keeps its last line", () =>
  holds([fc.constantFrom(...TREES), fc.nat(), fc.nat(), soup(MARKDOWN)], async (tree, which, where, noise) => {
    const root = mkdtempSync(join(tmpdir(), "arial-fuzz-"));
    try {
      for (const [index, [path, text]] of Object.entries(tree).entries()) {
        const at = where % (text.length + 1);
        const isDamaged = index === which % Object.keys(tree).length;
        mkdirSync(dirname(join(root, path)), { recursive: true });
        const end = path === "specs/a.md" ? "\nThe last line.\n" : "";
        writeFileSync(join(root, path), (isDamaged ? text.slice(0, at) + noise + text.slice(at) : text) + end);
      }
      const loaded = await ended(() => loadSpecs(root, "specs"));
      if (!loaded.ok) return void expect(loaded.error).toMatch(/\w/);
      for (const spec of loaded.value.specs.filter(({ flaw }) => !flaw)) {
        const [text] = await ended(() => [spec.text, spec.hash, spec.formerly?.()]);
        expect((await withTitle(spec)).title).toMatch(/^[^\n]+$/);
        if (spec.path === "specs/a.md") expect(text).toContain("The last line.");
      }
    } finally {
      rmSync(root, { recursive: true });
    }
  }));

const LINES = [
  ...["", "}", "  }", "]", ")", "x = [", "f(", "{", "/*", "*/", '"""', "```", "---", "end", "@cache", "import {"],
  ...[
    "§",
    "  §,",
    "  §",
    "§();",
    "  §: 1,",
    "§: 1",
    "- §",
    "# §",
    "## §",
    "[§]",
    "§ = 1",
    "def §():",
    "function §() {",
  ],
  ...['import { § } from "x";', '} from "§";', "from x import (§,", "  §)", "| § |", "FROM §", "  § \\"],
];
const PATHS = ["a.js", "a.py", "a.md", "a.yml", "a.toml", "a.json", "Dockerfile", ".gitignore"];

test("a join loses no word that a side added, repeats none, and brings back none that a side removed", async () => {
  const [line, keeps] = [fc.constantFrom(...LINES), fc.constantFrom(true, true, true, true, false)];
  const side = fc.record({ keeps, adds: fc.array(line, { maxLength: 3 }) });
  const points = fc.array(fc.record({ old: line, sides: fc.tuple(side, side) }), { minLength: 1, maxLength: 5 });
  let joins = 0;
  await holds(
    [fc.constantFrom(...PATHS), points, fc.constantFrom("\n", "\r\n")],
    async (path, points, newline) => {
      let count = 0;
      const write = (shape) => shape.replace("§", () => `w${++count}w`) + newline;
      const olds = points.map(({ old }) => write(old));
      const sideOf = (which) =>
        points.map(({ sides }, at) => (sides[which].keeps ? olds[at] : "") + sides[which].adds.map(write).join(""));
      const texts = [olds, sideOf(0), sideOf(1)].map((lines) => lines.join(""));
      const joined = await ended(() => joinFile(path, ...texts.map((text) => Buffer.from(text))));
      if (!joined) return;
      joins++;
      const [base, ours, theirs, both] = [...texts, `${joined.bytes}`].map((text) => text.match(/w\d+w/g) ?? []);
      const stays = (word) => !base.includes(word) || (ours.includes(word) && theirs.includes(word));
      expect(both.toSorted()).toEqual([...new Set([...ours, ...theirs])].filter(stays).sort());
      expect(`${joined.bytes}${joined.hunks}`).not.toContain("\0");
    },
    ROUNDS * 5,
  );
  expect(joins).toBeGreaterThan(ROUNDS / 2);
});

test("any text is joined or refused, and a file that one side alone changed is that side's", () =>
  holds([fc.constantFrom(...PATHS), soup(LINES), soup(LINES), soup(LINES)], async (path, ...texts) => {
    const [base, ours, theirs] = texts.map((text) => Buffer.from(text));
    await ended(() => joinFile(path, base, ours, theirs));
    expect((await ended(() => examineMerge(path, texts[1], texts[0], texts[1], texts[0]))).twice).toEqual([]);
    const joined = await ended(() => joinFile(path, base, ours, base));
    if (joined && !path.endsWith(".json")) expect(`${joined.bytes}`.trimEnd()).toBe(texts[1].trimEnd());
  }));

const TESTS = [
  ...[
    'it("a", () => {',
    "it.skip(",
    "describe(",
    "expect(a)",
    "});",
    "def test_a():\n",
    "  assert a\n",
    "@Test ",
    "/*",
  ],
  ...["void testA() {", "#[test]\n", "#[cfg(test)]\nmod t {", "fn a() {", 'r#"', '"""', "func TestA(t *testing.T) {"],
];
const TEST_PATHS = ["a.test.js", "test_a.py", "ATest.java", "a.rs", "a_test.go", "a_spec.rb", "test.sh", "ATest.cs"];

test("the guard reads any text, finds nothing in an unchanged file, and loses no line of Rust", () =>
  holds([fc.constantFrom(...TEST_PATHS), soup(TESTS), soup(TESTS)], async (path, before, after) => {
    await ended(() => compareTests([readChange({ path, before, after })]));
    await ended(() => compareConfig({ path: "jest.config.js", before, after }, true));
    expect((await ended(() => compareTests([readChange({ path, before, after: before })]))).weakenings).toEqual([]);
    const signsOf = (text) => [...text.replace(/\s/g, "")].sort().join("");
    expect(signsOf((await ended(() => splitInlineTests(before))).join(""))).toBe(signsOf(before));
  }));

const COMMENT = [
  "/arial ",
  "\n/arial fix ",
  "/arial run",
  "drop ",
  "> ",
  "```",
  "<pre>",
  "</pre>",
  "    ",
  "/0/arial ",
];

test("a comment is a command only outside a quotation, and the text of a fix is whole", () =>
  holds([soup(COMMENT)], async (text) => {
    await ended(() => readCommand(text));
    expect(await ended(() => readCommand(`> ${text.replace(/\r\n?|\n/g, "\n> ")}`))).toBeUndefined();
    const fix = await ended(() => readCommand(`/arial fix this\n\n${text} too`));
    expect(fix).toMatchObject({ name: "fix", text: `this\n\n${text.replace(/\r\n?/g, "\n")} too` });
  }));
