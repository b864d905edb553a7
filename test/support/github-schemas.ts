// Holds Arial's requests, and the stand-in's replies, to GitHub's published descriptions of its APIs.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { TOP } from "./paths.js";

const MODULES = join(TOP, "test/schemas/node_modules");
const load = createRequire(join(MODULES, "any.js"));
const readJson = (path) => JSON.parse(readFileSync(join(MODULES, path), "utf8"));
const once = (make, made) => () => (made ??= make());

/** The descriptions are there once the full tests have run, as in CI. */
const IS_INSTALLED = existsSync(join(MODULES, "@octokit/openapi"));

/** Any call can meet these, though few descriptions list them. */
const REFUSALS = [401, 403, 404, 410];

/** What is wrong with one request and its reply. */
export function findMismatches(request, reply) {
  if (!IS_INSTALLED) return [];
  const body = reply.body === undefined ? undefined : JSON.parse(JSON.stringify(reply.body));
  const found = (request.path === "/graphql" ? inGraphQl : inRest)(request, { ...reply, body });
  return found.map((text) => `${request.method} ${request.path.replace(/\d+/g, "#")}: ${text}`);
}

const rest = once(() => {
  const description = readJson("@octokit/openapi/generated/api.github.com.json");
  const operations = Object.entries(description.paths).map(([path, methods]) => ({
    pattern: new RegExp(`^${path.replace(/\{[^}]+\}/g, "([^/]+)")}$`),
    names: [...path.matchAll(/\{([^}]+)\}/g)].map(([, name]) => name),
    methods,
  }));
  const resolve = (node) =>
    node?.$ref
      ? node.$ref
          .split("/")
          .slice(1)
          .reduce((at, key) => at[key], description)
      : node;

  /** OpenAPI's dialect as JSON Schema, in which a field that is not described is wrong too. */
  function strict(node, isPart = false) {
    const { type, nullable, properties, items, required, allOf, anyOf, oneOf, ...more } = resolve(node);
    // Some fields are named only among those that are required.
    const fields = properties && { ...Object.fromEntries((required ?? []).map((name) => [name, {}])), ...properties };
    const schema = {
      type,
      required,
      enum: more.enum,
      items: items && strict(items),
      allOf: allOf?.map((part) => strict(part, true)),
      anyOf: (anyOf ?? oneOf)?.map((part) => strict(part, isPart)),
      properties: fields && Object.fromEntries(Object.entries(fields).map(([name, of]) => [name, strict(of)])),
      additionalProperties: isPart || !properties || Boolean(more.additionalProperties),
    };
    return nullable ? { if: { type: "null" }, else: schema } : schema;
  }

  const Ajv = load("ajv");
  const options = { strict: false, validateSchema: false, code: { optimize: false } };
  const [exact, lenient] = [new Ajv(options), new Ajv({ ...options, coerceTypes: true })];
  const compiled = new Map();
  function check(what, schema, value, ajv = exact) {
    if (!compiled.has(schema)) compiled.set(schema, ajv.compile(JSON.parse(JSON.stringify(strict(schema)))));
    const validate = compiled.get(schema);
    if (validate(value)) return [];
    const [{ instancePath, message, params }] = validate.errors;
    return [`${what}${instancePath} ${message} ${params.additionalProperty ?? ""}`.trim()];
  }
  const checkText = (what, schema, text) => check(what, schema, text, lenient);
  // Of two paths that match, the one that says more is meant.
  operations.sort((a, b) => a.names.length - b.names.length);
  return { operations, resolve, check, checkText, refusal: description.components.schemas["validation-error"] };
});

function inRest({ method, path, query, body }, reply) {
  const { operations, resolve, check, checkText, refusal } = rest();
  const match = operations.find(({ pattern, methods }) => methods[method.toLowerCase()] && pattern.test(path));
  if (!match) return ["GitHub has no such call"];
  const { parameters = [], requestBody, responses } = match.methods[method.toLowerCase()];
  const jsonOf = (message) => resolve(message)?.content?.["application/json"]?.schema;

  const inPath = match.pattern.exec(path).slice(1);
  const given = [
    ...Object.entries(query),
    ...match.names.map((name, index) => [name, decodeURIComponent(inPath[index])]),
  ];
  const found = given.flatMap(([name, text]) => {
    const parameter = parameters.map(resolve).find((other) => other.name === name);
    return parameter ? checkText(`the parameter ${name}`, parameter.schema, text) : `it has no parameter ${name}`;
  });
  if (jsonOf(requestBody)) found.push(...check("the request", jsonOf(requestBody), body));
  else if (Object.keys(body).length > 0) found.push("it takes no body");

  if (REFUSALS.includes(reply.status)) return [...found, ...check("the reply", refusal, reply.body)];
  if (!responses[reply.status]) return [...found, `it never answers with ${reply.status}`];
  const schema = jsonOf(responses[reply.status]);
  return schema ? [...found, ...check("the reply", schema, reply.body)] : found;
}

const graph = once(() =>
  load("graphql").buildClientSchema(readJson("@octokit/graphql-schema/schema.json"), { assumeValid: true }),
);

/** Runs the query on the reply's own data. A true reply comes out as it went in. */
function inGraphQl({ body: { query, variables } }, { body }) {
  const { executeSync, parse, validate } = load("graphql");
  const [schema, document] = [graph(), parse(query)];
  const invalid = validate(schema, document);
  if (invalid.length > 0 || !body.data) return invalid.map(({ message }) => message);
  const { data, errors } = executeSync({ schema, document, rootValue: body.data, variableValues: variables });
  if (errors) return errors.map(({ message }) => message);
  return isDeepStrictEqual(JSON.parse(JSON.stringify(data)), body.data)
    ? []
    : ["the reply has other fields than were asked for"];
}
