import { visit } from "jsonc-parser";

/** The keys that stand twice in one object, as `scripts.test`. */
export function repeatedKeys(json: string): string[] {
  const open: Set<string>[] = [];
  const repeated: string[] = [];
  visit(json.replace(/^\ufeff/, ""), {
    onObjectBegin: () => void open.push(new Set()),
    onObjectEnd: () => void open.pop(),
    onObjectProperty(key, _offset, _length, _line, _column, path) {
      if (open.at(-1)?.has(key)) repeated.push([...path(), key].join("."));
      open.at(-1)?.add(key);
    },
  });
  return repeated;
}
