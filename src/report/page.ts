// A markdown page that gives up detail until it fits.

export type PagePart = string | false | null | undefined;

/** How many entries a list may have, and how many characters a quoted text. */
export interface Detail {
  /** For questions, failures and attention, which are the last to go. */
  readonly urgent: number;
  readonly urgentChars: number;
  readonly entries: number;
  readonly chars: number;
}

const DETAILS: readonly Detail[] = (
  [
    [5000, 5000, 5000, 12_000],
    [1000, 2000, 1000, 2000],
    [1000, 1000, 1000, 500],
    [1000, 1000, 1000, 200],
    [1000, 600, 1000, 0],
    [1000, 400, 100, 0],
    [1000, 400, 10, 0],
    [200, 200, 10, 0],
    [100, 150, 10, 0],
    [30, 150, 10, 0],
    [5, 150, 5, 0],
    [1, 150, 0, 0],
    [0, 150, 0, 0],
  ] as const
).map(([urgent, urgentChars, entries, chars]) => ({ urgent, urgentChars, entries, chars }));

/** The fullest page of at most `maxBytes`, if there is one. */
export function fitPage(maxBytes: number, blocksOf: (detail: Detail) => readonly PagePart[]): string | undefined {
  for (const detail of DETAILS) {
    const page = `${blocksOf(detail).filter(Boolean).join("\n\n")}\n`;
    if (Buffer.byteLength(page) <= maxBytes) return page;
  }
  return undefined;
}

/** The first `most` of `items`, and a line that counts the rest. */
export const some = <T>(items: readonly T[], most: number, render: (item: T) => string): string[] => [
  ...items.slice(0, most).map(render),
  ...(items.length > most ? [`…and ${items.length - most} more.`] : []),
];

export const section = (title: string, blocks: readonly PagePart[], glue = "\n\n"): PagePart =>
  blocks.some(Boolean) && `### ${title}\n\n${blocks.filter(Boolean).join(glue)}`;
