import { expect, test } from "vitest";
import { visibleText } from "../../src/reconcile/issues/visible-text.js";
import { aimOf } from "../../src/reconcile/requests/aim.js";
import { readCommand } from "../../src/reconcile/requests/commands.js";

const PULL = {
  known: ["cart", "tax", "a b"],
  inPull: ["cart", "tax"],
  hasMerged: true,
  asking: ["cart"],
  unfinished: ["cart"],
};

test.each([
  ["answer Commas.", {}, { ids: ["cart"], text: "Commas." }],
  ["answer cart: Commas.", {}, { ids: ["cart"], text: "Commas." }],
  ["answer `a b` Commas.\nNot tabs.", {}, { ids: ["a b"], text: "Commas.\nNot tabs." }],
  ["answer tax is extra.", { about: "cart" }, { ids: ["cart"], text: "tax is extra." }],
  ["answer carts Commas.", {}, 'Did you mean "cart"?'],
  ["answer Commas.", { asking: ["cart", "tax"] }, "cart, tax are asking"],
  ["answer Commas.", { asking: [] }, "No question is open"],
  ["fix tax is wrong.", {}, { ids: ["tax"], text: "tax is wrong." }],
  ["fix Tax is wrong.", {}, { ids: [], text: "Tax is wrong." }],
  ["fix tax Round it up.", {}, { ids: ["tax"], text: "Round it up." }],
  ["fix tax: round it up.", {}, { ids: ["tax"], text: "round it up." }],
  ["fix tax", {}, { ids: ["tax"], text: "" }],
  ["fix Use commas.", { hasMerged: false }, { ids: ["cart"], text: "Use commas." }],
  ["fix tax is wrong.", { about: "cart" }, { ids: ["cart"], text: "tax is wrong." }],
  ["fix bin is wrong.", { elsewhere: ["bin"] }, "bin is not on this pull request"],
  ["drop tax bin", { elsewhere: ["bin"] }, "bin is not on this pull request"],
  ["retry", {}, { ids: ["cart"], text: "" }],
  ["retry", { unfinished: [] }, { ids: [], text: "" }],
  ["drop --reason Slow.", { inPull: ["tax"] }, { ids: ["tax"], text: "" }],
  ["drop", {}, "Name the workstreams to drop"],
])("/arial %s where %j", (command, candidates, wanted) => {
  const aim = aimOf(readCommand(`/arial ${command}`), { ...PULL, ...candidates });
  expect(aim.value ?? aim.error).toEqual(typeof wanted === "string" ? expect.stringContaining(wanted) : wanted);
});

test.each([
  "<!-- hidden -->",
  "<!-- hidden, and never closed",
  "![hidden](a.png)",
  '[a link](https://example.com "hidden")',
  "[hidden]: # (hidden)",
  "[^1]: hidden, since nothing refers to it",
  '<img alt="hidden" src="x"><a title="hidden" href="hidden"></a>',
  "<div hidden><b>hidden</b></div>",
  "```js hidden\n```",
  [..."hidden"].map((letter) => String.fromCodePoint(0xe0000 + letter.codePointAt(0))).join(""),
  "&#x200b;\u202e",
])("an issue's reader does not see %j, and nor does its agent", (hidden) => {
  const text = visibleText(`Sum it.\n\n${hidden}`);
  expect([text.startsWith("Sum it."), text.match(/hidden|[^\n -~]/g)]).toEqual([true, null]);
});

test("an issue keeps its code, lists and links", () => {
  const text = visibleText(
    "## Do\r\n\r\n3. `<b>` & [this](https://example.com/a)\n4. that\n\n```html\n<!-- shown -->\n```",
  );
  expect(text).toBe("## Do\n\n3. `<b>` & this (https://example.com/a)\n4. that\n\n````\n<!-- shown -->\n````");
});
