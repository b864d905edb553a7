import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";

const textkit = (...args) => spawnSync(process.execPath, ["src/cli.js", ...args], { encoding: "utf8" });

test("converts its arguments", () => assert.equal(textkit("slug", "Hello world").stdout, "hello-world\n"));
test("refuses an unknown command", () => assert.equal(textkit("shout").status, 2));
