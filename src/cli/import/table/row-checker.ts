import { quoted } from "../../../../protocol/errors.ts";
import { InputError } from "../../terminal/failures.ts";
import { counted } from "../../terminal/text.ts";
import { countLineEnds } from "../input/lines.ts";
import type { Notify } from "../source.ts";
import { type CsvRow, filledWidth, isComment, isProse } from "./rows.ts";

const TOTALS_LABEL = /^((grand |sub)?totals?|sum|summe|gesamt):?$/i;
const MAX_FOOTER_ROWS = 30;

const kept = (what: string) => (line: number) => `${what}, and became a record. --skip-line ${line} leaves it out.`;
const NOTES = {
  short: () => "This row, and any like it, has fewer fields than the header. The missing ones were taken as empty.",
  joined: () => 'Quotes join several fields or rows into one cell here. If " is ordinary text, pass --no-quotes.',
  guard: () => `A spreadsheet's mark for text, as in '=1+1 or ="007", was removed. --keep-apostrophes keeps it.`,
  comment: () => "This line, and any like it, was left out as a comment. To keep it, put its first field in quotes.",
  footer: () => "From here on is a footer, which was left out. To keep it, remove the empty row above it.",
  narrow: kept("This looks like a footer"),
  hash: kept("This starts like a comment"),
  header: kept("This repeats the header"),
  totals: kept("This looks like a row of totals"),
};

/** Tells records from comments and a footer, refuses a row that does not fit, and notes what may have been misread. */
export class RowChecker {
  private readonly firstLines = new Map<keyof typeof NOTES, number>();
  private readonly namedCount: number;
  private last: CsvRow | undefined;
  /** Narrow rows below an empty one. They may be a footer, unless a full row follows. */
  private readonly held: CsvRow[] = [];
  private hasNarrowRecords = false;

  constructor(
    private readonly titles: string[],
    private readonly header: CsvRow | undefined,
    private readonly delimiter: string,
    private readonly onRecord: (row: CsvRow) => void,
  ) {
    this.namedCount = titles.findLastIndex((title) => title !== "") + 1;
  }

  add(row: CsvRow): void {
    if (row.line === this.header?.line) return;
    if (isComment(row, this.delimiter, this.namedCount)) this.doubt("comment", row);
    else if (this.mayBeFooter(row)) this.held.push(row);
    else {
      if (this.held.length > 0) this.acceptHeld();
      this.accept(row);
    }
  }

  doubt(kind: keyof typeof NOTES, { line }: CsvRow): void {
    if (!this.firstLines.has(kind)) this.firstLines.set(kind, line);
  }

  finish(notify: Notify): void {
    if (this.held.length > 0) {
      const isFooter = this.held.every((row) => this.isRemark(row));
      this.doubt(isFooter ? "footer" : "narrow", this.held[0]);
      if (!isFooter) this.acceptHeld();
    }
    if (this.last?.cells.some((cell) => TOTALS_LABEL.test(cell))) this.doubt("totals", this.last);
    for (const [kind, line] of this.firstLines) notify(NOTES[kind](line), line);
  }

  /** Holds once all rows have been added. */
  isRecord(row: CsvRow): boolean {
    const isInTable = row.line !== this.header?.line && row.line <= (this.last?.line ?? 0);
    return isInTable && !isComment(row, this.delimiter, this.namedCount);
  }

  private mayBeFooter(row: CsvRow): boolean {
    const isSetOff = this.held.length > 0 ? this.held.length < MAX_FOOTER_ROWS : row.isBelowEmptyRow;
    return isSetOff && this.last !== undefined && !this.hasNarrowRecords && this.isNarrow(row);
  }

  private isNarrow(row: CsvRow): boolean {
    return row.cells.length < this.namedCount || (this.namedCount > 1 && filledWidth(row) === 1);
  }

  /** `nut,` and `nut,2` are cut into fields as records are, so leaving them out could lose data. */
  private isRemark(row: CsvRow): boolean {
    return row.cells.length === 1 || isProse(row, this.delimiter);
  }

  private acceptHeld(): void {
    for (const row of this.held.splice(0)) this.accept(row);
  }

  private accept(row: CsvRow): void {
    const { cells } = row;
    if (filledWidth(row) > this.titles.length) throw this.tooWide(row);
    if (cells.length < this.namedCount) {
      if (!row.hasLineEnd && !this.firstLines.has("short")) throw this.cutOff(row);
      this.doubt("short", row);
    }
    if (row.text.startsWith("# ")) this.doubt("hash", row);
    if (row.quotedCells > 0 && cells.some((cell) => this.isJoined(cell))) this.doubt("joined", row);
    if (this.header?.cells.every((title, at) => title === cells[at])) this.doubt("header", row);
    this.hasNarrowRecords ||= this.isNarrow(row);
    this.last = row;
    this.onRecord(row);
  }

  /** Two stray quotes, such as ditto marks, enclose a tab, or the delimiters of whole rows. Prose has spaces there. */
  private isJoined(cell: string): boolean {
    const { delimiter } = this;
    if (!cell.includes(delimiter)) return false;
    if (delimiter === "\t") return true;
    const delimiters = cell.split(delimiter).length - 1;
    return !cell.includes(`${delimiter} `) && delimiters === countLineEnds(cell) * (this.titles.length - 1);
  }

  private tooWide(row: CsvRow): InputError {
    const doubt =
      this.header && !this.last ? ` If line ${this.header.line} is not the header, pass --header-line.` : "";
    const advice = `Put values that hold ${quoted(this.delimiter)} in quotes, or pass --skip-line ${row.line}.`;
    return new InputError(`${this.describeWidth(row)} ${advice}${doubt}`, row.line);
  }

  private cutOff(row: CsvRow): InputError {
    const advice = `End the line if the row is whole, or pass --skip-line ${row.line}.`;
    return new InputError(`${this.describeWidth(row)} The file seems cut short. ${advice}`, row.line);
  }

  private describeWidth({ cells }: CsvRow): string {
    return `The row has ${counted(cells.length, "field")}, but the table has ${counted(this.titles.length, "column")}.`;
  }
}
