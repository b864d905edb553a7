import { describe, expect, test } from "vitest";
import { examineMerge } from "../../src/join/examine-merge.js";
import { joinFile } from "../../src/join/join-file.js";

const join = (path, ...versions) => joinFile(path, ...versions.map((text) => Buffer.from(text)));
function outcomeOf(path, base, ours, theirs) {
  const outcomes = [join(path, base, ours, theirs), join(path, base, theirs, ours)].map((joined) =>
    joined ? (joined.hunks.length > 0 ? "shown" : "safe") : "agent",
  );
  return [...new Set(outcomes)].join();
}
/** In `file`, `§` marks the point at which both sides add. */
const at = (file, ...texts) => ["", ...texts].map((text) => file.replace("§", () => text));
const py = (route, name) => `\n\n@app.${route}\ndef ${name}():\n    return 1\n`;

test.each([
  ["a.ts", 'import a from "a";\n§', 'import { b } from "b";\n', 'import {\n  c,\n  d,\n} from "c";\n'],
  ["a.ts", 'export * from "./x";\n§', 'export { a } from "./a";\n', 'export * from "./b";\n'],
  ["a.js", "module.exports = { x§ };\n", ", a", ", b"],
  ["a.js", "exports.x = 1;\n§", "exports.a = () => 1;\n", "exports.b = () => 1;\n"],
  ["a.js", "x();\n§", "\nexport function a() {\n  return 1;\n}\n", "\n/** B. */\nexport class B {}\n"],
  ["a.js", "x = [\n  1,\n§];\n", '  "a",\n', '  { path: "/b", to: b },\n'],
  ["a.js", "x = {\n  x: 1§\n};\n", ",\n  a: 1", ",\n  b: 1"],
  ["a.js", "x();\n§", 'app.get("/a", a);\n', 'app.post("/a", b);\n'],
  [
    "a.js",
    'describe("x", () => {\n§});\n',
    '  it("a", () => {\n    go();\n  });\n',
    "  it('b', () => {\n    go();\n  });\n",
  ],
  ["a.js", "switch (x) {\n§}\n", '  case "a":\n    return 1;\n', '  case "b":\n    return 1;\n'],
  ["a.ts", "enum A {\n  X = 1,\n§}\n", "  A = 2,\n", "  B = 3,\n"],
  ["a.ts", "enum A {\n  X,\n§}\n", "  A,\n", "  B,\n"],
  ["a.ts", "interface A {\n§}\n", "  a: string;\n", "  readonly b?: string;\n"],
  ["a.ts", "class A {\n§}\n", "  async a(x: number): Promise<void> {\n  }\n", "  private b() {\n  }\n"],
  ["a.py", "import x\n§", py('route("/a")', "a"), py('route("/a", methods=["POST"])', "b")],
  ["a.py", "X = 1\n§", "A = 2\n", "B = 3\n"],
  ["a.py", "class A:\n    x = 1\n§", "    a = Text()\n", "\n    def b(self):\n        pass\n"],
  ["a.py", "import x\n§", "import os.path\n", "from a import b\n"],
  ["a.go", 'import (\n\t"x"\n§)\n', '\t"a"\n', '\tb "b"\n'],
  ["a.go", "package x\n§", "\nfunc (a *A) Run() {\n}\n", "\nfunc (b *B) Run() {\n}\n"],
  ["a.go", "type A struct {\n\tX int\n§}\n", "\tA int\n", '\tB string `json:"b"`\n'],
  ["a.rs", "mod x;\n§", "pub mod a;\n", "pub use b::{B, C};\n"],
  ["A.java", "class A {\n§}\n", "  void f(int a) {\n  }\n", "  @Override\n  public void f(String a) {\n  }\n"],
  ["A.cs", "class A\n{\n§}\n", "    public void A1()\n    {\n    }\n", "    public void B1()\n    {\n    }\n"],
  ["a.c", "#include <x.h>\n§", "#include <a.h>\n", "static int b(void)\n{\n}\n"],
  ["a.rb", "class A\n§end\n", "  def a\n  end\n", "  def self.a\n  end\n"],
  ["a.php", "class A {\n§}\n", "  public function a() {\n  }\n", "  public function b() {\n  }\n"],
  ["a.sh", "set -e\n§", "a() {\n  go\n}\n", "function b {\n  go\n}\n"],
  ["a.css", "p {}\n§", ".a {\n  top: 0;\n}\n", ".b {\n  top: 0;\n}\n"],
  ["Makefile", "x:\n\tgo\n§", "\na: x\n\tgo\n", "\nb:\n\tgo\n"],
  [".env.example", "X=1\n§", "A=\n", "B=b\n"],
  [".gitignore", "x\n§", "*.a\n", "/b/\n"],
  ["list", "start\n§", "a\n", "b\n"],
  ["a.yml", "x: 1\n§", "a: 1\n", "b: 1\n"],
  ["a.ini", "[x]\n§", "a = 1\n", "\n[b]\na = 1\n"],
  ["a.md", "# T\n§", "\n## A\n\nText.\n", "\n## B\n\nText.\n"],
  ["CHANGELOG.md", "## Next\n\n- X\n§\n## 1.0\n", "- A\n", "- B\n"],
])("safe by rule: %s, %j, %j and %j", (path, file, ours, theirs) =>
  expect(outcomeOf(path, ...at(file, ours, theirs))).toBe("safe"),
);

