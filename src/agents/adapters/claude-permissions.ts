import { lstatSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import * as z from "zod";
import { pathWithin } from "../../common/files.js";
import type { AgentCall } from "../adapter.js";
import { guidanceFolder } from "../repository/guidance.js";

// Claude asks before it touches `.husky/`, `.vscode/`, `.npmrc` or `.claude/`, and before it leaves the worktree.

export const permissionRequest = z.object({
  subtype: z.string(),
  tool_name: z.string().catch(""),
  input: z.record(z.string(), z.unknown()).catch({}),
  decision_reason_type: z.string().nullish().catch(undefined),
});

const READERS = ["Read", "Glob", "Grep"];
const WRITERS = ["Edit", "Write"];

export function decidePermission({ cwd, scratch }: AgentCall, request: z.infer<typeof permissionRequest>) {
  const { tool_name: tool, input, decision_reason_type: reason } = request;
  const allow = { behavior: "allow", updatedInput: input };
  const deny = (message: string) => ({ behavior: "deny", message });
  if (reason === "rule") return deny("The user's settings want a person to approve this, and nobody is here.");
  if (tool === "Bash") return allow;
  const path = input.file_path ?? input.path;
  if (typeof path !== "string" || ![...READERS, ...WRITERS].includes(tool))
    return deny("Nobody is here to approve this.");
  const real = path.startsWith("~") ? undefined : destinationOf(isAbsolute(path) ? path : `${cwd}/${path}`);
  const within = (folder: string): string | undefined => real && pathWithin(destinationOf(folder) ?? folder, real);
  if (within(cwd) !== undefined && !/^\.git(\/|$)/i.test(within(cwd) ?? "")) return allow;
  if (READERS.includes(tool) && within(guidanceFolder(scratch)) !== undefined) return allow;
  return deny(`Use only the files in your worktree, ${cwd}.`);
}

/** Where a file is, or would be made, once links are followed. Nothing for a link that leads nowhere yet. */
function destinationOf(path: string): string | undefined {
  try {
    if (lstatSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
    const parent = destinationOf(dirname(path));
    return parent && basename(path) !== ".." ? join(parent, basename(path)) : undefined;
  } catch {
    return undefined;
  }
}
