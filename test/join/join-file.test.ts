import { describe, expect, test } from "vitest";
import { joinFile } from "../../src/join/join-file.js";

const join = (path, base, ours, theirs) =>
  joinFile(
    path,
    base === undefined ? undefined : Buffer.from(base),
    Buffer.from(ours),
    Buffer.from(theirs),
  )?.bytes.toString();

/** In `file`, `@` marks the point at which both sides add. */
const at = (file, ...texts) => ["", ...texts].map((text) => file.replace("@", () => text));
const fn = (name, body = "run();") => `\nfunction ${name}() {\n  ${body}\n  return true;\n}\n`;

describe("both sides add at one point, and each block stays whole", () => {
  test.each([
    ["functions that end alike", "a.js", `${fn("old")}@`, fn("a"), fn("b")],
    ["functions between others", "a.js", `${fn("old")}@${fn("last")}`, fn("a"), fn("b")],
    [
      "functions with doc comments",
      "a.js",
      "/**\n * Old.\n */\nf();\n\n@/**\n * Last.\n */\ng();\n",
      "/**\n * A.\n */\nfunction a() {}\n\n",
      "/**\n * B.\n */\nfunction b() {}\n\n",
    ],
    [
      "methods",
      "a.ts",
      "class A {\n  old() {\n    go();\n  }\n@}\n",
      "\n  a() {\n    go();\n  }\n",
      "\n  b() {\n    go();\n  }\n",
    ],
    [
      "tests with one attribute",
      "a.rs",
      "#[test]\nfn old() {\n}\n@",
      "\n#[test]\nfn a() {\n    go();\n}\n",
      "\n#[test]\nfn b() {\n    go();\n}\n",
    ],
    [
      "Python functions",
      "a.py",
      "def old():\n    return None\n@",
      "\n\ndef a():\n    x()\n    return None\n",
      "\n\ndef b():\n    y()\n    return None\n",
    ],
    [
      "Ruby methods",
      "a.rb",
      "class A\n  def old\n  end\n@end\n",
      "\n  def a\n    1\n  end\n",
      "\n  def b\n    1\n  end\n",
    ],
    [
      "records that start and end alike",
      "a.js",
      "const routes = [\n  {\n    path: 0,\n    auth: true,\n  },\n@];\n",
      "  {\n    path: 1,\n    auth: true,\n  },\n",
      "  {\n    path: 2,\n    auth: true,\n  },\n",
    ],
    ["statements that end alike", "a.js", "start();\n@end();\n", "a();\nflush();\n", "b();\nflush();\n"],
    [
      "checks that are alike",
      "a.go",
      "func f() {\n@}\n",
      "\terr = a()\n\tif err != nil {\n\t\treturn err\n\t}\n",
      "\tb, err := b()\n\tif err != nil {\n\t\treturn err\n\t}\n",
    ],
    ["constants of one type", "a.c", "int x;\n@", "const char *a;\n", "const char *b;\n"],
    [
      "cases",
      "a.js",
      "switch (x) {\n@  default:\n}\n",
      "  case 1:\n    a();\n    break;\n",
      "  case 2:\n    b();\n    break;\n",
    ],
    ["statements of SQL", "a.sql", "SELECT 1;\n@", "INSERT INTO t\nVALUES (1);\n", "INSERT INTO t\nVALUES (2);\n"],
    [
      "elements",
      "pom.xml",
      "<all>\n  <d>\n    <id>0</id>\n  </d>\n@</all>\n",
      "  <d>\n    <id>1</id>\n  </d>\n",
      "  <d>\n    <id>2</id>\n  </d>\n",
    ],
    [
      "comments that quote one import",
      "a.ts",
      "x();\n@",
      "/**\nA.\nimport x from 'x';\n*/\na();\n",
      "/**\nB.\nimport x from 'x';\n*/\nb();\n",
    ],
    ["tags that are not indented", "a.html", "<ul>\n@</ul>\n", "<li>\na\n</li>\n", "<li>\nb\n</li>\n"],
    ["decorators", "a.py", "x = 1\n@def f():\n    pass\n", "@cache\n", "@retry\n"],
    [
      "sections that end alike",
      "a.md",
      "# T\n\n## Old\n\nSee the docs.\n@",
      "\n## A\n\n```sh\n# run\na\n```\n\nSee the docs.\n",
      "\n## B\n\n```sh\n# run\nb\n```\n\nSee the docs.\n",
    ],
    ["overloads", "A.java", "class A {\n@}\n", "  A(int a) {\n  }\n", "  A(String a) {\n  }\n"],
    ["fields that start at 0", "A.java", "class A {\n@}\n", "  int a = 0;\n", "  int b = 0;\n"],
    ["lifetimes", "a.rs", "fn x() {}\n@", "fn a<'a>(s: &'a str) {}\n", "fn b<'a>(s: &'a str) {}\n"],
    ["arms", "a.rs", "match x {\n  X => 1,\n@}\n", "  A => {\n    a();\n  }\n", "  B => {\n    b();\n  }\n"],
    [
      "functions that each shadow a name",
      "a.rs",
      "fn x() {}\n@",
      ...["a", "b"].map((name) => `fn ${name}() {\n  let v = 1;\n  let v = 2;\n}\n`),
    ],
    ["patterns of the shell", "a.sh", "case $1 in\n@esac\n", "  a) go ;;\n", "  b) go ;;\n"],
    ["branches of the preprocessor", "a.c", "int x;\n@", "#if A\nint a;\n#endif\n", "#if B\nint b;\n#endif\n"],
    ["rules that share a selector", "a.css", "p {}\n@", "\nh1,\na:hover {\n}\n", "\nh1,\na:focus {\n}\n"],
    ["media queries", "a.css", "p {}\n@", ".a {}\n@media print {\n}\n", ".b {}\n@media screen {\n}\n"],
    ["options with one value", "a.js", "run([\n@]);\n", '  "--a",\n  "on",\n', '  "--b",\n  "on",\n'],
    ["one option twice", "a.json", '["x"@]', ', "-e", "a"', ', "-e", "b"'],
    ["lists that share an entry", "a.md", "Text\n@", "\nA:\n- Fast\n", "\nB:\n- Fast\n"],
    ["YAML documents", "a.yml", "kind: X\n@", "---\nkind: Y\nname: a\n", "---\nkind: Y\nname: b\n"],
    ["rows", "a.md", "| a |\n| - |\n@\nText\n", "| 1 |\n", "| 2 |\n"],
    ["lines of an empty file", "list", "@", "a\n", "b\n"],
    ["lines with CRLF", "a.js", "one\r\n@two\r\n", "a\r\n", "b\r\n"],
    ["YAML keys", "a.yml", "jobs:\n  # old\n  old:\n    on: x\n@", "  a:\n    on: x\n", "  b:\n    on: x\n"],
    [
      "YAML entries",
      "a.yml",
      "steps:\n  - name: old\n    run: x\n@",
      "  - name: a\n    run: x\n",
      "  - name: b\n    run: x\n",
    ],
    ["TOML keys", "a.toml", '[deps]\nold = "1" # why\n@\n[other]\n', 'a = "1"\n', 'b = "1"\n'],
    [
      "TOML lists of tables",
      "a.toml",
      "x = 1\n@",
      '\n[[bin]]\nname = "a"\ntest = false\n',
      '\n[[bin]]\nname = "b"\ntest = false\n',
    ],
  ])("%s", (_, path, file, ours, theirs) => {
    const [base, a, b, both] = at(file, ours, theirs, ours + theirs);
    expect(join(path, base, a, b)).toBe(both);
  });
});