test.each([
  ["a.js", "start();\n§", "app.use(a);\n", "app.use(b);\n"],
  ["a.js", "x();\n§", "const A = 3;\n", "const B = 3;\n"],
  ["a.js", "let a = 1;\n§", "a = 2;\n", "const b = a * 2;\n"],
  ["a.py", "from x import a\n§", "a = wrap(a)\n", "b = a()\n"],
  ["a.py", "def a(): 1\n§", "def a(): 2\n", "b = a()\n"],
  ["a.py", "class A:\n    a = 1\n§", "    a = 2\n", "    b = a\n"],
  ["a.rb", "enum status: {\n§}\n", "  a: 3,\n", "  b: 3,\n"],
  ["a.js", "x = [\n§];\n", '  { name: "a", path: "/x" },\n', '  { name: "b", path: "/x" },\n'],
  ["a.ps1", "x\n§", "function Up {\n}\n", "function up {\n}\n"],
  ["a.sh", "A=1\n§", "A=2\n", "B=$A\n"],
  ["a.js", "x = {\n§};\n", "  A: 3,\n", "  B: 0x3,\n"],
  ["a.js", "x = [\n§];\n", '  { path: "/a", to: a },\n', '  { path: "/a", to: b },\n'],
  ["a.js", "f(\n  x,\n§);\n", "  a,\n", "  b,\n"],
  ["a.py", "def f(x):\n§    return x\n", "    x = x * 2\n", "    y = x + 1\n"],
  ["a.py", "def f(\n    x,\n§):\n    pass\n", "    a: int,\n", "    b: int,\n"],
  ["a.py", "x = 1\n§def f():\n    pass\n", "@cache\n", "@retry\n"],
  ["a.py", "import x\n§", py('command("a")', "a"), py("command('a')", "b")],
  ["a.py", "x = [\n§]\n", '    ("a", one),\n', '    ("a", two),\n'],
  ["a.go", "const (\n§)\n", "\tA Kind = 3\n", "\tB Kind = 3\n"],
  ["a.js", "const State = {\n§};\n", "  paid: 3,\n", "  sent: 3,\n"],
  ["a.js", "x = {\n§};\n", "  a,\n", "  a: 2,\n"],
  [".gitignore", "x\n§", "*.log\n", "!a.log\n"],
  ["a.h", "int x;\n§", "#define A 3\n", "#define B 3\n"],
  ["a.js", "f() {\n§}\n", "  return 1;\n", "  const a = 1;\n"],
  ["a.rb", "class A\n§end\n", "  private\n  def a; end\n", "  def b; end\n"],
  ["a.sh", "set -e\n§", "build\n", "clean\n"],
  ["a.sql", "SELECT 1;\n§", "DELETE FROM t;\n", "UPDATE t SET a = 1;\n"],
  ["Dockerfile", "FROM x\n§", "USER a\n", "RUN b\n"],
  ["Dockerfile", "FROM x\nCMD x\n§", "CMD a\n", "CMD b\n"],
  ["CODEOWNERS", "* @x\n§", "/a @a\n", "/a @b\n"],
  ["a.csv", "id,name\n§", "3,a\n", "3,b\n"],
  ["a.md", "| x | 1 |\n§", "| a | 2 |\n", "| a | 3 |\n"],
])("joined and shown: %s, %j, %j and %j", (path, file, ours, theirs) =>
  expect(outcomeOf(path, ...at(file, ours, theirs))).toBe("shown"),
);

