import { describe, expect, test } from "vitest";
import { findProven } from "../../src/checks/drift/proven-tests.js";
import { findTests } from "../../src/checks/drift/spec-status.js";
import { evidenceBlock } from "../../src/report/review.js";

/** `a:adds` has passed in the suite `a`. `!` after it is a failure, and `?` a skip. */
const run = (text) =>
  (text.match(/\S+/g) ?? []).map((word) => {
    const [, suite, name, mark] = /(.*):([^!?]*)(.?)/.exec(word);
    return { suite, name, status: { "": "passed", "!": "failed", "?": "skipped" }[mark] };
  });

describe("a spec's tests", () => {
  test.each([
    ["are new, and fail or do not load without it", "a:old", "a:old b:x!", "a:old b:x c:y", ["x", "y"]],
    ["are not those that pass without it", "", "a:x! a:idle", "a:x a:idle", ["x"]],
    ["are not the old ones that did not compile beside them", "a:old", "", "a:old a:x", ["x"]],
    ["are not those that it moves", "a:old", "", "b:old", []],
    ["are also those that it mends, or has expect more", "a:x? a:y", "a:x? a:y!", "a:x a:y", ["x", "y"]],
  ])("%s", (_, base, alone, work, names) => {
    const proven = findProven({ base: run(base), alone: run(alone), work: run(work) }, []);
    expect(proven.map(({ name }) => name)).toEqual(names);
  });

  test.each([
    ["", "a:x", "a:x b:new b:x!", "passed"],
    ["", "a:x", "b:x", "passed"],
    ["", "a:x", "b:x?", "skipped"],
    ["", "a:x", "a:x! b:x", "failed"],
    ["", "a:x", "a:y", "missing"],
    ["b:x", "b:x a:x", "b:x", "missing"],
    ["b:x", "b:x a:x", "a:x", "passed"],
    ["b:x", "b:x a:x", "c:x d:x", "passed"],
    [":x", ":x :x", ":x", "missing"],
    [":x", ":x :x", ":x :x :x?", "passed"],
    ["", "a:took-1766640000123", "a:took-1766649999999", "passed"],
  ])("brought to %j as %j, are in %j: %s", (base, work, today, status) => {
    const [claim] = findProven({ base: run(base), alone: run(base), work: run(work) }, []);
    expect(findTests([claim], run(today))(claim).status).toBe(status);
  });

  test.each([
    ["cart.empty", "x", ":cart?", "skipped"],
    ["cart.empty", "x", "cart:empty?", "skipped"],
    ["cart", "x", ":test/cart.test.js!", "failed"],
    ["tests.test_cart", "test_x", "pytest:tests.test_cart!", "failed"],
    ["shop/cart", "TestSum/of_two", "shop/cart:TestSum?", "skipped"],
    ["cart", "x", ":cart? basket:x", "passed"],
    ["carts", "x", ":cart? :test/tax.test.js!", "missing"],
  ])("share the fate of what they are in: %s %s, with %j, is %s", (suite, name, today, status) => {
    const claim = { suite, name, file: "test/cart.test.js" };
    expect(findTests([claim], run(today))(claim).status).toBe(status);
  });

  test("are shown as text, beside the requirement that names them", () => {
    const requirements = [{ text: "It works", met: true, evidence: "see test_sum" }];
    const tests = ["test_sum[1]", "works", "<img> @team #1"];
    const evidence = { message: null, attention: [], joined: [], proof: null, tests, requirements };
    const block = evidenceBlock("a", evidence, { chars: 1000 });
    expect(block).toContain("(proved by `test_sum[1]`)");
    expect(block).not.toMatch(/<img|@team|#1/);
  });
});
