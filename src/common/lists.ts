export function groupBy<T>(items: Iterable<T>, key: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const name = key(item);
    const group = groups.get(name);
    if (group) group.push(item);
    else groups.set(name, [item]);
  }
  return groups;
}

/** Tells how often a text is among `texts`, after adding `change` to that count. */
export function countOf(texts: Iterable<string>): (text: string, change?: number) => number {
  const counts = new Map<string, number>();
  const count = (text: string, change = 0): number => {
    const total = (counts.get(text) ?? 0) + change;
    if (change) counts.set(text, total);
    return total;
  };
  for (const text of texts) count(text, 1);
  return count;
}

/** The `items` that are not among the `others`. */
export function newIn(items: readonly string[], others: readonly string[]): string[] {
  const known = new Set(others);
  return items.filter((item) => !known.has(item));
}