describe.each([
  ["a.ts", "enum A {\n§  X = 1,\n§}\n", "  A = 3,\n", "  B = 3,\n", "the value 3"],
  ["a.py", "class A(IntEnum):\n§    X = 1\n§", "    A = 3\n", "    B = 3\n", "the value 3"],
  ["A.java", "enum A {\n§  X(1),\n§}\n", "  A(3),\n", "  B(3),\n", "the value 3"],
  ["a.proto", "message A {\n§  int32 x = 1;\n§}\n", "  string a = 3;\n", "  bool b = 3;\n", "the value 3"],
  ["a.py", "§x = 1\n§", py('route("/a/<id>")', "a"), py("get('/a/<int:n>')", "b"), "GET /a/* of app"],
  [
    "a.py",
    "§x = 1\n§",
    py('route(\n    "/a",\n    methods=["GET", "POST"],\n)', "a"),
    py('post("/a")', "b"),
    "POST /a of app",
  ],
  ["a.js", "§x();\n§", 'app.get("/a", a);\n', "app.get('/a', b);\n", "GET /a of app"],
  [
    "A.java",
    "class A {\n§  int x;\n§}\n",
    ...["a", "b"].map((it) => `  @GetMapping("/a")\n  void ${it}() {}\n`),
    "GET /a",
  ],
  ["a.go", "func f() {\n§\tx()\n§}\n", ...["a", "b"].map((it) => `\thttp.HandleFunc("/a", ${it})\n`), "GET /a of http"],
  ["Dockerfile", "FROM x\n§RUN x\n§", 'CMD ["a"]\n', 'CMD ["b"]\n', "CMD"],
  ["Dockerfile", "FROM x\n§RUN x\n§", "ENV A=1\n", "ENV A 2\n", "A"],
  ["a.sh", "§set -e\n§", "clean-up() {\n  a\n}\n", "function clean-up {\n  b\n}\n", "clean-up"],
  ["a.sh", "§set -e\n§", "up()\n{\n  a\n}\n", "up () { b; }\n", "up"],
  ["a.js", "§x();\n§", "function a() {}\n", "export const a = () => 1;\n", "a"],
  ["a.js", "§x();\n§", "export function a() {}\n", 'export { a } from "./a";\n', "the export a"],
  ["a.js", "§x();\n§", "export const a = 1;\n", 'export * as a from "./a";\n', "the export a"],
  ["a.js", "§x();\n§", "export class A {}\n", "export { B as A };\n", "the export A"],
  ["a.js", "§x();\n§", "export default 1;\n", 'export { default } from "./a";\n', "the export default"],
  ["a.js", "§x();\n§", "exports.a = 1;\n", "module.exports.a = 2;\n", "the export a"],
  ["a.js", "§x();\n§", "export const a = 1;\n", "export function a() {}\n", "a"],
  ["a.js", "§x();\n§", 'import {\n  a,\n  b,\n} from "one";\n', 'import a from "two";\n', "a"],
  ["a.js", "x = {\n§  x: 1,\n§};\n", "  a: 1,\n", "  'a': 2,\n", "a"],
  ["a.py", "§x = 1\n§", "from one import a\n", "from two import b as a\n", "a"],
  ["a.py", "§x = 1\n§", "import json\n", "def json(): 1\n", "json"],
  ["a.go", 'import (\n§\t"x"\n§)\n', '\t"math/rand"\n', '\t"crypto/rand"\n', "rand"],
  ["a.go", 'import (\n§\t"x"\n§)\n', '\t"log"\n', '\tlog "a/zap"\n', "log"],
  ["a.py", "§x = 1\n§", "LIMIT = 1\n", "LIMIT: int = 2\n", "LIMIT"],
  ["a.py", "class A:\n§    x = 1\n§", "    def a(self): 1\n", "    async def a(self, b): 2\n", "a"],
  ["a.rb", "class A\n§  X = 1\n§end\n", "  def a?\n    1\n  end\n", "  def a?(b)\n  end\n", "a?"],
  ["a.go", "§var x int\n§", "func (a *A) Run() {}\n", "func (b A) Run() { b.x() }\n", "A Run"],
  ["a.sql", "§SELECT 1;\n§", "CREATE TABLE a (x int);\n", "CREATE TABLE IF NOT EXISTS a (y int);\n", "TABLE a"],
  ["a.tf", "§x = 1\n§", 'variable "a" {}\n', 'variable "a" {\n}\n', "a"],
  ["Makefile", "§x:\n\tgo\n§", "a:\n\tone\n", "a: x\n\ttwo\n", "a"],
  [".env", "§X=1\n§", "A=1\n", "export A=2\n", "A"],
  ["a.yml", "env:\n§  X: 1\n§", "  A: 1\n", '  "A": 2\n', "A"],
  ["a.toml", "[t]\n§x = 1\n§", "a = 1\n", "a = 2\n", "a"],
  ["requirements.txt", "§x==1\n§", "a==1\n", "a[b]>=2\n", "a"],
])("one name on both sides: %s, %j, %j and %j", (path, file, ours, theirs, name) => {
  const [top, middle, bottom] = file.split("§");
  const version = (first, second) => top + first + middle + second + bottom;
  test("goes to the agent, at one point or two", () => {
    expect(outcomeOf(path, version("", ""), version("", ours), version("", theirs))).toBe("agent");
    const versions = [version(ours, theirs), version("", ""), version(ours, ""), version("", theirs)];
    expect(examineMerge(path, ...versions).twice).toEqual([name]);
  });
});

