import { posix } from "node:path";
import picomatch from "picomatch";
import * as z from "zod";
import { ok } from "../../common/result.js";
import type { Files, FolderEntry } from "../files.js";
import { folderUnit } from "./folders.js";
import type { ContextFile, Format, Unit } from "./format.js";
import { contextFiles, readYaml } from "./markdown.js";
import { isPutAway, retiredIn } from "./plain.js";

const configSchema = z.object({ schema: z.string().optional(), context: z.string().optional() });
const workflowSchema = z.object({
  apply: z.object({ tracks: z.string() }).optional().catch(undefined),
  artifacts: z.array(z.object({ id: z.string(), generates: z.string() })).catch([]),
});

export const openSpec: Format = (files, base) => {
  const top = posix.join(base, "openspec");
  const folder = `${top}/changes`;
  const configFile = [`${top}/config.yaml`, `${top}/config.yml`].find(files.exists);
  // Git keeps no empty folder, so a project with no change yet may have only its config.
  if (!files.isFolder(folder) && !configFile) return undefined;

  function read<T>(path: string | undefined, schema: z.ZodType<T>): T | undefined {
    const values = path === undefined ? undefined : readYaml(files, path);
    return values?.ok ? schema.safeParse(values.value).data : undefined;
  }

  /** A schema of the project's own may keep the tasks in other files. */
  function tracksOf({ path }: FolderEntry, usual?: string): string | undefined {
    if (!files.isFolder(`${top}/schemas`)) return undefined;
    const name = read(`${path}/.openspec.yaml`, configSchema)?.schema ?? usual;
    const workflow = read(`${top}/schemas/${name}/schema.yaml`, workflowSchema);
    return workflow?.apply?.tracks || workflow?.artifacts.find(({ id }) => id === "tasks")?.generates;
  }

  function context(): ContextFile[] {
    const config = configFile ? readYaml(files, configFile) : ok({});
    const text = config.ok ? ok(configSchema.safeParse(config.value).data?.context ?? "") : config;
    return [{ path: configFile ?? top, text }, ...contextFiles(files, [`${top}/project.md`])];
  }

  function units(): Unit[] {
    const archived = files.list(`${folder}/archive`).map(({ name }) => name);
    const usual = read(configFile, configSchema)?.schema;
    return files
      .list(folder)
      .filter(({ name, isFolder }) => isFolder && !isPutAway(name))
      .map((entry) => unitOf(files, entry, tracksOf(entry, usual), archived));
  }

  const covers = (path: string): boolean => path.slice(folder.length + 1).includes("/");
  return { tool: "OpenSpec", top, folder, units, covers, context, retired: () => retiredIn(files, folder) };
};

function unitOf(files: Files, entry: FolderEntry, tracks: string | undefined, archived: readonly string[]): Unit {
  const isTracked = tracks ? picomatch(tracks) : undefined;
  const tracksAny = isTracked && files.below(entry.path).some((file) => isTracked(posix.relative(entry.path, file)));
  const listsTasks = tracksAny ? (name: string) => isTracked(name) : undefined;
  const unit = folderUnit(files, entry, { needsTasks: true, listsTasks, marks: { anyBox: true } });
  const succeeds = archived.findLast((name) => name.replace(/^\d{4}-\d\d-\d\d-/, "") === entry.name);
  function read(): ReturnType<Unit["read"]> {
    const reading = unit.read();
    return reading.ok ? ok({ ...reading.value, succeeds }) : reading;
  }
  return { ...unit, read };
}
