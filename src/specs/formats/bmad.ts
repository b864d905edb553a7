import { posix } from "node:path";
import * as z from "zod";
import { ok } from "../../common/result.js";
import { list } from "../../settings/values.js";
import { type Files, isMarkdown, isWithin } from "../files.js";
import { standingOf } from "../progress/status.js";
import { keysOf, readSprintStatus, STORY_NUMBER } from "./bmad-sprint.js";
import { readStory } from "./bmad-story.js";
import { stemOf } from "./folders.js";
import type { Format, Home, Unit } from "./format.js";
import { contextFiles, readYaml, scanStatus } from "./markdown.js";
import { isPutAway, mayBeSpec } from "./plain.js";

/** What the workflows write beside the stories. */
const NO_STORY =
  /retrospective$|(^|[-_.])retro(spective)?([-_.]\d|$)|^(epic-(?!\d+[-.](story[-_.]?)?\d{1,3}\b)|tech-spec-epic|validation-report|atdd-|deferred-work|sprint-|code-review|retro)/i;
const USUAL_OUTPUT = "_bmad-output";

const path = z.string().optional().catch(undefined);
const configSchema = z.object({
  devStoryLocation: path,
  devLoadAlwaysFiles: list.catch([]),
  implementation_artifacts: path,
  sprint_artifacts: path,
  dev_story_location: path,
  output_folder: path,
});

export const bmad4: Format = (files, base) => {
  const config = readConfig(files, base, [".bmad-core/core-config.yaml"]);
  if (!config) return undefined;
  const context = config.devLoadAlwaysFiles.map((file) => resolve(base, file));
  return homeAt(files, resolve(base, config.devStoryLocation || "docs/stories"), () => context, "Ready for Review");
};

export const bmad6: Format = (files, base) => {
  const config = readConfig(files, base, ["_bmad/bmm/config.yaml", ".bmad/bmm/config.yaml", "bmad/bmm/config.yaml"]);
  const output = config?.output_folder || USUAL_OUTPUT;
  const named = config?.implementation_artifacts || config?.sprint_artifacts || config?.dev_story_location;
  const folder = resolve(base, named?.replace("{output_folder}", output) ?? `${output}/implementation-artifacts`);
  // Many projects commit what BMAD writes, and not BMAD itself.
  if (!config && !files.isFolder(folder)) return undefined;
  // It may be in any folder, but to search all of a large repository would take longer than the rest of a plan.
  const near = (at: string, depth: number): string[] =>
    files.list(at).flatMap(({ path, isFolder }) => (!isFolder ? path : depth > 0 ? near(path, depth - 1) : []));
  const context = (): string[] =>
    [...new Set([...near(base, 2), ...files.below(resolve(base, output))])].filter(
      (file) => posix.basename(file) === "project-context.md" && !file.includes("node_modules/"),
    );
  const top = [resolve(base, USUAL_OUTPUT)].find((each) => isWithin(each, folder));
  return { ...homeAt(files, folder, context, "review"), top };
};

function readConfig(files: Files, base: string, names: readonly string[]): z.infer<typeof configSchema> | undefined {
  const file = names.map((name) => posix.join(base, name)).find(files.exists);
  const values = file === undefined ? undefined : readYaml(files, file);
  return values && configSchema.parse(values.ok ? values.value : {});
}

const resolve = (base: string, path: string): string =>
  posix.join(base, path.replaceAll("{project-root}", "").replaceAll("\\", "/")).replace(/\/$/, "");

const mayBeStory = (file: string): boolean => mayBeSpec(posix.basename(file)) && !NO_STORY.test(stemOf(file));

function homeAt(files: Files, folder: string, context: () => string[], built: string): Home {
  const sprintFile = [folder, posix.dirname(folder)]
    .map((at) => posix.join(at, "sprint-status.yaml"))
    .find(files.exists);

  function units(): Unit[] {
    const sprint = readSprintStatus(files, sprintFile);
    const inOrder = new Intl.Collator("en", { numeric: true }).compare;
    const statuses = sprint.ok ? sprint.value : new Map<string, string>();
    const isListed = (file: string): boolean => statuses.has(stemOf(file)) && STORY_NUMBER.test(stemOf(file));
    const stories = files
      .below(folder, isPutAway)
      .filter((file) => mayBeStory(file) || (isMarkdown(file) && isListed(file)));
    const keyOf = keysOf([...statuses.keys()], stories.map(stemOf));
    const earlier = new Map<string, string[]>();
    return stories
      .sort((a, b) => inOrder(stemOf(a), stemOf(b)))
      .flatMap((file): Unit[] => {
        const id = stemOf(file);
        const key = keyOf(id);
        const status = key && statuses.get(key);
        const listed = sprintFile && key && status ? { file: sprintFile, key, status } : undefined;
        const reading = sprint.ok ? readStory(files, file, built, listed) : sprint;
        if (!reading) return [];
        // The stories of an epic are meant to be built in order.
        const [, epic, story] = STORY_NUMBER.exec(id) ?? [];
        const follows = epic ? (earlier.get(epic) ?? []) : [];
        if (epic) earlier.set(epic, [...follows, id]);
        const aliases = epic ? [`${epic}.${story}`, `${epic}-${story}`] : [];
        const unlessFinished = key === undefined ? "not-ready" : undefined;
        const read = () =>
          reading.ok
            ? ok({ ...reading.value, follows, aliases, state: reading.value.state ?? unlessFinished })
            : reading;
        const isFinished = (): boolean => standingOf(status ?? scanStatus(files, file)) === "finished";
        return [{ id, path: file, files: [file], read, isFinished }];
      });
  }

  const covers = (file: string): boolean =>
    file === sprintFile || (mayBeStory(file) && STORY_NUMBER.test(stemOf(file)));
  return { tool: "BMAD", folder, units, covers, context: () => contextFiles(files, context()) };
}