test.each([
  ["a.py", "def f():\n§    x()\n§", "    a = 1\n", "    a = 2\n"],
  ["a.py", "class A:\n§    x = 1\nclass B:\n§    x = 1\n", "    def a(self): 1\n", "    def a(self): 1\n"],
  [
    "a.py",
    "def f():\n§    x()\n§",
    "    try:\n        a()\n    except A:\n        pass\n",
    "    try:\n        b()\n    except A:\n        pass\n",
  ],
  [
    "a.js",
    "function f() {\n§  x();\n§}\n",
    '  if (a) {\n    cache.get("a", 1);\n  }\n',
    '  if (a) {\n    cache.get("a", 1);\n  }\n',
  ],
  ["a.js", "x = [\n§  1,\n§];\n", "  {\n    a: 1,\n  },\n", "  {\n    a: 2,\n  },\n"],
  ["a.go", "§var x int\n§", "func init() {\n}\nvar _ A = a\n", "func init() {\n}\nvar _ B = b\n"],
  ["A.cs", "§using X;\n§", "using A.Models;\n", "using B.Models;\n"],
  ["Dockerfile", "FROM a\n§FROM b\n§", "CMD a\n", "CMD b\n"],
  ["Makefile", "§x:\n\tgo\n§", ".PHONY: a\nA += 1\n", ".PHONY: b\nA += 2\n"],
  ["a.yml", "all:\n§  - x\n§", "  - run: a\n    if: a\n", "  - run: b\n    if: b\n"],
  ["a.json", "[\n§  {},\n§  {}\n]\n", '  {\n    "a": 1\n  },\n', '  {\n    "a": 2\n  },\n'],
  ["a.md", "§# T\n§", "Note: a\n", "Note: b\n"],
])("no name is defined twice: %s, %j, %j and %j", (path, file, ours, theirs) => {
  const [top, middle, bottom] = file.split("§");
  const version = (first, second) => top + first + middle + second + bottom;
  expect(
    examineMerge(path, version(ours, theirs), version("", ""), version(ours, ""), version("", theirs)).twice,
  ).toEqual([]);
});

