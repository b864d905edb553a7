import assert from "node:assert/strict";
import { test } from "node:test";
import { split } from "../src/index.js";

test("finds the words", () => assert.deepEqual(split("Hello, wide world!"), ["Hello", "wide", "world"]));
