import fc from "fast-check";
import { expect, test } from "vitest";
import { joinFile } from "../../src/join/join-file.js";

const OPTIONS = { seed: 19, numRuns: Number(process.env.JOIN_ROUNDS ?? 1000) };
const join = (path, ...versions) => joinFile(path, ...versions.map((text) => Buffer.from(text)))?.bytes.toString();
const textOf = (lines) => lines.map((line) => `${line}\n`).join("");

function isWithin(part, whole) {
  let found = 0;
  for (const line of whole) if (line === part[found]) found++;
  return found === part.length;
}

/** A base, and for each point in it what the two sides add there. */
const insertions = (item) =>
  fc.array(fc.record({ old: item, ours: fc.array(item, { maxLength: 3 }), theirs: fc.array(item, { maxLength: 3 }) }), {
    minLength: 1,
    maxLength: 6,
  });
const sideOf = (points, ...sides) =>
  points.flatMap((point, index) => [...(index > 0 ? [point.old] : []), ...sides.flatMap((side) => point[side])]);

test("a join keeps both sides' lines, in order, and invents none, for any two sets of insertions", () => {
  const line = fc.constantFrom(
    "",
    "a",
    "b",
    "c",
    "d();",
    "  e",
    "  f();",
    "g {",
    "}",
    "# h",
    "- i",
    "@j",
    "k += 1",
    "end",
  );
  let joins = 0;
  fc.assert(
    fc.property(insertions(line), fc.constantFrom("a.js", "a.md", ".gitignore"), (points, path) => {
      const [base, ours, theirs] = [sideOf(points), sideOf(points, "ours"), sideOf(points, "theirs")];
      const joined = join(path, ...[base, ours, theirs].map(textOf))
        ?.split("\n")
        .slice(0, -1);
      if (!joined) return;
      joins++;
      expect([isWithin(ours, joined), isWithin(theirs, joined)]).toEqual([true, true]);
      expect(joined.length).toBeLessThanOrEqual(ours.length + theirs.length - base.length);
    }),
    OPTIONS,
  );
  expect(joins).toBeGreaterThan(OPTIONS.numRuns / 4);
});

const SHAPES = {
  "a.js": [
    (n) => `\nfunction f${n}() {\n  if (x) {\n    go();\n  }\n  return true;\n}`,
    (n) => `\n/**\n * Does it.\n */\nconst c${n} = () => {\n  return true;\n};`,
    (n) => `\nuse(${n});`,
  ],
  "a.py": [(n) => `\n\n@cache\ndef f${n}():\n    go()\n    return None`, (n) => `\n\nclass C${n}:\n    pass`],
  "a.md": [(n) => `\n## S${n}\n\nThe same text.`, (n) => `\n## T${n}\n\n- One\n- Two`],
  "a.txt": [(n) => `line ${n}`],
};

test.each(Object.keys(SHAPES))("whole blocks of %s are always joined, and stay whole", (path) => {
  fc.assert(
    fc.property(insertions(fc.constantFrom(...SHAPES[path])), (shapes) => {
      let count = 0;
      const make = (shape) => shape(++count);
      const points = shapes.map(({ old, ours, theirs }) => ({
        old: make(old),
        ours: ours.map(make),
        theirs: theirs.map(make),
      }));
      const version = (...sides) => textOf(sideOf(points, ...sides));
      expect(join(path, version(), version("ours"), version("theirs"))).toBe(version("ours", "theirs"));
    }),
    { ...OPTIONS, numRuns: OPTIONS.numRuns / 4 },
  );
});

test("JSON gets both sides' keys, written as its own tool would", () => {
  const value = fc.jsonValue({ maxDepth: 2 });
  fc.assert(
    fc.property(insertions(value), fc.constantFrom(0, 2, "\t"), (values, indent) => {
      let count = 0;
      const make = (member) => [`k${++count}`, member];
      const points = values.map(({ old, ours, theirs }) => ({
        old: make(old),
        ours: ours.map(make),
        theirs: theirs.map(make),
      }));
      const version = (...sides) => JSON.stringify({ all: Object.fromEntries(sideOf(points, ...sides)) }, null, indent);
      const joined = join("a.json", version(), version("ours"), version("theirs"));
      expect(JSON.parse(joined)).toEqual(JSON.parse(version("ours", "theirs")));
      expect(joined).toBe(JSON.stringify(JSON.parse(joined), null, indent));
    }),
    { ...OPTIONS, numRuns: OPTIONS.numRuns / 4 },
  );
});
