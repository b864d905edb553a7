import { existsSync } from "node:fs";
import { join } from "node:path";
import { listIfThere, readPlainFile } from "../../common/files.js";
import { oneLine } from "../../common/text.js";
import type { AgentCall } from "../adapter.js";
import { fieldsAndBody } from "./config-files.js";
import { guidanceFolder, guidanceText } from "./guidance.js";

/**
 * For an agent that loads skills from `folders` of the worktree, whatever it is told. Gives those that differ from
 * the base's, to be turned off, and the part of a prompt that offers the base's in their place.
 */
export function compareSkills({ guidance, cwd, scratch }: AgentCall, folders: readonly string[]) {
  const isSame = (path: string): boolean => readPlainFile(join(cwd, path)) === guidanceText(guidance, path);
  const changed = folders
    .flatMap((folder) => listIfThere(join(cwd, folder)).map((name) => `${folder}/${name}/SKILL.md`))
    .filter((path) => existsSync(join(cwd, path)) && !isSame(path));
  const lines = [...guidance.keys()]
    .filter((path) => path.endsWith("/SKILL.md") && folders.some((folder) => path.startsWith(`${folder}/`)))
    .filter((path) => !isSame(path))
    .map((path) => {
      const { name = path, description = "" } = fieldsAndBody(guidanceText(guidance, path) ?? "").fields;
      return `- ${name}: ${oneLine(String(description))} (${join(guidanceFolder(scratch), path)})`;
    });
  const offer = "You have these skills too. When one fits the task, read its file and follow it:";
  return {
    changed: changed.map((path) => join(cwd, path)),
    offer: lines.length > 0 ? [offer, ...lines].join("\n") : undefined,
  };
}