test.each([
  ["CHANGELOG.md", "## Unreleased\n\n- X\n", "## Unreleased\n\n## 1.1.0\n\n- X\n", "## 1.1.0"],
  ["CHANGELOG.md", "## Unreleased\n### Added\n- X\n", "## 1.1.0\n### Added\n- X\n", "## 1.1.0"],
  ["CHANGES.rst", "Next\n----\n\nAdded\n~~~~~\n\n- X\n", "1.1.0\n-----\n\nAdded\n~~~~~\n\n- X\n", "1.1.0"],
  ["NEWS", "Unreleased:\n* X\n", "Version 1.1:\n* X\n", "Version 1.1:"],
])("an entry under a release that was cut meanwhile is shown: %s, %j", (path, base, cut, release) => {
  const added = base.replace(/. X\n/, "$&- New\n");
  const { bytes, hunks } = join(path, base, cut, added);
  expect(hunks.join()).toMatch(new RegExp(`^ ${release}\n[^]*\\+- New\n$`));
  expect(examineMerge(path, bytes.toString(), base, cut, added).hunks).toEqual(hunks);
});

test.each([
  [
    "a.ts",
    'import { a } from "x";\n',
    'import {\n  a,\n  b,\n} from "x";\n',
    'import { a, c } from "x";\n',
    'import {\n  a,\n  b,\n  c,\n} from "x";\n',
  ],
  [
    "a.ts",
    'import {\n  a\n} from "x";\n',
    'import {\n  a,\n  b\n} from "x";\n',
    'import {\n  a,\n  c\n} from "x";\n',
    'import {\n  a,\n  b,\n  c\n} from "x";\n',
  ],
  [
    "a.py",
    "from x import (a,\n  b)\n",
    "from x import (a,\n  b, c)\n",
    "from x import (a,\n  b, d)\n",
    "from x import (a,\n  b, c, d)\n",
  ],
  [
    "a.py",
    "from x import a\n",
    "from x import (\n    a,\n    b,\n)\n",
    "from x import a, c\n",
    "from x import (\n    a,\n    b,\n    c,\n)\n",
  ],
  [
    "a.rs",
    "use x::{\n    a, b,\n};\n",
    "use x::{\n    a, b, c,\n};\n",
    "use x::{\n    a, b, d,\n};\n",
    "use x::{\n    a, b, c, d,\n};\n",
  ],
  [
    "a.ts",
    'import { a } from "x";\n',
    'import {\n  a,\n  b, // why\n} from "x";\n',
    'import { a, c } from "x";\n',
    undefined,
  ],
  [
    "a.ts",
    'import {\n  a,\n} from "x";\n',
    'import {\n  a,\n} from "y";\n',
    'import {\n  a,\n  c,\n} from "x";\n',
    undefined,
  ],
])("an import that spans lines is joined as a whole, or not at all: %s, %j, %j", (path, base, ours, theirs, both) => {
  for (const joined of [join(path, base, ours, theirs), join(path, base, theirs, ours)])
    expect(joined && [joined.bytes.toString(), joined.hunks]).toEqual(both && [both, []]);
});

test("a hunk has both sides' lines between those around them", () => {
  const { hunks } = join(
    "a.js",
    "w();\nx();\ny(0);\nz();\n",
    "w();\nx();\ny(1);\nz();\n",
    "w();\nx();\ny(0);\nb();\nz();\n",
  );
  expect(hunks).toEqual([" w();\n x();\n-y(0);\n+y(1);\n+b();\n z();\n"]);
});

test.each([
  [
    "a line for a function that is gone",
    "a.py",
    "x = 1\ndef f():\n    a()\n",
    "x = 1\n",
    "x = 1\ndef f():\n    a()\n    b()\n",
  ],
  [
    "a decorator for a function that is gone",
    "a.py",
    "def f():\n    a()\ng()\n",
    "g()\n",
    "@cache\ndef f():\n    a()\ng()\n",
  ],
  ["a new use of a name that is gone", "a.js", "const old = 1;\n", "const now = 1;\n", "const old = 1;\nuse(old);\n"],
])("%s is shown", (_, ...versions) => expect(outcomeOf(...versions)).toBe("shown"));