describe("what both add alike stands once, and each block keeps its meaning", () => {
  test.each([
    [
      "an import",
      "a.py",
      "@\nx = 1\n",
      "import a\nimport os\n",
      "import b\nimport os\n",
      "import a\nimport b\nimport os\n",
    ],
    ["a helper", "a.js", `${fn("old")}@`, fn("a") + fn("help"), fn("b") + fn("help"), fn("a") + fn("b") + fn("help")],
    [
      "a field",
      "A.java",
      "class A {\n@}\n",
      "  Db db;\n\n  A a;\n",
      "  Db db;\n  B b;\n",
      "  Db db;\n  B b;\n\n  A a;\n",
    ],
    ["all of one side", "a.js", "x();\n@", "a();\n", "a();\nb();\n", "a();\nb();\n"],
    ["a first line", "list", "x\n@", "same\na\n", "same\nb\n", "same\na\nb\n"],
    ["an ignored path", ".gitignore", "x\n@", "a\ndist\n", "b\ndist\n", "a\nb\ndist\n"],
    [
      "a changelog's heading",
      "a.md",
      "# Log\n\n@## 1.0\n\n- Old\n",
      "## Next\n\n### Added\n\n- A\n\n",
      "## Next\n\n### Added\n\n- B\n\n",
      "## Next\n\n### Added\n\n- A\n- B\n\n",
    ],
    ["a table", "a.toml", "x = 1\n@", "\n[deps]\na = 1\n", "\n[deps]\nb = 1\n", "\n[deps]\na = 1\nb = 1\n"],
    ["a YAML key", "a.yml", "x: 1\n@", "env:\n  A: 1\n", "env:\n  B: 1\n", "env:\n  A: 1\n  B: 1\n"],
    [
      "a line that goes on with the function",
      "a.py",
      "def f():\n    x()\n@",
      "\ndef g():\n    y()\n",
      "    z()\n",
      "    z()\n\ndef g():\n    y()\n",
    ],
    ["an entry of the section", "a.md", "## Old\n\n- x\n@", "\n## New\n\n- y\n", "- z\n", "- z\n\n## New\n\n- y\n"],
    ["a key of the table", "a.toml", "[old]\nx = 1\n@", "\n[new]\ny = 1\n", "z = 1\n", "z = 1\n\n[new]\ny = 1\n"],
    [
      "a decorator of the next function",
      "a.py",
      "x = 1\n@def f():\n    pass\n",
      "@cache\n",
      "def g():\n    pass\n",
      "def g():\n    pass\n@cache\n",
    ],
    ["an entry that is level with its YAML key", "a.yml", "s:\n- a\n@", "n: 1\n", "- b\n", "- b\nn: 1\n"],
    ["sorted imports", "a.rs", "use a;\n@use z;\n", "use m;\n", "use c;\n", "use c;\nuse m;\n"],
    ["no last line end", "list", "x@", "\na", "\nb", "\na\nb"],
    ["no last comma", "a.js", "f([\n  x@\n]);\n", ",\n  a", ",\n  b", ",\n  a,\n  b"],
    ["no last comma, and comments", "a.js", "f([\n  x@\n]);\n", ",\n  a // A", ",\n  b // B", ",\n  a, // A\n  b // B"],
    [
      "no last comma after a record",
      "a.js",
      "f([\n  {\n    x\n  }@\n]);\n",
      ",\n  {\n    a\n  }",
      ",\n  {\n    b\n  }",
      ",\n  {\n    a\n  },\n  {\n    b\n  }",
    ],
    ["the first key of an object", "a.js", "x = {@};\n", "\n  a: 1\n", "\n  b: 1\n", "\n  a: 1,\n  b: 1\n"],
    ["the end of a chain", "a.js", "app\r\n  .x()@;\r\n", "\r\n  .a()", "\r\n  .b()", "\r\n  .a()\r\n  .b()"],
    ["the end of an enum", "A.java", "enum A {\n  X@;\n}\n", ",\n  A", ",\n  B", ",\n  A,\n  B"],
    ["a continued line", "Makefile", "SRC = x.c@\n", " \\\n\ta.c", " \\\n\tb.c", " \\\n\ta.c \\\n\tb.c"],
    ["imported names", "a.ts", 'import { a@ } from "x";\n', ", z", ", m", ", m, z"],
    ["imported names of Python", "a.py", "from x import z@\n", ", b", ", a", ", b, a"],
    ["a row of the table", "a.md", "| x |\n@", "\nText\n", "| a |\n", "| a |\n\nText\n"],
    ["a list that was empty", "a.toml", "deps = [@]\n", '\n  "a>=1",\n', '\n  "b>=1",\n', '\n  "a>=1",\n  "b>=1",\n'],
    ["a list on one line", "a.toml", 'members = ["x"@] # all\n', ', "a"', ', "b"', ', "a", "b"'],
  ])("%s", (_, path, file, ours, theirs, joined) => {
    const [base, a, b, both] = at(file, ours, theirs, joined);
    expect(join(path, base, a, b)).toBe(both);
  });
});

