import assert from "node:assert/strict";
import { test } from "node:test";
import { titleCase } from "../src/index.js";

test("capitalises each word", () => assert.equal(titleCase("hello, WIDE world!"), "Hello Wide World"));
