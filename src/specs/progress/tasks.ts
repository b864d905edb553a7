import { type Box, boxesIn, type Marks, piecesOf } from "./pieces.js";

export interface Tasks {
  readonly done: number;
  /** What is required and not done. */
  readonly open: readonly string[];
}

interface Checkbox {
  readonly text: string;
  readonly isDone: boolean;
  readonly isOptional: boolean;
  readonly indent: number;
  readonly number?: string;
}

export const sumTasks = (lists: readonly (Tasks | undefined)[]): Tasks => ({
  done: lists.reduce((sum, list) => sum + (list?.done ?? 0), 0),
  open: lists.flatMap((list) => list?.open ?? []),
});

export const taskText = ({ after }: Box): string => after.replace(/^\](?:\\?\*(?=\s))?\s*/, "").trimEnd();

function taskOf(box: Box): Checkbox {
  const text = taskText(box);
  return {
    text,
    isDone: /[x✓✔✅]/iu.test(box.mark),
    isOptional: /^\]\\?\*\s/.test(box.after),
    indent: box.before.search(/\S/),
    number: /^\d+(?:\.\d+)*/.exec(text)?.[0],
  };
}

const tasksIn = (body: string, marks: Marks): Checkbox[] => boxesIn(piecesOf(body, marks)).map(taskOf);

const tally = (tasks: readonly Checkbox[]): Tasks => ({
  done: tasks.filter(({ isDone }) => isDone).length,
  open: tasks.filter(({ isDone }) => !isDone).map(({ text }) => text),
});

export const countBoxes = (body: string, marks: Marks): Tasks => tally(tasksIn(body, marks));

/** As Kiro counts: a starred task is optional, and a task is done once all its required sub-tasks are. */
export function countRequired(body: string, marks: Marks): Tasks {
  const tasks = tasksIn(body, marks);
  const required: { task: Checkbox; below: Checkbox[] }[] = [];
  let above: typeof required = [];
  for (const task of tasks) {
    above = above.filter(
      ({ task: { indent, number } }) => task.indent > indent || task.number?.startsWith(`${number}.`),
    );
    const entry = { task, below: [] };
    if (!task.isOptional && !above.some((parent) => parent.task.isOptional)) {
      above.at(-1)?.below.push(task);
      required.push(entry);
    }
    above.push(entry);
  }
  if (required.length === 0) return tally(tasks);
  const done = new Set<Checkbox>();
  for (const { task, below } of required.toReversed())
    if (task.isDone || (below.length > 0 && below.every((child) => done.has(child)))) done.add(task);
  return { done: done.size, open: required.filter(({ task }) => !done.has(task)).map(({ task }) => task.text) };
}

const wordsOf = (text: string): string => ` ${(text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join(" ")} `;
const TASK_NUMBER = /^(?:[A-Z]{1,4}\d+|\d+(?:\.\d+)*)/;

/** Whether `text` is about `task`: it has the task's words or most of them, or begins with its number. */
export function namesTask(text: string, task: string): boolean {
  const number = TASK_NUMBER.exec(task)?.[0];
  const [said, own] = [wordsOf(text), wordsOf(task.replace(TASK_NUMBER, ""))];
  const isNumbered = /\D/.test(number ?? "") && TASK_NUMBER.exec(text.replace(/^\W+/, ""))?.[0] === number;
  return (
    isNumbered || (own.trim() !== "" && (said.includes(own) || (own.includes(said) && said.length * 2 > own.length)))
  );
}
