import { posix } from "node:path";
import { parse } from "yaml";
import * as z from "zod";
import { orNothing, type ProjectFiles } from "./project-files.js";
import { namesCheck } from "./toolchains/command-kinds.js";

const defaultsSchema = z
  .object({ run: z.object({ "working-directory": z.string() }) })
  .optional()
  .catch(undefined);
const stepSchema = z.looseObject({ run: z.coerce.string().optional(), "working-directory": z.string().optional() });
const jobSchema = z.looseObject({ defaults: defaultsSchema, steps: z.array(stepSchema).catch([]) });
const workflowSchema = z.object({
  name: z.coerce.string().optional(),
  on: z.union([
    z
      .union([z.string().transform((event) => [event]), z.array(z.string())])
      .transform((events) => events.map((event) => [event, null] as const)),
    z.record(z.string(), z.unknown()).transform((events) => Object.entries(events)),
  ]),
  defaults: defaultsSchema,
  jobs: z.record(z.string(), jobSchema).catch({}),
});
const filterSchema = z.object({
  branches: z.unknown().optional(),
  tags: z.unknown().optional(),
  types: z.array(z.string()).optional(),
});

/** Arial's own is never among them. */
function readWorkflows(files: ProjectFiles) {
  return files.paths
    .filter(
      (path) => /^\.git(hub|ea)\/workflows\/[^/]+\.ya?ml$/.test(path) && !files.read(path).includes("arial/action@"),
    )
    .flatMap((path) => {
      const workflow = orNothing(() => workflowSchema.parse(parse(files.read(path), { logLevel: "error" })));
      if (!workflow) return [];
      const events = workflow.on.map(([event, raw]) => ({ event, ...filterSchema.safeParse(raw).data }));
      const checksCommits = events.some(({ event, branches, tags, types }) => {
        if (event === "pull_request") return types?.includes("synchronize") ?? true;
        return event === "push" && (branches ? String(branches).includes("**") : !tags);
      });
      const checksLater = events.some(
        ({ event, branches }) => /^(workflow_call|merge_group)$/.test(event) || (event === "push" && branches),
      );
      return { ...workflow, path, checksCommits, checksLater };
    });
}

/** The names of the workflows that run on each commit of a pull request. */
export function ciWorkflows(files: ProjectFiles): string[] {
  const names = readWorkflows(files)
    .filter(({ path, checksCommits }) => checksCommits && path.startsWith(".github/"))
    .map(({ name, path }) => name ?? path);
  return [...new Set(names)].filter((name) => name !== "Arial");
}

export interface CiCommand {
  /** Where it runs. Empty for the top. */
  readonly folder: string;
  readonly command: string;
}

/**
 * The commands that work must pass in CI, and that need nothing of GitHub's. A step that may be skipped, may fail or
 * has a secret is no such check. Of a job that may also deploy, only what is named as a check counts.
 */
export function ciCommands(files: ProjectFiles): CiCommand[] {
  return readWorkflows(files).flatMap(({ jobs, defaults, checksCommits, checksLater }) =>
    Object.values(checksCommits || checksLater ? jobs : {}).flatMap((job) => {
      const isPlain = checksCommits && !job.if && !job.environment && !job.services && !hasSecret(job.env);
      const steps = job.steps.filter((step) => ![job, step].some((it) => it["continue-on-error"]) && !hasSecret(step));
      return steps.flatMap((step) => {
        const start = step["working-directory"] ?? (job.defaults ?? defaults)?.run["working-directory"] ?? ".";
        return commandsIn(step.run ?? "", start).filter(({ command }) => (isPlain && !step.if) || namesCheck(command));
      });
    }),
  );
}

const hasSecret = (value: unknown): boolean => /secrets\.|github\.token/.test(JSON.stringify(value ?? ""));

/** Nothing of a script with branches or loops, and no command that may fail or rests on a variable. */
function commandsIn(script: string, start: string): CiCommand[] {
  if (/^[ \t]*(if|for|while|case)\s|<</m.test(script)) return [];
  let folder = start;
  const lines = script
    .replaceAll("\\\n", " ")
    .replace(/(^|\s)#.*/g, "")
    .split("\n");
  return lines
    .filter((line) => !line.includes("||"))
    .flatMap((line) => line.split("&&"))
    .map((command) => command.trim().replace(/\s+/g, " "))
    .flatMap((command) => {
      if (command.startsWith("cd ")) folder = posix.join(folder, command.slice("cd ".length));
      const isAlone = command !== "" && !/\$[^(]|[|;<>]/.test(command);
      return isAlone ? { folder: posix.join(folder, ".").replace(/^\.$/, ""), command } : [];
    });
}
