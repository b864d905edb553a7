import { cellsOf, isSimple, type Line, type Style } from "./cells.js";
import type { Frame } from "./frame.js";

const EMPHASES: Partial<Record<Style, number>> = { bold: 1, dim: 2, inverse: 7 };
const COLOURS: Partial<Record<Style, number>> = { ...EMPHASES, red: 31, green: 32, yellow: 33, cyan: 36 };

function paintLine(line: Line, hasColour: boolean): string {
  let column = 1;
  const parts = line.map(({ text, style }) => {
    const code = style && (hasColour ? COLOURS : EMPHASES)[style];
    column += cellsOf(text);
    // Terminals disagree on the width of emoji. What follows one is put in its column, whatever they made of it.
    return (code && text ? `\x1b[${code}m${text}\x1b[m` : text) + (isSimple(text) ? "" : `\x1b[${column}G`);
  });
  return parts.join("").trimEnd();
}

/** Each call gives what turns the frame before into this one: the rows that differ, or nothing at all. */
export function createPainter(hasColour: boolean): (frame: Frame) => string {
  let shown: readonly string[] = [];
  let shownCursor: number | undefined;
  return ({ lines, cursor }) => {
    const rows = lines.map((line) => paintLine(line, hasColour));
    const changes = rows.map((row, index) => (row === shown[index] ? "" : `\x1b[${index + 1}H\x1b[2K${row}`)).join("");
    if (!changes && cursor === shownCursor) return "";
    shown = rows;
    shownCursor = cursor;
    const caret = cursor === undefined ? "" : `\x1b[${rows.length};${cursor + 1}H\x1b[?25h`;
    // Terminals that know mode 2026 show the update all at once.
    return `\x1b[?2026h\x1b[?25l${changes}${caret}\x1b[?2026l`;
  };
}
