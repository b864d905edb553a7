import assert from "node:assert/strict";
import { test } from "node:test";
import { slugify } from "../src/index.js";

test("makes a slug", () => assert.equal(slugify("Hello, wide world!"), "hello-wide-world"));
