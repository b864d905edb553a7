export type WidthOf = (text: string) => number;

/** Pads cells into columns. A column that is empty throughout takes no room. */
export function padColumns(rows: readonly (readonly string[])[], widthOf: WidthOf): string[] {
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((most, row) => Math.max(most, widthOf(row[index] ?? "")), 0),
  );
  const pad = (cell: string, width = 0): string => (width ? `${cell}${" ".repeat(width - widthOf(cell) + 2)}` : "");
  return rows.map((row) => `  ${row.map((cell, index) => pad(cell, widths[index])).join("")}`.trimEnd());
}

/** How to measure these `texts`. The tables of wide characters take a tenth of a plan's time to load. */
export async function widthFor(texts: readonly string[]): Promise<WidthOf> {
  return /^[ -~]*$/.test(texts.join("")) ? (text) => text.length : (await import("string-width")).default;
}
