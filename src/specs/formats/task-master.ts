import { posix } from "node:path";
import * as z from "zod";
import { decodeText } from "../../common/decode.js";
import { parseJson } from "../../common/files.js";
import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { hashOf } from "../content.js";
import type { Files } from "../files.js";
import { saysCancelled, standingOf } from "../progress/status.js";
import type { Tasks } from "../progress/tasks.js";
import type { Version } from "../spec.js";
import type { Format, Reading, Unit } from "./format.js";
import { contextFiles } from "./markdown.js";
import {
  findTask,
  keepTaskProgress,
  NOTE,
  type Subtask,
  type TaskMasterTask,
  tagsIn,
  taskMasterTaskSchema,
} from "./task-master-file.js";

const USUAL_TAG = "master";
const stateSchema = z.object({ currentTag: z.string() });
const isOver = ({ status }: Pick<Subtask, "status">): boolean => standingOf(status) === "finished";

export const taskMaster: Format = (files, base) => {
  const top = posix.join(base, ".taskmaster");
  const file = [`${top}/tasks/tasks.json`, posix.join(base, "tasks/tasks.json")].find(files.exists);
  if (!file) return undefined;
  let cache: Result<Map<string, unknown[]>> | undefined;
  const tags = () => (cache ??= readTags(files, file));
  // Other programs have a tasks/tasks.json too.
  const mayBeOthers =
    !file.startsWith(top) && !files.exists(top) && !files.exists(posix.join(base, ".taskmasterconfig"));
  if (mayBeOthers && !hasTasks(tags())) return undefined;

  function currentTag(known: readonly string[]): string {
    const state = files.text(`${top}/state.json`);
    const named = state.ok ? parseJson(state.value, stateSchema)?.currentTag : undefined;
    return [named, USUAL_TAG].find((tag) => tag && known.includes(tag)) ?? known[0] ?? USUAL_TAG;
  }

  const units = (): Unit[] => {
    const all = tags();
    if (!all.ok) return [{ id: "tasks", path: file, files: [file], read: () => all }];
    const tag = currentTag([...all.value.keys()]);
    return (all.value.get(tag) ?? []).map((task, index) => unitOf(file, tag, task, index));
  };

  function warnings(): string[] {
    const all = tags();
    if (!all.ok) return [];
    const tag = currentTag([...all.value.keys()]);
    const isOpen = (task: unknown): boolean =>
      standingOf(taskMasterTaskSchema.safeParse(task).data?.status ?? "") === "open";
    const others = [...all.value].filter(([name, tasks]) => name !== tag && tasks.some(isOpen)).map(([name]) => name);
    return others.length === 0
      ? []
      : [
          `Only Task Master's current tag, ${tag}, is read. For the open tasks of ${listOf(others)}, change "currentTag" in ${top}/state.json.`,
        ];
  }

  return {
    tool: "Task Master",
    top: file.startsWith(top) ? top : undefined,
    folder: posix.dirname(file),
    units,
    warnings,
    covers: (path) => path === file || /\/task_\d[^/]*\.(md|txt)$/.test(path),
    context: () =>
      contextFiles(
        files,
        files.below(`${top}/docs`).filter((path) => /\.(md|txt)$/i.test(path)),
        true,
      ),
  };
};

const hasTasks = (tags: Result<Map<string, unknown[]>>): boolean =>
  tags.ok && [...tags.value.values()].flat().some((task) => taskMasterTaskSchema.safeParse(task).data?.testStrategy);

function readTags(files: Files, file: string): Result<Map<string, unknown[]>> {
  const text = files.text(file);
  if (!text.ok) return text;
  const tags = tagsIn(text.value);
  return tags ? ok(tags) : fail(`${file} is not valid JSON with a list of tasks. Correct it.`);
}

function unitOf(file: string, tag: string, raw: unknown, index: number): Unit {
  const parsed = taskMasterTaskSchema.safeParse(raw);
  const number =
    parsed.data?.id ?? taskMasterTaskSchema.pick({ id: true }).safeParse(raw).data?.id ?? `at-${index + 1}`;
  const idOf = (other: string): string => `${tag === USUAL_TAG ? "task" : tag}-${other}`;
  const path = `${file}#${tag}/${number}`;

  function read(): Result<Reading> {
    if (!parsed.success)
      return fail(`Task ${number} in ${file} has a bad "${parsed.error.issues[0]?.path.join(".")}". Correct it.`);
    const task = parsed.data;
    const { text, hash } = versionOf(task);
    const standing = standingOf(task.status) ?? "not-ready";
    return ok({
      write: () => text,
      digest: () => hash,
      title: task.title,
      aliases: [number],
      team: { isUrgent: z.object({ priority: z.literal("high") }).safeParse(raw).success },
      state: standing === "open" ? undefined : standing,
      isCancelled: saysCancelled(task.status),
      // A dependency on another task's sub-task is one on that task.
      dependencies: task.dependencies
        .map((other) => other.split(".")[0] ?? other)
        .filter((other) => other !== number)
        .map(idOf),
      tasks: tasksOf(task),
      progress: {
        files: [file],
        advice: `This is task ${number} of the tag "${tag}" in ${file}. There, set the "status" of each of its sub-tasks to "done" as you finish it, and at last its own.`,
        keep: (_, current, edited) => keepTaskProgress(tag, number, current, edited),
        tasksIn: (_, text) => tasksOf(findTask(text, tag, number)?.task),
      },
      reread(_, [stored]) {
        const text = stored && decodeText(stored.bytes);
        const found = text?.ok ? findTask(text.value, tag, number) : undefined;
        return found && versionOf(found.task);
      },
    });
  }
  const isFinished = (): boolean =>
    isOver(taskMasterTaskSchema.pick({ status: true }).safeParse(raw).data ?? { status: "" });
  return { id: idOf(number), path, files: [file], read, isFinished };
}

function tasksOf(task: TaskMasterTask | undefined): Tasks {
  const all = task?.subtasks ?? [];
  const open = all.filter((each) => !isOver(each) && standingOf(each.status) !== "not-ready");
  return { done: all.filter(isOver).length, open: open.map(({ id, title }) => `${id}. ${title}`) };
}

function versionOf(task: TaskMasterTask): Version {
  const describe = ({ description, details, acceptanceCriteria, testStrategy }: Subtask): string[] => [
    description,
    details,
    acceptanceCriteria && `Done when: ${acceptanceCriteria}`,
    testStrategy && `How to test it: ${testStrategy}`,
  ];
  const write = (statusOf: (subtask: Subtask) => string): string[] => [
    `# ${task.title}`,
    ...describe(task),
    ...task.subtasks.flatMap((each) => [`## Sub-task ${each.id}: ${each.title}${statusOf(each)}`, ...describe(each)]),
  ];
  const join = (parts: readonly string[]): string =>
    parts
      .map((part) => part.trim().normalize())
      .filter(Boolean)
      .join("\n\n");
  return {
    text: join(write(({ status }) => ` (${status})`)),
    hash: hashOf(join(write(() => "").map((part) => part.replace(NOTE, "")))),
  };
}
