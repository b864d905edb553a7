import { posix } from "node:path";
import { MARKDOWN } from "./files.js";

export interface Named {
  readonly id: string;
  readonly path: string;
  readonly aliases?: readonly string[];
}

const caseless = (name: string): string => name.normalize().toLowerCase();
/** `TASK-007` is `task-7`, and `001` is `1`. */
const unpadded = (name: string): string => name.replace(/(?<![\d])0+(?=\d)/g, "");

/**
 * Looks specs up as people name them: by id, then in any case, by file name or path, and at last by the number that
 * the id begins with. More than one answer means that the name is ambiguous.
 */
export function createLookup<T extends Named>(items: readonly T[]): (name: string) => T[] {
  const ways: ((item: T) => readonly string[])[] = [
    ({ id }) => [id],
    ({ id, path, aliases = [] }) =>
      [id, path.replace(MARKDOWN, ""), posix.basename(path.replace(MARKDOWN, "")), ...aliases].map(caseless),
    ({ id, aliases = [] }) => [id, ...aliases, /^\d+(?=[-_ ])/.exec(id)?.[0] ?? id].map(caseless).map(unpadded),
  ];
  const tables: Map<string, T[]>[] = [];
  function find(way: number, key: string): T[] | undefined {
    if (!tables[way]) {
      const table = new Map<string, T[]>();
      for (const item of items)
        for (const name of new Set(ways[way]?.(item))) table.set(name, [...(table.get(name) ?? []), item]);
      tables[way] = table;
    }
    return tables[way].get(key);
  }
  return (name) => {
    const path = caseless(name)
      .replaceAll("\\", "/")
      .replace(/^\.\/|\/$/g, "")
      .replace(MARKDOWN, "");
    return (
      find(0, name.normalize()) ??
      find(1, path) ??
      find(1, posix.basename(path)) ??
      find(2, unpadded(path.replace(/^#/, ""))) ??
      []
    );
  };
}

/** `a b` is two names, unless it is one. */
export function splitNames(names: readonly string[], lookUp: (name: string) => readonly unknown[]): string[] {
  return names.flatMap((name) => {
    const words = name.split(/[\s,;]+/);
    return lookUp(name).length === 0 && words.every((word) => lookUp(word).length > 0) ? words : name;
  });
}
