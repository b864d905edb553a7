import stringWidth from "string-width";

// Text as a terminal lays it out: in cells, of which a character takes none, one or two.

export type Style = "bold" | "dim" | "inverse" | "red" | "green" | "yellow" | "cyan";

export interface StyledText {
  readonly text: string;
  readonly style?: Style;
}

export type Line = readonly StyledText[];

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** All text enters a frame here, so that no file name and no log can carry a command to the terminal. */
export const span = (text: string, style?: Style): StyledText => ({
  text: text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, " "),
  style,
});

/** Whether each code unit takes one cell on any terminal: Latin, punctuation, arrows, lines and our own icons. */
export const isSimple = (text: string): boolean => /^[ -~¡-¬®-ɏ‐-‧←-↕─-▸⠀-⣿›−○●⏸✓✗]*$/.test(text);

const segmenter = new Intl.Segmenter();

export const graphemes = (text: string): string[] =>
  isSimple(text) ? [...text] : Array.from(segmenter.segment(text), ({ segment }) => segment);

const MOST_WIDTHS_KEPT = 20_000;
const widths = new Map<string, number>();

/** Measuring is slow, and each frame asks about much the same text as the last. */
export function cellsOf(text: string): number {
  if (isSimple(text)) return text.length;
  if (widths.size > MOST_WIDTHS_KEPT) widths.clear();
  const width = widths.get(text) ?? stringWidth(text);
  widths.set(text, width);
  return width;
}

export const widthOf = (line: Line): number => line.reduce((sum, { text }) => sum + cellsOf(text), 0);

/** The longest start of `text` that fits. */
function startOf(text: string, width: number): string {
  if (isSimple(text)) return text.slice(0, Math.max(width, 0));
  let used = 0;
  for (const { segment, index } of segmenter.segment(text)) {
    used += cellsOf(segment);
    if (used > width) return text.slice(0, index);
  }
  return text;
}

/** Makes a line exactly `width` wide, by filling it up or by cutting it with an ellipsis. */
export function fit(line: Line, width: number, fill: StyledText = { text: " " }): Line {
  if (width <= 0) return [];
  const spare = width - widthOf(line);
  if (spare >= 0) return [...line, { ...fill, text: fill.text.repeat(spare) }];
  const kept: StyledText[] = [];
  for (const { text, style } of line) {
    const start = startOf(text, width - 1 - widthOf(kept));
    kept.push({ text: start === text ? text : `${start}…`, style });
    if (start !== text) break;
  }
  return fit(kept, width, fill);
}

/** `left` and `right` at the two ends of a line. `left` gives way. */
export const spread = (left: Line, right: Line, width: number, fill?: StyledText): Line =>
  fit([...fit(left, width - widthOf(right), fill), ...right], width);

/** Breaks text into rows, between words where it can. */
export function wrap(text: string, width: number, style?: Style): Line[] {
  const rows: Line[] = [];
  let rest = span(text).text.trimEnd();
  do {
    const start = startOf(rest, width) || (graphemes(rest)[0] ?? "");
    const space = start === rest ? -1 : rest.lastIndexOf(" ", start.length);
    const isBetweenWords = space > start.length / 2;
    rows.push([{ text: isBetweenWords ? rest.slice(0, space) : start, style }]);
    rest = rest.slice(isBetweenWords ? space + 1 : start.length);
  } while (rest);
  return rows;
}

/** Exactly `height` lines of exactly `width`. */
export const box = (lines: readonly Line[], { width, height }: Size): Line[] =>
  Array.from({ length: height }, (_, row) => fit(lines[row] ?? [], width));

/** Boxes of one height, side by side. */
export const beside = (boxes: readonly (readonly Line[])[], between: StyledText): Line[] =>
  (boxes[0] ?? []).map((_, row) => boxes.flatMap((lines) => [between, ...(lines[row] ?? [])]).slice(1));

/** The parts that there are, with a dot between them. */
export const dotted = (parts: readonly (StyledText | false | undefined)[]): Line =>
  parts.flatMap((part) => (part ? [span(" · ", "dim"), part] : [])).slice(1);

export function gauge(share: number, width: number, style: Style): Line {
  const full = Math.floor(clamp(share, 0, 1) * width);
  return [span("█".repeat(full), style), span("░".repeat(width - full), "dim")];
}

export const clamp = (value: number, least: number, most: number): number => Math.max(Math.min(value, most), least);