test.each([
  ["neighbouring lines", "a.js", "a = 1\nb = 1\n", "a = 2\nb = 1\n", "a = 1\nb = 2\n", "a = 2\nb = 2\n"],
  ["a change beside an addition", "a.js", "a = 1\n", "a = 2\n", "a = 1\nb = 1\n", "a = 2\nb = 1\n"],
  ["a removal beside an addition", "a.js", "a();\nb();\n", "a();\n", "a();\nb();\nc();\n", "a();\nc();\n"],
  [
    "a line in a function, and a function after it",
    "a.js",
    "f() {\n  x;\n}\n",
    "f() {\n  x;\n}\ng() {\n  x;\n}\n",
    "f() {\n  x;\n  y;\n}\n",
    "f() {\n  x;\n  y;\n}\ng() {\n  x;\n}\n",
  ],
  [
    "one import at two points",
    "a.py",
    "import m\nx()\n",
    "import a\nimport m\nx()\ny()\n",
    "import m\nimport a\nx()\nz()\n",
    "import a\nimport m\nx()\ny()\nz()\n",
  ],
  [
    "one import of Go at two points",
    "a.go",
    '(\n\t"m"\n)\n',
    '(\n\t"a"\n\t"m"\n\t"y"\n)\n',
    '(\n\t"m"\n\t"a"\n)\n',
    '(\n\t"a"\n\t"m"\n\t"y"\n)\n',
  ],
  [
    "a row in the place of one that is gone",
    "a.md",
    "| x |\n| a |\n",
    "| x |\n",
    "| x |\n| a |\n| b |\n",
    "| x |\n| b |\n",
  ],
  ["one change, and more", "a.js", "old();\n", "now();\n", "now();\nmore();\n", "now();\nmore();\n"],
  [
    "a requirement that becomes a block",
    "go.mod",
    "require m v1.0.0\n",
    "require (\n\ta v1.0.0\n\tm v1.0.0\n)\n",
    "require (\n\tm v1.0.0\n\tz v1.0.0\n)\n",
    "require (\n\ta v1.0.0\n\tm v1.0.0\n\tz v1.0.0\n)\n",
  ],
  [
    "a new index",
    "index.js",
    undefined,
    'export * from "./a";\n',
    'export * from "./b";\n',
    'export * from "./a";\nexport * from "./b";\n',
  ],
])("%s", (_, path, base, ours, theirs, joined) => expect(join(path, base, ours, theirs)).toBe(joined));

