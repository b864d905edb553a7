import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../common/decode.js";
import { listIfThere } from "../common/files.js";
import { fail, ok, type Result } from "../common/result.js";
import { readYamlAsTyped } from "./yaml-as-typed.js";

export const CONFIG_FILE = ".arial/config.yml";
const NAMES = [CONFIG_FILE, ".arial/config.yaml"];
const SHELL_KEYS = ["verify", "setup", "agent-command"];

/** The config file of the repository at `root`, if it has one. */
export const findConfigFile = (root: string): string | undefined => NAMES.find((name) => existsSync(join(root, name)));

/** What else was surely meant as the config. Ignoring it would run without the user's `verify` and budget. */
function findMisplaced(root: string): string | undefined {
  const names = listIfThere(root);
  const within = names
    .filter((name) => name.toLowerCase() === ".arial")
    .flatMap((folder) => listIfThere(join(root, folder)).map((name) => `${folder}/${name}`))
    .find((path) => /\/(config|arial|settings)(\.(ya?ml|json|toml|txt))*$/i.test(path));
  const atTop = names.find((name) => /^(\.arial(rc)?|\.?arial\.config)\.(ya?ml|json|toml)$|^\.arialrc$/i.test(name));
  // These may also be a workflow, or a font's data.
  const isConfig = (path: string): boolean =>
    existsSync(join(root, path)) &&
    /^(verify|setup|agent|specs|budget-usd):/m.test(readFileSync(join(root, path), "utf8"));
  return within ?? atTop ?? ["arial.yml", "arial.yaml", ".github/arial.yml"].find(isConfig);
}

export function readConfigFile(root: string): Result<{ name: string; values: Record<string, unknown> }> {
  const [name, second] = NAMES.filter((each) => existsSync(join(root, each)));
  if (name === undefined) {
    const misplaced = findMisplaced(root);
    return misplaced
      ? fail(`Arial does not read ${misplaced}. Move it to ${CONFIG_FILE}.`)
      : ok({ name: CONFIG_FILE, values: {} });
  }
  const other = second ?? [".arial.yml", ".arial.yaml"].find((each) => existsSync(join(root, each)));
  if (other)
    return fail(
      `Both ${name} and ${other} exist, and only the first is read. Move all settings there, and delete the other.`,
    );
  const stats = statSync(join(root, name));
  if (!stats.isFile() || stats.size > 2 ** 20) return fail(`${name} is not a small text file. Replace it.`);
  const text = decodeText(readFileSync(join(root, name)));
  const values = text.ok ? readYamlAsTyped(text.value, SHELL_KEYS) : text;
  return values.ok ? ok({ name, values: values.value }) : fail(`${name} ${values.error}.`);
}
