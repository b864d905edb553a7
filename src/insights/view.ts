import { formatDuration } from "../common/duration.js";
import { formatUsd } from "../common/text.js";
import { code, plain } from "../report/escape.js";
import { columns } from "../report/text.js";

export interface Table {
  readonly title: string;
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

type Cell = string | number | null;
type Row = Readonly<Record<string, Cell>>;

/** One answer, ready for each format. */
export interface InsightView {
  /** For JSON. */
  readonly data: object;
  /** For CSV, with the names of the columns first. */
  readonly sheet: readonly (readonly Cell[])[];
  /** For people. */
  readonly tables: readonly Table[];
  /** What it shows, in a sentence or two. */
  readonly summary: string;
  /** The command to try next. */
  readonly next: string;
}

/** All rows have the keys of `like`, in the same order. */
export const sheetOf = (rows: readonly Row[], like = rows[0] ?? {}): Cell[][] => [
  Object.keys(like),
  ...rows.map(Object.values),
];

const known =
  (format: (value: number) => string) =>
  (value: number | null): string =>
    value === null ? "–" : format(value);

/** Only all is 100%, and only none is 0%. */
export const percent = known((rate) =>
  rate > 0.99 && rate < 1 ? ">99%" : rate > 0 && rate < 0.01 ? "<1%" : `${Math.round(rate * 100)}%`,
);
export const usd = known(formatUsd);
export const time = known(formatDuration);

const BAR_WIDTH = 20;

/** A bar for `count`, where `most` fills the width. Only 0 is drawn as nothing. */
export const bar = (count: number, most: number, block = "█"): string =>
  block.repeat(count && Math.max(1, Math.round((count / most) * BAR_WIDTH)));

export const OUTCOMES_LEGEND = "█ merged ░ failed";
export const outcomesBar = ({ merged, failed }: { merged: number; failed: number }, most: number): string =>
  bar(merged, most) + bar(failed, most, "░");

const shown = ({ tables }: InsightView): Table[] => tables.filter(({ rows }) => rows.length > 0);

export const closingText = ({ summary, next }: InsightView): string => `${summary}\nNext: ${next}`;

export const asText = (view: InsightView): string =>
  [
    ...shown(view).map(({ title, head, rows }) => [title, ...columns([head, ...rows])].join("\n")),
    closingText(view),
  ].join("\n\n");

export function asMarkdown(view: InsightView): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const tables = shown(view).map(({ title, head, rows }) =>
    [`### ${plain(title)}\n`, line(head), line(head.map(() => "---")), ...rows.map((row) => line(row.map(plain)))].join(
      "\n",
    ),
  );
  return [...tables, `${plain(view.summary)} Next: ${code(view.next)}`].join("\n\n");
}

/** Without the noise of binary fractions. */
const tidy = (value: number): number => Number(value.toFixed(8));

export const asJson = ({ data, summary, next }: InsightView): unknown =>
  JSON.parse(JSON.stringify({ version: 1, ...data, summary, next }), (_, value: unknown) =>
    typeof value === "number" ? tidy(value) : value,
  );

export const asCsv = ({ sheet }: InsightView): string => sheet.map((row) => row.map(cellOf).join(",")).join("\n");

/** A spreadsheet runs text that starts like a formula, even in quotes, unless an apostrophe comes first. */
function cellOf(value: Cell): string {
  if (typeof value !== "string") return value === null ? "" : String(tidy(value));
  // Some locales split at semicolons, wherever the quotes are.
  const text = value.replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'");
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