describe("JSON is joined by key, in its own formatting", () => {
  test.each([
    ["the last key", '{\n\t"z": 1.0,\n\t"x": [1,2]@\n}', ',\n\t"b": 1', ',\n\t"a": "é"', ',\n\t"b": 1,\n\t"a": "é"'],
    [
      "sorted keys",
      '{\r\n  "dependencies": {\r\n    "a": "1"@\r\n  }\r\n}\r\n',
      ',\r\n    "z": "1"',
      ',\r\n    "m": "1"',
      ',\r\n    "m": "1",\r\n    "z": "1"',
    ],
    [
      "an object that was empty",
      '{\n  "o": {@}\n}\n',
      '\n    "a": 1\n  ',
      '\n    "b": 1\n  ',
      '\n    "a": 1,\n    "b": 1\n  ',
    ],
    [
      "a new object",
      '{\n  "x": 1@\n}\n',
      ',\n  "o": { "a": 1 }',
      ',\n  "o": { "b": 1 }',
      ',\n  "o": { "a": 1, "b": 1 }',
    ],
    ["one line", '{"x":[0@]}', ",1,3", ",2,3", ",1,2,3"],
    [
      "comments and last commas",
      '// top\n{\n  "x": 1, // why\n@}\n',
      '  // A\n  "a": 1,\n',
      '  "b": 1, // B\n',
      '  // A\n  "a": 1,\n  "b": 1, // B\n',
    ],
    [
      "a byte order mark, and a long number",
      '\ufeff{ "n": 12345678901234567890@ }',
      ', "a": 1',
      ', "b": 1',
      ', "a": 1, "b": 1',
    ],
    [
      "a key that every object has",
      '{ "x": 1@ }',
      ', "constructor": 1',
      ', "__proto__": 2',
      ', "constructor": 1, "__proto__": 2',
    ],
  ])("%s", (_, file, ours, theirs, joined) => {
    const [base, a, b, both] = at(file, ours, theirs, joined);
    expect(join("a.json", base, a, b)).toBe(both);
  });

  test("changes, removals and one key at two points", () => {
    const versions = ['{"z": 1, "y": 1, "x": 1}', '{"n": 0, "z": 2, "y": 1}', '{"z": 1, "y": 2, "x": 1, "n": 0}'];
    expect(join("a.json", ...versions)).toBe('{"n": 0, "z": 2, "y": 2}');
  });
});

