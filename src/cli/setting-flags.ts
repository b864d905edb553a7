import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import picomatch from "picomatch";
import { pathWithin } from "../common/files.js";
import { helpOf, SETTING_NAMES, type SettingName } from "../settings/definitions.js";
import type { RawSettings } from "../settings/load.js";
import type { Flags } from "./io.js";

function optionFor(name: SettingName): Option {
  const { value, repeats, text, unset } = helpOf(name);
  const about = [text, repeats && "Repeatable.", unset && `Default: ${unset}.`].filter(Boolean).join(" ");
  // A switch takes a value too, so that `--join false` can beat a default or the config file.
  const flags = `--${name} ${value ? `<${value}>` : "[true|false]"}`;
  const option = new Option(flags, about.replaceAll("`", "")).helpGroup("Settings:");
  const glue = name === "agent-args" ? " " : "\n";
  return repeats ? option.argParser((next, before?: string) => (before ? before + glue + next : next)) : option;
}

export const addSettingFlags = (command: Command): Command =>
  SETTING_NAMES.reduce((result, name) => result.addOption(optionFor(name)), command);

/** The settings among `flags`, as text. */
export const settingFlagsIn = (flags: Flags): [SettingName, string][] =>
  SETTING_NAMES.flatMap((name): [SettingName, string][] => {
    const value = flags[optionFor(name).attributeName()];
    return value === undefined ? [] : [[name, String(value)]];
  });

/** `--specs` is read from `cwd` where that names something, else from `root`. */
export function settingsOf(flags: Flags, cwd: string, root: string): RawSettings {
  const raw = Object.fromEntries(settingFlagsIn(flags));
  function fromRoot(specs: string): string {
    const isHere = existsSync(resolve(cwd, picomatch.scan(specs).base));
    const inside = isHere ? pathWithin(root, resolve(cwd, specs)) : undefined;
    return inside === undefined ? specs : inside || ".";
  }
  return raw.specs ? { ...raw, specs: raw.specs.split("\n").map(fromRoot).join("\n") } : raw;
}
