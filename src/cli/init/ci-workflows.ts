import { parse } from "yaml";
import * as z from "zod";
import { orNothing, type ProjectFiles } from "./project-files.js";

const workflowSchema = z.object({
  name: z.coerce.string().optional(),
  on: z.union([z.string().transform((event) => [event]), z.array(z.string()), z.record(z.string(), z.unknown())]),
});
const filterSchema = z.object({
  branches: z.unknown().optional(),
  tags: z.unknown().optional(),
  types: z.array(z.string()).optional(),
});

/** The names of the workflows that run on each commit of a pull request. Arial's own is never among them. */
export function ciWorkflows(files: ProjectFiles): string[] {
  const names = files.paths
    .filter((path) => /^\.github\/workflows\/[^/]+\.ya?ml$/.test(path) && !files.read(path).includes("arial/action@"))
    .flatMap((path) => {
      const workflow = orNothing(() => workflowSchema.parse(parse(files.read(path), { logLevel: "error" })));
      if (!workflow) return [];
      const events = Array.isArray(workflow.on)
        ? workflow.on.map((event) => [event, null])
        : Object.entries(workflow.on);
      const checksCommits = events.some(([event, raw]) => {
        const { branches, tags, types } = filterSchema.safeParse(raw).data ?? {};
        if (event === "pull_request") return types?.includes("synchronize") ?? true;
        return event === "push" && (branches ? String(branches).includes("**") : !tags);
      });
      return checksCommits ? (workflow.name ?? path) : [];
    });
  return [...new Set(names)].filter((name) => name !== "Arial");
}
