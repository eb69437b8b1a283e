import { Highlighted } from "./highlight.ts";
import { displayWidth, escapeControls, shorten } from "./text.ts";

const GAP = "  ";
const MAX_CELL_WIDTH = 120;
const MIN_SQUEEZED_WIDTH = 12;

export interface Column {
  title: string;
  isNumeric?: boolean;
}

export type Cell = string | Highlighted;

/** Lines of aligned text. On a terminal the widest columns give way until the table fits, a highlighted one last. */
export function drawTable(columns: Column[], rows: Cell[][]): string[] {
  const texts = [columns.map((column) => column.title), ...rows].map((row) =>
    row.map((cell) => shorten(cell instanceof Highlighted ? cell.text : escapeControls(cell), MAX_CELL_WIDTH)),
  );
  const widths = columns.map((_, at) => texts.reduce((width, row) => Math.max(width, displayWidth(row[at])), 1));
  if (process.stdout.isTTY) {
    const room = terminalWidth() - GAP.length * (columns.length - 1);
    squeeze(
      widths,
      room,
      rows[0]?.findIndex((cell) => cell instanceof Highlighted),
    );
    squeeze(widths, room);
  }
  const drawRow = (row: string[], cells?: Cell[]): string =>
    row
      .map((whole, at) => {
        const text = shorten(whole, widths[at]);
        const padding = " ".repeat(widths[at] - displayWidth(text));
        const shown = cells?.[at] instanceof Highlighted ? cells[at].paint(text) : text;
        return columns[at].isNumeric ? padding + shown : shown + padding;
      })
      .join(GAP)
      .trimEnd();
  const [titles, ...body] = texts;
  return [
    drawRow(titles),
    drawRow(widths.map((width) => "-".repeat(width))),
    ...body.map((row, at) => drawRow(row, rows[at])),
  ];
}

/** One line that is safe to print, and does not wrap. */
export function fitLine(text: string): string {
  return shorten(escapeControls(text), process.stdout.isTTY ? terminalWidth() : MAX_CELL_WIDTH);
}

function terminalWidth(): number {
  return process.stdout.columns || 80;
}

function squeeze(widths: number[], room: number, sparedAt?: number): void {
  for (let excess = widths.reduce((sum, width) => sum + width, -room); excess > 0; excess--) {
    const yielding = widths.map((width, at) => (at === sparedAt ? 0 : width));
    const widest = Math.max(...yielding);
    if (widest <= MIN_SQUEEZED_WIDTH) return;
    widths[yielding.indexOf(widest)]--;
  }
}
