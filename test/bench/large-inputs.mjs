// Ten times the input may cost twelve times the CPU.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadSource } from "../../scripts/load-source.mjs";

const SOURCES = [
  "src/checks/guard/compare-tests.ts",
  "src/checks/guard/inline-tests.ts",
  "src/checks/guard/match-tests.ts",
  "src/join/join-file.ts",
  "src/specs/load.ts",
];
let arial;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const guard = (changes) => () => arial.compareTests(changes.map(arial.readChange));
const withBlankLine = (path, before) => guard([{ path, before, after: `${before}\n` }]);

function joining(path, ...texts) {
  const versions = texts.map((text) => Buffer.from(text));
  return () => {
    if (!arial.joinFile(path, ...versions)) throw new Error(`${path} was not joined`);
  };
}

function planning(path, text) {
  const root = mkdtempSync(join(tmpdir(), "arial-bench-"));
  process.once("exit", () => rmSync(root, { recursive: true }));
  mkdirSync(join(root, path, ".."), { recursive: true });
  writeFileSync(join(root, path), text);
  return () => arial.loadSpecs(root, "specs").value.specs.map((spec) => [spec.text, spec.hash, spec.formerly?.()]);
}

const yamlKeys = (count, name) => times(count, (n) => `${name}${n}: value\n`);
const functions = (count, name) => times(count, (n) => `\nfunction ${name}${n}() {\n  return ${n};\n}\n`);
const tests = (file, word) =>
  times(10, (n) => `it("${word} ${file} ${n}", () => {\n  expect(f(${n}, "a${file}")).toBe(${file});\n});\n`);

/** Each has its large size, and makes the work for a size. */
const INPUTS = {
  "java-block": [
    20_000,
    (size) =>
      withBlankLine(
        "ATest.java",
        `class A { @Test void a() { f("""\n${times(size, (n) => `    line ${n}\n`)}"""); } }`,
      ),
  ],
  "rust-raw": [
    20_000,
    (size) => {
      const text = `#[cfg(test)]\nmod t {\n#[test]\nfn a() { f(r#"\n${times(size, (n) => `  line "${n}"\n`)}"#); }\n}`;
      return () => withBlankLine("a.rs", arial.splitInlineTests(text)[1])();
    },
  ],
  junit3: [
    5000,
    (size) => {
      const methods = times(size, (n) => `  public void test${n}() {\n    assertEquals(${n}, f(${n}));\n  }\n`);
      return withBlankLine("ATest.java", `class A extends TestCase {\n${methods}}`);
    },
  ],
  minified: [
    20_000,
    (size) =>
      withBlankLine(
        "test/a.min.js",
        times(size, (n) => `function f${n}(a){it("x${n}",()=>{expect(a)})};`),
      ),
  ],
  renames: [
    300,
    (size) =>
      guard(
        Array.from({ length: size }, (_, n) => ({
          path: `${n}.test.js`,
          before: tests(n, "old"),
          after: tests(n, "new"),
        })),
      ),
  ],
  "yaml-keys": [
    20_000,
    (size) =>
      joining("a.yml", ...["", "a", "b"].map((side) => yamlKeys(size, "k") + (side && yamlKeys(size / 10, side)))),
  ],
  functions: [
    2000,
    (size) => joining("a.js", ...["", "a", "b"].map((side) => functions(size, "f") + (side && functions(size, side)))),
  ],
  "blank-spec": [100_000, (size) => planning("specs/a.md", `# A\n${"\n".repeat(size)}- [ ] Do it.\n`)],
};

const self = fileURLToPath(import.meta.url);

/** Milliseconds of CPU for one analysis in a new process, as in a run, but without the start that would hide its growth. */
const cpuOf = (name, size) => Number(execFileSync(process.execPath, [self, name, String(size)], { env: {} }));

if (process.argv[1] === self) {
  arial = await loadSource(...SOURCES);
  const work = INPUTS[process.argv[2]][1](Number(process.argv[3]));
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  console.log(String((user + system) / 1000));
}

export const largeInputScenarios = Object.fromEntries(
  Object.entries(INPUTS).map(([name, [size]]) => [
    name,
    {
      measures: { "tenth, ms": () => cpuOf(name, size / 10), "whole, ms": () => cpuOf(name, size) },
      figure: (m) => m["whole, ms"] / m["tenth, ms"],
      most: 12,
    },
  ]),
);
