import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadSpecs } from "../../src/specs/load.js";
import { withTitle } from "../../src/specs/spec.js";
import { createSandpit, writeFiles } from "../support/sandpit.js";

function load(files, source = "specs", arrange = () => {}) {
  const root = join(createSandpit().top, "repo");
  writeFiles(root, files);
  arrange(root);
  return loadSpecs(root, source);
}
const complaintOf = ({ error, value }) => error ?? value.specs.find(({ flaw }) => flaw)?.flaw;
const idsOf = (...args) => load(...args).value.specs.map(({ id }) => id);
async function essence(content, name = "a.md") {
  const { id, title, hash, type } = await withTitle(load({ [`specs/${name}`]: content }).value.specs[0]);
  return { id, title, hash, type };
}

describe("a spec as people save it", () => {
  const CLEAN = "---\ntype: fix\n---\n# Café “menu”\n\nIt costs 5 €.\n";
  const WINDOWS_1252 = { "“": "\x93", "”": "\x94", "€": "\x80" };
  test.each([
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["UTF-16 LE", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["UTF-16 BE", Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16()],
    ["UTF-16 with no mark", Buffer.from(CLEAN, "utf16le")],
    [
      "Windows-1252",
      Buffer.from(
        CLEAN.replace(/[“”€]/g, (character) => WINDOWS_1252[character]),
        "latin1",
      ),
    ],
    ["a stray byte", Buffer.concat([Buffer.from("---\nauthor: \xe9", "latin1"), Buffer.from(CLEAN.slice(3))])],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["trailing spaces", `${CLEAN.replaceAll("\n", " \t\n")}\n\n`],
    ["decomposed accents", CLEAN.normalize("NFD")],
    ["other front matter", CLEAN.replace("type", "author: x\ntype")],
    [".MD", CLEAN, "a.MD"],
    [".markdown", CLEAN, "a.markdown"],
  ])("with %s is the same spec", async (_, content, name) => {
    expect(await essence(content, name)).toEqual({
      ...(await essence(CLEAN)),
      id: "a",
      title: "Café “menu”",
      type: "fix",
    });
  });

  test.each([
    ["Title\n=====\ntext", "Title"],
    ["```\n# not this\n```\n# Title", "Title"],
    ["\n\n<!--\n# not this\n-->\n\n# Title #", "Title"],
    ["## Second\n# The `code` *title*", "The code title"],
    ["no heading", "a"],
  ])("%j has the title %j", async (content, title) => expect((await essence(content)).title).toBe(title));

  test("keeps its name as its id", () => {
    const names = ["001", "Add_Feature", "v1.2 notes", "認証"];
    expect(idsOf(Object.fromEntries(names.map((name) => [`specs/${name}.md`, "x"])))).toEqual(names);
  });
});

test("specs are found in folders, as folders, by file and by glob", () => {
  const paths = [
    "a.md",
    "README.md",
    "_draft.md",
    ".hidden.md",
    "notes.txt",
    "archive/old.md",
    "group/b.md",
    "kit/spec.md",
    "kit/more/plan.md",
  ];
  const files = Object.fromEntries([...paths, "_context.md"].map((path) => [`specs/${path}`, `text of ${path}`]));
  const { specs, context } = load(files).value;
  expect([specs.map(({ id }) => id), context]).toEqual([["a", "b", "kit"], "text of _context.md"]);
  expect(specs[2].text).toMatch(/kit\/spec\.md[\s\S]*kit\/more\/plan\.md/);
  expect([idsOf(files, "specs/group/b.md"), idsOf(files, "specs/*.md"), idsOf(files, "specs/kit")]).toEqual([
    ["b"],
    ["a"],
    ["kit"],
  ]);
});

describe("refused by name, within a second", () => {
  const front = (yaml) => ({ "specs/a.md": `---\n${yaml}\n---\nx` });
  const bomb = [
    "a0: &a0 [x, x]",
    ...Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`),
  ].join("\n");
  test.each([
    [
      "one id twice",
      { "specs/a.md": "x", "specs/sub/a.md": "y" },
      /specs\/a\.md and specs\/sub\/a\.md have the same id/,
    ],
    ["ids that differ in case", { "specs/a.md": "x", "specs/sub/A.md": "y" }, /differ only in case/],
    ["an empty spec", { "specs/a.md": "---\ntype: fix\n---\n \n" }, /specs\/a\.md is empty/],
    ["an unknown need", { ...front("needs: bb"), "specs/b.md": "x" }, /a\.md needs "bb".*Did you mean "b"/],
    ["a need with another number", { ...front("needs: task-12"), "specs/task-13.md": "x" }, /id\. Name a spec/],
    ["a cycle", { ...front("needs: b"), "specs/b.md": "---\nneeds: a\n---\nx" }, /cycle: specs\/a\.md, specs\/b\.md/],
    ["a binary file", { "specs/a.md": Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 1]) }, /a\.md is not a text file/],
    ["over 1 MiB", { "specs/a.md": "x".repeat(2 ** 20 + 1) }, /a\.md is larger than 1 MiB/],
    [
      "over 5,000 specs",
      Object.fromEntries(Array.from({ length: 5001 }, (_, n) => [`specs/${n}.md`, "x"])),
      /more than 5000/,
    ],
    ["exploding aliases", front(bomb), /a\.md is not valid YAML/],
    ["deep brackets", front(`a: ${"[".repeat(20_000)}`), /a\.md is nested too deeply/],
    ["deep blocks", front(`a:\n${"- ".repeat(4000)}x`), /front matter of specs\/a\.md/],
    ["a bad value", front("timeout: soon"), /a\.md has a bad "timeout"/],
    ["a model that is a flag", front("model: --dangerous"), /bad "model"/],
  ])("%s", (_, files, message) => {
    let before;
    const loaded = load(files, "specs", () => {
      before = process.cpuUsage();
    });
    expect(complaintOf(loaded)).toMatch(message);
    // Processor time, which a busy machine does not stretch.
    expect(process.cpuUsage(before).user).toBeLessThan(1e6);
  });

  test.each(["../../outside.md", "../.git/config"])("a link to %s", (to) => {
    const files = { "../outside.md": "x", ".git/config": "x", "specs/a.md": "x" };
    const loaded = load(files, "specs", (root) => symlinkSync(to, join(root, "specs/link.md")));
    expect(complaintOf(loaded)).toMatch(/specs\/link\.md is a link that leads out of the repository/);
  });
});
