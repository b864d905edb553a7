/** `0007_users.sql`, `V7__users.sql`, `adr-007-users.md`. A year or a date is no running number: many posts share one. */
const NUMBERED =
  /^(?!(?:19|20)\d\d(?:[-_.]?[01]\d(?:[-_.]?[0-3]\d)?)?[-_.]\D)(v|adr-?|rfc-?)?(\d+(?:[-_.]\d+)*)[-_]+([^.]+)/i;

interface Numbered {
  readonly name: string;
  readonly number: string;
  /** The same for files that belong together, such as `0007_users.up.sql` and `0007_users.down.sql`. */
  readonly title: string;
}

function numberedAmong(names: readonly string[]): Numbered[] {
  return names.flatMap((name) => {
    const [, prefix = "", digits, title] = NUMBERED.exec(name) ?? [];
    if (!digits || !title) return [];
    const number = prefix.toLowerCase() + digits.replace(/(?<!\d)0+(?=\d)/g, "");
    return { name, number, title: title.replace(/[-_](up|down|test|spec)$/, "") };
  });
}

export const isNumbered = (name: string): boolean => NUMBERED.test(name);

const clash = (a: Numbered, b: Numbered): boolean => a.number === b.number && a.title !== b.title;

/** Whether each number among `names` belongs to one thing. */
export function areNumbersUnique(names: readonly string[]): boolean {
  const all = numberedAmong(names);
  const titles = new Map(all.map(({ number, title }) => [number, title]));
  return all.every(({ number, title }) => titles.get(number) === title);
}

/** The name among `others` that has the number of `name`. */
export function sameNumberAs(name: string, others: readonly string[]): string | undefined {
  const [own] = numberedAmong([name]);
  return own && numberedAmong(others).find((other) => clash(own, other))?.name;
}

/** The name among `names` that has the highest number. */
export const lastNumbered = (names: readonly string[]): string | undefined =>
  numberedAmong(names)
    .sort((a, b) => a.number.localeCompare(b.number, "en", { numeric: true }))
    .at(-1)?.name;
