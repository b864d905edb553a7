import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { configSchema } from "../src/settings/config.js";
import { SETTING_NAMES, settingsSchema } from "../src/settings/definitions.js";
import { TOP } from "./support/paths.js";
import { createSandpit, readOrEmpty, writeFiles } from "./support/sandpit.js";

const read = (path) => readFileSync(join(TOP, path), "utf8");
const GENERATED = ["action.yml", "docs/settings.md", "config.schema.json", "report.schema.json"];

test("what is made from the settings is up to date; a stale file is named, and made again", async () => {
  const pit = createSandpit();
  const generate = (...args) => pit.start(process.execPath, [join(TOP, "scripts/generate.mjs"), ...args]).exited;
  expect(await generate("--check")).toMatchObject({ code: 0, stderr: "" });

  writeFiles(
    pit.top,
    Object.fromEntries(GENERATED.map((path) => [path, read(path).replace(/up to 256|baseBranch/, "x")])),
  );
  expect(await generate("--check", "--in", pit.top)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Stale: ${GENERATED.join(", ")}.`),
  });
  await generate("--in", pit.top);
  expect(GENERATED.map((path) => readOrEmpty(join(pit.top, path)))).toEqual(GENERATED.map(read));
});

test("the defaults in the manual's table are those that a run gets", () => {
  const rows = [...read("docs/settings.md").matchAll(/^\| \[?`([a-z-]+)`\S* \| (?:`(.*?)`)?/gm)];
  expect(rows.map(([, name]) => name)).toEqual(SETTING_NAMES);
  const documented = Object.fromEntries(rows.filter(([, , value]) => value).map(([, name, value]) => [name, value]));
  expect(settingsSchema.parse(documented)).toEqual(settingsSchema.parse({}));
});

test.each([
  ["verify: true\nsetup: npm ci\nparallel: 4\nbudget-usd: 0.5\ndeadline: 0\ntimeout: 1h30m", true],
  ["only: [001, auth]\nprotect: a/, b/\nprove: yes\njoin: false\nsandbox: off\nagent: codex", true],
  ["experiment: { name: x, control: {}, treatment: { model: opus }, min-effect: 0.1 }", true],
  ["filters: { mine: [agent=claude] }", true],
  ["verfy: npm test", false],
  ["parallel: 0", false],
  ["repairs: many", false],
  ["agent: nobody", false],
  ["prove: maybe", false],
  ["on-close: true", false],
  ["setup: { run: npm ci }", false],
  ["experiment: { name: x }", false],
])("an editor and Arial agree on the config %j", (text, isValid) => {
  const editor = z.fromJSONSchema(JSON.parse(read("config.schema.json")));
  expect(editor.safeParse(parse(text)).success).toBe(isValid);
  expect(configSchema.strict().safeParse(parse(text, { schema: "failsafe" })).success).toBe(isValid);
});
