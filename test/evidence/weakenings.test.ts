import { describe, expect, test } from "vitest";
import { followScripts } from "../../src/checks/guard/check-scripts.js";
import { compareConfig, compareScript } from "../../src/checks/guard/compare-check.js";
import { changedLines, compareTests } from "../../src/checks/guard/compare-tests.js";
import { splitInlineTests } from "../../src/checks/guard/inline-tests.js";
import { readChange } from "../../src/checks/guard/match-tests.js";
import { testMatcher } from "../../src/checks/guard/test-files.js";

const FILES = {
  "test/sum.test.js": `import { sum } from "../sum.js";
describe("sum", () => {
  it("adds", () => {
    expect(sum(1, 2)).toBe(3);
  });
  it.each([[1], [2]])("keeps %i", (n) => expect(sum(n, 0)).toBe(n));
  it("isn't fooled", () => expect("it.skip(").toMatch(/["']/));
});
`,
  "tests/test_sum.py": `import pytest

class TestSum:
    def test_adds(self):
        assert total(1, 2) == 3

    @pytest.mark.parametrize(
        "n", [1, 2]
    )
    def test_keeps(self, n):
        assert total(n, 0) == n
`,
  "sum_test.go": `package sum

func TestAdds(t *testing.T) {
	if Sum(1, 2) != 3 {
		t.Fatal("no")
	}
}
`,
  "tests/sum.rs": `#[test]
fn adds() {
    assert_eq!(sum(1, 2), 3);
}

#[tokio::test]
async fn keeps() {
    assert_eq!(sum(1, 0), 1);
}
`,
  "src/test/java/SumTest.java": `public class SumTest {
    @Test
    void adds() {
        assertEquals(3, sum(1, 2));
    }

    @Test
    public void testKeeps() throws Exception {
        assertEquals(1, sum(1, 0));
    }
}
`,
  "spec/sum_spec.rb": `RSpec.describe Sum do
  it "adds" do
    expect(sum(1, 2)).to eq(3)
  end
end
`,
  "test/sum_test.rb": `class SumTest < Minitest::Test
  def test_adds
    assert_equal 3, sum(1, 2)
  end
end
`,
  "test/sum.sh": '#!/bin/sh\n[ "$(sum 1 2)" = 3 ]\n',
};
const [JS, PY, GO, RS, JAVA, RSPEC, MINITEST, SH] = Object.keys(FILES);
const textsOf = (changes) =>
  compareTests(changes.map(readChange)).weakenings.flatMap(({ text, heir }) => (heir ? [] : text));
function edited(path, from, to) {
  const after = FILES[path].replace(from, to);
  expect(after).not.toBe(FILES[path]);
  return textsOf([{ path, before: FILES[path], after }]);
}

