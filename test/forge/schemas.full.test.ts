// Every test with the stand-in GitHub is checked against GitHub's schemas. These show that the check can fail.
import { expect, test } from "vitest";
import { findMismatches } from "../support/github-schemas.js";
import { commentOf } from "../support/github-shapes.js";

const comment = commentOf({ id: 1, body: "Hello" });
const rest = (request, reply) => [
  { method: "POST", path: "/repos/a/b/issues/1/comments", query: {}, body: { body: "Hello" }, ...request },
  { status: 201, body: comment, ...reply },
];
const graph = (query, data) => [
  { method: "POST", path: "/graphql", body: { query } },
  { status: 200, body: { data } },
];

test("a true request and a true reply pass", () => {
  expect(findMismatches(...rest())).toEqual([]);
  expect(findMismatches(...graph("{ viewer { login } }", { viewer: { login: "a" } }))).toEqual([]);
});

test.each([
  ["no such call", rest({ path: "/repos/a/b/issues/1/remarks" })],
  ["no parameter colour", rest({ query: { colour: "red" } })],
  ["issue_number must be integer", rest({ path: "/repos/a/b/issues/one/comments" })],
  ["required property 'body'", rest({ body: {} })],
  ["additional properties draft", rest({ body: { body: "", draft: true } })],
  ["never answers with 200", rest({}, { status: 200 })],
  ["the reply/id must be integer", rest({}, { body: { ...comment, id: "1" } })],
  ["required property 'created_at'", rest({}, { body: { ...comment, created_at: undefined } })],
  ["additional properties editor", rest({}, { body: { ...comment, editor: "a" } })],
  ['Cannot query field "nickname"', graph("{ viewer { nickname } }", { viewer: { nickname: "a" } })],
  ["non-nullable field User.login", graph("{ viewer { login } }", { viewer: {} })],
  ["other fields", graph("{ viewer { login } }", { viewer: { login: "a", name: "A" } })],
])("is found: %s", (words, [request, reply]) => {
  expect(findMismatches(request, reply)).toEqual([expect.stringContaining(words)]);
});
