import { applyEdits, type JSONPath, modify } from "jsonc-parser";
import * as z from "zod";
import { parseJson } from "../../common/files.js";

// All of Task Master's tasks are in one file, by tag.

/** What `update-subtask` adds to a task's details. */
export const NOTE = /(?<!\s)\s*<info added on [^<>]*>(?:(?!<info added on ).)*?<\/info added on [^<>]*>/gs;

const id = z.union([z.string(), z.number()]).transform(String);
/** Agents edit the file by hand, and write a list or an object where the tool has text. */
const textOf = (value: unknown): string =>
  Array.isArray(value) ? value.map(textOf).join("\n") : typeof value === "string" ? value : JSON.stringify(value);
const prose = z
  .unknown()
  .optional()
  .transform((value) => textOf(value ?? ""));
const subtaskSchema = z.object({
  id,
  title: z.string(),
  description: prose,
  details: prose,
  acceptanceCriteria: prose,
  testStrategy: prose,
  status: prose.transform((status) => status || "pending"),
  updatedAt: z.string().optional().catch(undefined),
});
const listOf = <T>(item: z.ZodType<T>) =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
export const taskMasterTaskSchema = subtaskSchema.extend({ dependencies: listOf(id), subtasks: listOf(subtaskSchema) });

export type Subtask = z.output<typeof subtaskSchema>;
export type TaskMasterTask = z.output<typeof taskMasterTaskSchema>;

const tagSchema = z.object({ tasks: z.array(z.unknown()) });

function listsIn(text: string): { tag: string; at: JSONPath; tasks: unknown[] }[] {
  const file = parseJson(text, z.record(z.string(), z.unknown())) ?? {};
  const untagged = tagSchema.safeParse(file).data;
  if (untagged) return [{ tag: "master", at: ["tasks"], tasks: untagged.tasks }];
  return Object.entries(file).flatMap(([tag, value]) => {
    const tasks = tagSchema.safeParse(value).data?.tasks;
    return tasks ? { tag, at: [tag, "tasks"], tasks } : [];
  });
}

export function tagsIn(text: string): Map<string, unknown[]> | undefined {
  const lists = listsIn(text);
  return lists.length > 0 || text.trim() === "{}" ? new Map(lists.map(({ tag, tasks }) => [tag, tasks])) : undefined;
}

export function findTask(
  text: string,
  tag: string,
  number: string,
): { task: TaskMasterTask; at: JSONPath } | undefined {
  const { at = [], tasks = [] } = listsIn(text).find((list) => list.tag === tag) ?? {};
  const named = z.object({ id });
  const index = tasks.findIndex((task) => named.safeParse(task).data?.id === number);
  const task = taskMasterTaskSchema.safeParse(tasks[index]).data;
  return task && { task, at: [...at, index] };
}

/** `current`, with the statuses and notes that `edited` has for one task. The file keeps its layout. */
export function keepTaskProgress(tag: string, number: string, current: string, edited: string): string {
  const [ours, theirs] = [findTask(current, tag, number), findTask(edited, tag, number)];
  if (!ours || !theirs) return current;
  let text = current;
  function keep(at: JSONPath, before: Subtask, after: Subtask | undefined): void {
    if (!after) return;
    const set = (key: keyof Subtask, value: string | undefined): void => {
      if (value && value !== before[key]) text = applyEdits(text, modify(text, [...at, key], value, {}));
    };
    const notes = (after.details.match(NOTE) ?? []).filter((note) => !before.details.includes(note.trim()));
    set("status", after.status);
    // A key that is added would not be laid out as the project's formatter wants it.
    if (before.updatedAt) set("updatedAt", after.updatedAt);
    set("details", before.details + notes.join(""));
  }
  keep(ours.at, ours.task, theirs.task);
  for (const [index, subtask] of ours.task.subtasks.entries()) {
    const other = theirs.task.subtasks.find((each) => each.id === subtask.id);
    keep([...ours.at, "subtasks", index], subtask, other);
  }
  return text;
}
