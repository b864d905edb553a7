import { expect, test } from "vitest";
import { isProtectedBy } from "../../src/engine/commits/protect.js";

const EXISTING = ["app", "app/(auth)", "pages", "pages/[id].js", "pages/i.js", "ci", "{old}", "c++"];

test.each([
  ["app/(auth)", "app/(auth)/login.js", true],
  ["app/(auth)/", "app/auth/login.js", false],
  ["./app/(auth)/*.js", "app/(auth)/login.js", true],
  ["app/(new)/**", "app/(new)/page.js", true],
  ["**/(auth)/**", "app/(auth)/login.js", true],
  ["pages/[id].js", "pages/[id].js", true],
  ["pages/[id].js", "pages/i.js", false],
  ["{old}", "{old}/a", true],
  ["c++", "c++/main.cc", true],
  ["app/{a,b}.js", "app/b.js", true],
  ["*.lock", "sub/deep/yarn.lock", true],
  ["/*.lock", "sub/yarn.lock", false],
  ["app/*.js", "app/sub/a.js", false],
  ["ci", "ci/deep/.x", true],
  ["ci", "cider", false],
  [".", "any/file", true],
])("protect: %s on %s is %s", (pattern, path, expected) => {
  expect(isProtectedBy([pattern], (name) => EXISTING.includes(name))(path)).toBe(expected);
});
