// Writes what is made from the settings' definitions and the report's. With --check it only says whether any of it is stale.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { stringify } from "yaml";
import * as z from "zod";
import { loadSource, top } from "./load-source.mjs";

const { values } = parseArgs({ options: { check: { type: "boolean" }, in: { type: "string", default: top } } });
const { SETTING_NAMES, helpOf, configSchema, reportSchema } = await loadSource(
  "src/settings/definitions.ts",
  "src/settings/config.ts",
  "src/cli/json-report.ts",
);
const settings = SETTING_NAMES.map((name) => ({ name, ...helpOf(name) }));
const sentences = (...parts) => parts.filter(Boolean).join(" ");
const read = (path) => (existsSync(join(values.in, path)) ? readFileSync(join(values.in, path), "utf8") : "");

function actionInputs() {
  const inputs = settings.map(({ name, text, unset, inAction = unset, repeats, value }) => {
    const list = repeats && value !== "args" && "Give several as lines or with commas.";
    return [name, { description: sentences(text, list, inAction && `Default: ${inAction}.`).replaceAll("`", "") }];
  });
  return stringify(Object.fromEntries(inputs), { lineWidth: 0 }).replace(/^(?=.)/gm, "  ");
}

function settingsTable() {
  const row = (...cells) => `|${cells.map((cell) => (cell ? ` ${cell.replaceAll("|", "\\|")} ` : " ")).join("|")}|\n`;
  const rows = settings.map(({ name, text, unset, page }) =>
    row(page ? `[\`${name}\`](${page}.md)` : `\`${name}\``, unset, text),
  );
  return `\n${row("setting", "default", "meaning")}${row("---", "---", "---")}${rows.join("")}\n`;
}

/** Arial reads every YAML scalar as text, and an empty one as unset. An editor sees numbers, booleans and null. */
function asYamlHasIt({ jsonSchema: schema }) {
  delete schema.default;
  if (schema.enum) delete schema.type;
  if (schema.type === "string") schema.type = ["string", "number", "boolean"];
}

function configJsonSchema() {
  const { $schema, properties } = z.toJSONSchema(configSchema, {
    target: "draft-7",
    io: "input",
    override: asYamlHasIt,
  });
  const described = Object.entries(properties).map(([key, schema]) => {
    const setting = settings.find(({ name }) => name === key);
    const description = setting && sentences(setting.text, setting.unset && `Default: ${setting.unset}.`);
    const takes = (value) => configSchema.shape[key].safeParse(String(value)).success;
    if (schema.enum) schema.enum = [...new Set([...schema.enum, true, false])].filter(takes);
    return [key, { description, anyOf: [schema, { type: "null" }] }];
  });
  const schema = {
    $schema,
    title: "Arial's .arial/config.yml",
    type: ["object", "null"],
    additionalProperties: false,
    properties: Object.fromEntries(described),
  };
  return `${JSON.stringify(schema, null, 2)}\n`;
}

/** A later release may add fields, so no object is closed. What only reads an earlier format is left out. */
function reportJsonSchema() {
  const override = ({ jsonSchema: schema }) => {
    if (schema.additionalProperties === false) delete schema.additionalProperties;
    delete schema.default;
    const written = schema.anyOf?.filter((choice) => Object.keys(choice).length > 0);
    if (written?.length === 1) Object.assign(schema, { anyOf: undefined }, written[0]);
  };
  const { $schema, ...schema } = z.toJSONSchema(reportSchema, { target: "draft-7", unrepresentable: "any", override });
  return `${JSON.stringify({ $schema, title: "Arial's report", ...schema }, null, 2)}\n`;
}

/** The file, with `text` in place of the lines between its two marks. */
function betweenMarks(path, text) {
  const marked = /(Start of what "npm run generate" writes.*\n)[\s\S]*?(^.*End of what "npm run generate" writes)/m;
  if (!marked.test(read(path))) throw new Error(`${path} has lost the marks around its generated part.`);
  return read(path).replace(marked, (_, start, end) => start + text + end);
}

const stale = Object.entries({
  "action.yml": betweenMarks("action.yml", actionInputs()),
  "docs/settings.md": betweenMarks("docs/settings.md", settingsTable()),
  "config.schema.json": configJsonSchema(),
  "report.schema.json": reportJsonSchema(),
}).filter(([path, text]) => read(path) !== text);

if (values.check && stale.length > 0) {
  console.error(`Stale: ${stale.map(([path]) => path).join(", ")}. Run "npm run generate", and commit the result.`);
  process.exitCode = 1;
} else {
  for (const [path, text] of stale) writeFileSync(join(values.in, path), text);
  console.log("The generated files match the source.");
}