describe("what takes judgement is not joined", () => {
  test.each([
    ["one line changed twice", "a.js", "x = 0@;\n", "1", "2"],
    ["one function with two bodies", "a.js", `${fn("old")}@`, fn("a", "one();"), fn("a", "two();")],
    [
      "one method with two bodies",
      "a.js",
      "class A {\n@}\n",
      "  a() {\n    one();\n  }\n",
      "  a(x) {\n    two();\n  }\n",
    ],
    ["one property with two values", "a.js", "x = {\n@};\n", "  port: 1,\n", "  port: 2,\n"],
    ["two changes to one call", "a.js", "f([x@]);\n", ", a", ", b"],
    ["one element with two texts", "a.xml", "<all>\n@</all>\n", '<s name="a">1</s>\n', '<s name="a">2</s>\n'],
    ["one route with two handlers", "a.js", "x();\n@", 'app.get("/a", one);\n', 'app.get("/a", two);\n'],
    [
      "one name imported from two places",
      "a.ts",
      "@x();\n",
      'import { a } from "one";\n',
      'import { b, a } from "two";\n',
    ],
    ["one number for two members", "a.proto", "message A {\n@}\n", "  string a = 3;\n", "  string b = 3;\n"],
    ["one section in two wordings", "a.md", "# T\n@", "\n## Use\n\nOne way.\n", "\n## Use\n\nAnother way.\n"],
    ["one variable with two values", ".env.example", "A=1\n@", "PORT=1\n", "PORT=2\n"],
    ["one JSON key with two values", "a.json", '{"x": 1@}', ', "a": 1', ', "a": 2'],
    ["one JSON entry with two values", "a.json", '[{"id": 0}@]', ', {"id": 1, "v": 1}', ', {"id": 1, "v": 2}'],
    ["one YAML key with two values", "a.yml", "x: 1\n@", "a: 1\n", '"a": 2\n'],
    ["two changes to one YAML text", "a.yml", "run: |\n  x\n@", "  a\n", "  b\n"],
    ["one TOML key with two values", "a.toml", "[t]\n@", "a = 1\n", "a = 2\n"],
    ["one dependency in two versions", "a.toml", "deps = [\n@]\n", '  "a>=1",\n', '  "a>=2",\n'],
    ["one requirement in two versions", "requirements.txt", "x==1\n@", "a==1\n", "a==2\n"],
    ["JSON that does not parse", "a.json", '{"x": 1@}', ', "a": 1', ', "b": '],
    ["a binary file", "a.bin", "\0\n@", "a\n", "b\n"],
  ])("%s", (_, path, file, ours, theirs) => expect(join(path, ...at(file, ours, theirs))).toBeUndefined());

  test.each([
    ["a change to what the other removed", "a.js", "a();\nb(1);\n", "a();\n", "a();\nb(2);\n"],
    ["a line in a block that was indented", "a.py", "a()\nb()\n", "if x:\n    a()\n    b()\n", "a()\nc()\nb()\n"],
    ["one name at two points", "a.js", "x();\n", "const a = 1;\nx();\ny();\n", "x();\nconst a = 2;\n"],
    [
      "one method at two points",
      "a.py",
      "class A:\n  x = 1\n",
      "class A:\n  def a(): 1\n  x = 1\n",
      "class A:\n  x = 1\n  def a(): 2\n",
    ],
    ["one change, then a removal and a change", "a.js", "a(1);\nb(1);\n", "c();\n", "c();\nd();\n"],
    ["one JSON key at two points", "a.json", '{"x": 1}', '{"a": 1, "x": 1}', '{"x": 1, "a": 2}'],
    ["a JSON key that one removed and one changed", "a.json", '{"x": 1, "y": 1}', '{"y": 1}', '{"x": 2, "y": 1}'],
    ["two new files of one name", "a.js", undefined, fn("a"), fn("b")],
  ])("%s", (_, path, base, ours, theirs) => {
    expect([join(path, base, ours, theirs), join(path, base, theirs, ours)]).toEqual([undefined, undefined]);
  });
});

test("bytes that are not UTF-8 stay as they are", () => {
  const [base, ours, theirs, both] = at("caf\xe9\n@", "\xff\n", "\xfe\n", "\xff\n\xfe\n").map((text) =>
    Buffer.from(text, "latin1"),
  );
  expect(joinFile("list", base, ours, theirs).bytes).toEqual(both);
});
