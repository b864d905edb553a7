import { expect, test } from "vitest";
import { faultOf } from "../../src/engine/workstream/check-resolution.js";

/** Each version is its lines with `/` between them. */
const fault = (versions, path = "file") =>
  faultOf({ path, ...Object.fromEntries(Object.entries(versions).map(([name, text]) => [name, text.split("/")])) });

const HEADINGS = {
  base: "Title/=======/Usage/=======/x",
  ours: "Title/=======/Usage/=======/one",
  theirs: "Title/=======/Usage/=======/two",
  marked: "Title/=======/Usage/=======/<<<<<<< a/one/=======/two/>>>>>>> b",
};
const FAR = {
  base: "x/gap/call(old, 1)/gap/dead code",
  ours: "one/gap/call(new, 1)/gap/dead code",
  theirs: "two/gap/call(old, 1)/gap",
  marked: "<<<<<<< a/one/=======/two/>>>>>>> b/gap/call(new, 1)/gap",
};
const INDENTS = {
  base: "x/if a:/  b()/c()",
  ours: "one/if a:/  b()/  c()",
  theirs: "two/if a:/  b()/c()",
  marked: "<<<<<<< a/one/=======/two/>>>>>>> b/if a:/  b()/  c()",
};
const LONG = {
  base: "x/p/q/r/s",
  ours: "one/p/q/r/s",
  theirs: "two/p/q/r/s",
  marked: "<<<<<<< a/one/=======/two/>>>>>>> b/p/q/r/s",
};
const APPENDS = { base: "x", ours: "x/one", theirs: "x/two", marked: "x/<<<<<<< a/one/=======/two/>>>>>>> b" };

test.each([
  [HEADINGS, HEADINGS.marked, "left conflict markers"],
  [HEADINGS, "Title/=======/Usage/=======/one/=======/two", "left conflict markers"],
  [HEADINGS, "<<<<<<< HEAD/one/two", "left conflict markers"],
  [FAR, FAR.theirs, 'dropped 1 line of file that had no conflict, such as "call(new, 1)"'],
  [FAR, FAR.ours, 'put back 1 line of file whose removal had no conflict, such as "dead code"'],
  [APPENDS, "x/# <<<<<<< a/one/# =======/two/# >>>>>>> b", "left conflict markers"],
  [INDENTS, INDENTS.theirs, "took one side's whole file"],
  [LONG, "one/two/# the rest is unchanged", "dropped 4 lines"],
  [APPENDS, APPENDS.ours, "dropped all that this workstream adds"],
  [APPENDS, APPENDS.theirs, "dropped all that the target added"],
])("a wrong answer is refused (%#)", (file, answer, reason) => {
  expect(fault({ ...file, answer })).toContain(reason);
});

test.each([
  [HEADINGS, "Title/=======/Usage/=======/one/two"],
  [HEADINGS, "Title/=======/Usage/=======/one/A long heading/==============/two"],
  [FAR, "one/gap/call(new, 1)/gap"],
  [FAR, "one two/gap/  call(new, 1, two)/gap"],
  [APPENDS, "x/one and two"],
  [INDENTS, INDENTS.ours],
  [LONG, "one/two/q/r/s"],
])("a fair answer is taken (%#)", (file, answer) => {
  expect(fault({ ...file, answer })).toBeUndefined();
});

test("a lock file may be made anew", () => {
  expect(fault({ ...FAR, answer: FAR.theirs }, "sub/package-lock.json")).toBeUndefined();
});