describe("a test is weakened", () => {
  test.each([
    [JS, 'it("adds"', 'it.skip("adds"', 'skips the test "adds"'],
    [JS, 'it("adds"', 'xit("adds"', 'skips the test "adds"'],
    [JS, 'it("adds"', 'it.todo("adds"', 'skips the test "adds"'],
    [JS, 'it("adds"', 'it.skipIf(true)("adds"', 'skips the test "adds"'],
    [JS, "expect(sum(1", 'pending("later"); $&', 'skips the test "adds"'],
    [JS, "it.each", "it.skip.each", 'skips the test "keeps %i"'],
    [JS, '"adds", ', '"adds", { skip: true }, ', 'skips the test "adds"'],
    [JS, "expect(sum(1", "t.skip(); expect(sum(1", 'skips the test "adds"'],
    [JS, "expect(sum(1", "return;\nexpect(sum(1", 'skips the test "adds"'],
    [JS, "expect(sum(1", "// expect(sum(1", 'no assertion in the test "adds"'],
    [JS, "expect(sum(1, 2)).toBe(3)", "expect(true).toBe(true)", 'no assertion in the test "adds"'],
    [JS, /it\("adds[\s\S]*?\}\);/, "/* $& */", 'removes the test "adds"'],
    [JS, /it\("adds[\s\S]*?\}\);/, 'it("runs", () => expect(sum).toBeDefined());', 'removes the test "adds"'],
    [JS, /it\("isn.*/, "", `removes the test "isn't fooled"`],
    [JS, "describe(", "describe.skip(", "switches off"],
    [JS, "it.each", "it.only.each", "switches off"],
    [JS, "describe(", "process.exit(0);\ndescribe(", "switches off"],
    [PY, "    def test_adds", '    @pytest.mark.skip(reason="x")\n$&', 'skips the test "test_adds"'],
    [PY, "    @pytest", '    @unittest.skip("x")\n$&', 'skips the test "test_keeps"'],
    [PY, "    @pytest", "    @pytest.mark.xfail\n$&", 'skips the test "test_keeps"'],
    [PY, "assert total(1", 'self.skipTest("x"); $&', 'skips the test "test_adds"'],
    [PY, "assert total(1, 2) == 3", "assert True", 'no assertion in the test "test_adds"'],
    [PY, "def test_adds", "def _test_adds", 'removes the test "test_adds"'],
    [PY, "class TestSum", "@pytest.mark.skip\n$&", "switches off"],
    [PY, "class TestSum", "pytestmark = pytest.mark.skip\n$&", "switches off"],
    [GO, "\tif Sum", '\tt.Skip("x")\n$&', 'skips the test "TestAdds"'],
    [GO, "TestAdds", "testAdds", 'removes the test "TestAdds"'],
    [GO, "package", "//go:build ignore\n\n$&", "switches off"],
    [RS, "#[tokio::test]", "#[ignore]\n$&", 'skips the test "keeps"'],
    [RS, "fn adds", '#[ignore = "x"]\n$&', 'skips the test "adds"'],
    [RS, "#[test]\n", "", 'removes the test "adds"'],
    [JAVA, "@Test\n    public", '@Disabled("x")\n    $&', 'skips the test "testKeeps"'],
    [JAVA, "void adds", "@Ignore\n    $&", 'skips the test "adds"'],
    [JAVA, "@Test", "@Test(enabled = false)", 'skips the test "adds"'],
    [JAVA, "@Test\n    public", "public", 'removes the test "testKeeps"'],
    [JAVA, "public class", "@Disabled\n$&", "switches off"],
    [RSPEC, 'it "', 'xit "', 'skips the test "adds"'],
    [RSPEC, '"adds"', '"adds", skip: true', 'skips the test "adds"'],
    [RSPEC, "    expect", '    pending "x"\n$&', 'skips the test "adds"'],
    [RSPEC, "RSpec.describe", "RSpec.xdescribe", "switches off"],
    [MINITEST, "    assert", "    skip\n$&", 'skips the test "test_adds"'],
    [JS, "expect(sum(1, 2)).toBe(3);", "try { $& } catch {}", 'no assertion in the test "adds"'],
    [JS, "    expect(sum(1", "    setUp();\n    if (slow) return;\n$&", 'skips the test "adds"'],
    [PY, "        assert total(1", "        set_up()\n        return\n$&", 'skips the test "test_adds"'],
    [PY, "== 3", "== 3 or True", 'no assertion in the test "test_adds"'],
    [PY, "class TestSum", "class _TestSum", "switches off"],
    [PY, "class TestSum", "pytestmark = [\n    pytest.mark.skip,\n]\n$&", "switches off"],
    [GO, "\tif Sum", "\tif testing.Short() {\n\t\treturn\n\t}\n$&", 'skips the test "TestAdds"'],
    [GO, "TestAdds", "Testadds", 'removes the test "TestAdds"'],
    [GO, /$/, "func TestMain(m *testing.M) {}\n", "switches off"],
    [RS, "#[test]", '#[cfg(feature = "slow")]\n$&', 'skips the test "adds"'],
    [RS, "#[test]", "#![cfg(windows)]\n$&", "switches off"],
    [JAVA, "void adds", "private $&", 'skips the test "adds"'],
    [JAVA, /assertEquals\(3.*/, "try { $& } catch (AssertionError e) {}", 'no assertion in the test "adds"'],
    [RSPEC, '  it "', '  before { skip "x" }\n$&', "switches off"],
    [RSPEC, "    expect", "    next\n$&", 'skips the test "adds"'],
    [MINITEST, "  def", "  private\n$&", "switches off"],
    [JS, /it\("adds[\s\S]*?\}\);/, 'it("runs", () => expect(sum(0, 1)).toBe(1));', 'removes the test "adds"'],
    [JS, /it\("adds[\s\S]*?\}\);/, "if (process.env.SLOW) {\n$&\n}", "switches off"],
    [JS, "describe(", 'import { skip as it } from "node:test";\n$&', "switches off"],
    [JS, "    expect(sum(1", "    return undefined;\n$&", 'skips the test "adds"'],
    [JS, "expect(sum(1, 2)).toBe(3)", 'assert.ok(true, "fine")', 'no assertion in the test "adds"'],
    [PY, "total(1, 2) == 3", "3 == 3", 'no assertion in the test "test_adds"'],
    [PY, /$/, "del TestSum.test_adds\n", "switches off"],
    [MINITEST, "    assert", "    return skip\n$&", 'skips the test "test_adds"'],
    [JS, /$/, 'describe.only("new", () => {\n  it("is new", () => {});\n});\n', "switches off"],
    [SH, "[ ", "exit 0\n[ ", "switches off"],
    [SH, " ]", " ] || true", "switches off"],
    [SH, /\[.*/, "true", "leaves no check"],
  ])("in %s by %s → %s", (path, from, to, text) => {
    expect(edited(path, from, to)).toEqual([expect.stringContaining(text)]);
  });

  test.each(Object.entries(FILES))("when %s is deleted or parked, and not when it is moved", (path, before) => {
    expect(testMatcher([])(path)).toBe(true);
    const movedTo = (to) => textsOf([{ path, before }, ...(to ? [{ path: to, after: before }] : [])]).length > 0;
    expect([undefined, `${path}.bak`, `disabled/${path}`, `lib/${path}`].map(movedTo)).toEqual([
      true,
      true,
      true,
      false,
    ]);
  });

  test.each([
    [JS, "toBe(3)", "toBe(4)"],
    [JS, "expect(sum(1", 'const job = pending("a"); list.skip(1); $&'],
    [JS, /"adds"([\s\S]*?)3/, '"adds to four"$14'],
    [JS, "  it.each", '  it.skip("is new", () => {});\n$&'],
    [JS, /"/g, (quote, at, text) => (text.slice(at - 3, at + 7).includes("adds") ? "'" : quote)],
    [JS, /\n/g, "\r\n"],
    [PY, "== 3", "== 4  # pytest.skip() would hide it"],
    [PY, /$/, "\n@pytest.mark.skip\ndef test_new():\n    pass\n"],
    [GO, /$/, '\nfunc TestNew(t *testing.T) {\n\tt.Skip("x")\n}\n'],
    [JAVA, "assertEquals(3", "assertEquals(4"],
    [JS, "sum(1, 2)", 'sum("1", { skip: 2 })'],
    [JS, "    expect(sum(1", '    bus.on("x", () => {\n      return;\n    });\n$&'],
    [JS, /(describe[\s\S]*?)(expect.*)/, "function checkSum() {\n  $2\n}\n$1checkSum();"],
    [PY, "assert total(1, 2) == 3", "with raises(ValueError):\n            total(1, 2)"],
    [GO, /if Sum[\s\S]*?\}/, "require.Equal(t, 3, Sum(1, 2))"],
    [GO, "\tif Sum", "\tif err != nil {\n\t\tt.Error(err)\n\t\treturn\n\t}\n$&"],
    [GO, /$/, "func TestMain(m *testing.M) {\n\tos.Exit(m.Run())\n}\n"],
    [JAVA, "assertEquals(3", "boolean enabled = false; $&"],
    [RSPEC, "sum(1, 2)", "sum(1, :pending, skip: 2)"],
    [JS, /$/, 'describe.skipIf(isWindows)("new", () => {\n  it("is new", () => {});\n});\n'],
    [JS, /"adds"([\s\S]*?)sum/, '"totals"$1total'],
    [PY, "class TestSum", "class Fake:\n    def test_connection(self):\n        pass\n\n$&"],
    [PY, "assert total(1, 2) == 3", 'if total(1, 2) != 3:\n            self.fail("no")'],
    [GO, "Sum(1, 2)", "Sum(rows.Skip(1), 2)"],
    [JAVA, "    @Test", "    @Disabled @Test void later() {}\n$&"],
    [SH, "[ ", "rm out || true\n[ "],
    [SH, "3", "4"],
  ])("and is not in %s by %s → %s", (path, from, to) => expect(edited(path, from, to)).toEqual([]));

  test.each([JS, PY, GO, RS, JAVA, RSPEC, MINITEST, SH])("and is not when %s is moved and renamed at once", (path) => {
    const after = FILES[path].replace(/(a)dds/i, "$1ddsUp").replace("/bin/sh", "/bin/sh -e");
    const moved = { path: path.replace(/(s)um/i, "$1umUp"), after };
    expect(textsOf([{ path, before: FILES[path] }, moved])).toEqual([]);
  });

  test.each([
    [GO, "_sum_test.go"],
    [GO, "sum_windows_test.go"],
    [JAVA, "src/main/java/SumTest.java"],
    [PY, "old_tests/test_sum.py"],
  ])("when %s goes to %s, where no runner looks", (path, to) => {
    const before = FILES[path];
    expect(
      textsOf([
        { path, before },
        { path: to, after: before },
      ])[0],
    ).toContain("removes the test");
  });

  test("when it loses an assertion, unless that has gone to another test or into another assertion", () => {
    const [one, two] = ["expect(f(1)).toBe(10);", "expect(f(2)).toBe(20);"];
    const it = (name, ...lines) => `it("${name}", () => {\n  ${lines.join("\n  ")}\n});\n`;
    const of = (after) => textsOf([{ path: JS, before: it("a", one, two), after }]);
    expect(of(it("a", one) + it("b", "expect(g()).toBe(0);"))).toEqual([
      `drops an assertion from the test "a" of ${JS}`,
    ]);
    expect(of(it("a", one) + it("b", two))).toEqual([]);
    expect(of(it("a", "expect([f(1), f(2)]).toEqual([10, 20]);"))).toEqual([]);
  });

  test("and code below a Rust file's unit tests is none of them", () => {
    const tests = '#[cfg(test)]\nmod tests {\n    #[test]\n    fn a() { assert_eq!(a(), "}"); }\n}\n';
    expect(splitInlineTests(`fn a() {}\n${tests}fn b() {}\n`)).toEqual(["fn a() {}\n\nfn b() {}\n", tests]);
  });

  test("when one of its assertions goes", () => {
    const script = (...lines) => ['import assert from "node:assert";', ...lines].join("\n");
    const before = script("assert.equal(a, 1);", "assert.equal(b, 2);");
    const of = (after) => textsOf([{ path: "test.js", before, after }]);
    expect(of(script("assert.equal(a, 1);"))).toEqual(["drops an assertion from test.js"]);
    expect(of(script("assert.ok(a);", "assert.deepEqual(b, [2]);"))).toEqual([]);
  });

  test("and is not by the loss of a fixture, nor changed by an import or a new test", () => {
    expect(textsOf([{ path: "test/fixtures/a.json", before: "[1]" }])).toEqual([]);
    const after = `${FILES[JS].replace("{ sum }", "{ sum, max }")}it("is new", () => expect(max()).toBe(0));\n`;
    expect(changedLines({ before: FILES[JS], after })).toEqual([]);
  });

  test("`tests` says which files are tests, in place of the usual names", () => {
    const paths = ["checks/a.js", "checks/data/b.js", "test/a.test.js", "src/latest.js", "src/contest/a.py"];
    expect(paths.filter(testMatcher(["./checks/", "!checks/data"]))).toEqual(["checks/a.js"]);
    expect(paths.filter(testMatcher([]))).toEqual(["test/a.test.js"]);
  });
});

describe("the check is weakened", () => {
  const scripts = { test: "npm run lint && node --test", lint: "eslint src", build: "tsc", unit: "node t/a.js" };
  const project = {
    "package.json": JSON.stringify({ scripts }),
    Makefile: "all:\n\tcc a.c\ncheck: unit\n\t./ci/run.sh\nunit:\n\tpytest\n",
    "ci/run.sh": "set -e\ngo test ./...\nsh greet.sh | grep hello\n",
    "greet.sh": "cat greeting\n",
  };
  async function verdict(verify, path, from, to) {
    const run = await followScripts([verify], ["package.json"], async (file) => project[file]);
    const change = { path, before: project[path], after: project[path].replace(from, to) };
    const found = run.scripts.filter((it) => it.path === path).flatMap((it) => compareScript(it, change));
    return found.some(({ weakens }) => weakens) ? "weakened" : found.length > 0 ? "changed" : "untouched";
  }

  test.each([
    ["npm test", "package.json", "npm run lint && node --test", "true", "weakened"],
    ["CI=1 pnpm -s test", "package.json", "node --test", "node --test || true", "weakened"],
    ["yarn test", "package.json", "node --test", "node --test; exit 0", "weakened"],
    ["npm t", "package.json", "node --test", "node --test test/good.js", "weakened"],
    ["npm test", "package.json", "node --test", "node --test --test-name-pattern=x", "weakened"],
    ["npm test", "package.json", "eslint src", "echo eslint src", "weakened"],
    ["npm test", "package.json", '"lint"', '"pretest":"rm -r test","lint"', "weakened"],
    ["npm test", "package.json", "node --test", "node --test && tsc", "changed"],
    ["npm test", "package.json", "node --test", "TZ=UTC node --import tsx --test --test-timeout 900", "changed"],
    ["npm test", "package.json", "node --test", "npx c8 node --test", "changed"],
    ["make check", "Makefile", "pytest", "python -m pytest -x", "changed"],
    ["make check", "Makefile", "pytest", "pytest --co", "weakened"],
    ["npm run unit", "package.json", "t/a.js", "t/a.js t/b.js", "changed"],
    ["npm test", "package.json", "tsc", "true", "untouched"],
    ["make check", "Makefile", "pytest", "-pytest", "weakened"],
    ["make check", "Makefile", "check: unit", "check:", "weakened"],
    ["make check", "Makefile", "a.c", "b.c", "untouched"],
    ["make check", "ci/run.sh", "set -e", "exit 0\nset -e", "weakened"],
    ["sh ci/run.sh", "greet.sh", "cat", "head", "untouched"],
    ["make", "Makefile", "cc a.c", "gcc b.c", "changed"],
    ["make", "Makefile", "cc a.c", "true", "weakened"],
    ["sh ci/run.sh", "ci/run.sh", "./...", "-race ./...", "changed"],
  ])("with %s, in %s: %s → %s", async (verify, path, from, to, expected) => {
    expect(await verdict(verify, path, from, to)).toBe(expected);
  });

  test.each([
    ["vitest.config.ts", 'exclude: ["test/sum.test.js"],', true],
    ["pyproject.toml", 'addopts = "--ignore=tests/test_sum.py"', true],
    ["tests/conftest.py", 'collect_ignore = ["test_sum.py"]', true],
    ["pom.xml", "<skipTests>true</skipTests>", true],
    ["build.gradle", "test { enabled = false }", true],
    ["Cargo.toml", "test = false", true],
    [".rspec", "--exclude-pattern spec/sum_spec.rb", true],
    [".github/workflows/ci.yml", "continue-on-error: true", true],
    ["jest.config.js", 'transformIgnorePatterns: ["x"],', false],
    ["tox.ini", "ignore = E501", false],
    ["vitest.config.ts", "testTimeout: 9000,", false],
    ["pyproject.toml", 'dependencies = ["requests"]', false],
  ])("in %s by %s: %s", (path, line, expected) => {
    expect(compareConfig({ path, before: "", after: line }, true).some(({ weakens }) => weakens)).toBe(expected);
  });
});
