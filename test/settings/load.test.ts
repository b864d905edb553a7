import { expect, test } from "vitest";
import { loadSettings } from "../../src/settings/load.js";
import { createSandpit, writeFiles } from "../support/sandpit.js";

function load(config, given = {}, defaults = {}) {
  const { top } = createSandpit();
  writeFiles(top, { ".arial/config.yml": config });
  return loadSettings(top, { given, defaults, nameOf: (key) => `--${key}` });
}

test("the defaults are those of the interface", () => {
  expect(load("# nothing\n").value).toMatchObject({
    specs: "specs",
    force: false,
    parallel: 8,
    agent: "claude",
    repairs: 2,
    timeout: 3_600_000,
    "stall-timeout": 900_000,
    deadline: 0,
    protect: [],
    sandbox: "auto",
  });
});

test("a flag beats the file, which beats the front end's default; an empty value is unset", () => {
  const { value } = load(
    "parallel: 2\nrepairs: 1\ndeadline: 1h30m\nverify:\n",
    { parallel: "3", repairs: "" },
    { deadline: "5h", protect: "x" },
  );
  expect(value).toMatchObject({ parallel: 3, repairs: 1, deadline: 5_400_000, protect: ["x"] });
  expect(value.verify).toBeUndefined();
});

test("agent-command implies its agent, unless a flag names another", () => {
  expect([load("agent-command: x").value.agent, load("agent-command: x", { agent: "claude" }).value.agent]).toEqual([
    "command",
    "claude",
  ]);
});

test("lists are lines, commas or YAML, and arguments may be quoted", () => {
  const { value } = load("only: [001, 1.10]", { protect: "a/**, *.{js,ts}\nb", "agent-args": `--x 'a b' --y="c d"` });
  expect(value).toMatchObject({
    only: ["001", "1.10"],
    protect: ["a/**", "*.{js,ts}", "b"],
    "agent-args": ["--x", "a b", "--y=c d"],
  });
});

test("a config file may be UTF-16 with CRLF", () => {
  expect(load(Buffer.from("\ufeffverify: echo é\r\nparallel: 2\r\n", "utf16le")).value).toMatchObject({
    verify: "echo é",
    parallel: 2,
  });
});

test.each([
  ["parallel: 0", /"parallel" in .* is "0".*from 1/],
  ["timeout: 5", /such as 90s/],
  ["budget-usd: free", /amount of dollars/],
  ["agent: hal", /one of claude/],
  ["- a list", /not a list of `key: value`/],
  ["verify: a\nverify: b", /not valid YAML/],
])("%j is refused", (config, message) => expect(load(config).error).toMatch(message));
