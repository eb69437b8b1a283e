import { quoted } from "../../../../protocol/errors.ts";
import { InputError } from "../../terminal/failures.ts";
import { counted } from "../../terminal/text.ts";
import { countLineEnds } from "../input/lines.ts";
import type { Notify } from "../source.ts";
import type { Layout } from "./layout.ts";
import type { CsvRow } from "./rows.ts";

const TOTALS_LABEL = /^((grand |sub)?totals?|sum|summe|gesamt):?$/i;

const NOTES = {
  short: () => "This row, and any like it, has fewer fields than the header. The missing ones were taken as empty.",
  joined: () => 'Quotes join several fields or rows into one cell here. If " is ordinary text, pass --no-quotes.',
  guard: () => `A spreadsheet's mark for text, as in '=1+1 or ="007", was removed. --keep-apostrophes keeps it.`,
  header: (line: number) => `This repeats the header, and became a record. --skip-line ${line} leaves it out.`,
  totals: (line: number) => `This looks like a row of totals, and became a record. --skip-line ${line} leaves it out.`,
};

/** Refuses a row that is too wide, and remembers the first row of each kind that may have been misread. */
export class RowChecker {
  private readonly firstLines = new Map<keyof typeof NOTES, number>();
  private readonly namedCount: number;
  private last: CsvRow | undefined;

  constructor(
    private readonly titles: string[],
    private readonly header: CsvRow | undefined,
    private readonly layout: Layout,
  ) {
    this.namedCount = titles.findLastIndex((title) => title !== "") + 1;
  }

  check(row: CsvRow): void {
    const { cells } = row;
    if (cells.findLastIndex((cell) => cell !== "") >= this.titles.length) throw this.tooWide(row);
    if (cells.length < this.namedCount) this.doubt("short", row);
    if (row.hasQuotes && cells.some((cell) => this.isJoined(cell))) this.doubt("joined", row);
    if (this.header?.cells.every((title, at) => title === cells[at]?.trim())) this.doubt("header", row);
    this.last = row;
  }

  doubt(kind: keyof typeof NOTES, { line }: CsvRow): void {
    if (!this.firstLines.has(kind)) this.firstLines.set(kind, line);
  }

  report(notify: Notify): void {
    if (this.last?.cells.some((cell) => TOTALS_LABEL.test(cell))) this.doubt("totals", this.last);
    for (const [kind, line] of this.firstLines) notify(NOTES[kind](line), line);
  }

  /** Two stray quotes, such as ditto marks, enclose a tab, or the delimiters of whole rows. */
  private isJoined(cell: string): boolean {
    const { delimiter } = this.layout;
    if (!cell.includes(delimiter)) return false;
    return delimiter === "\t" || cell.split(delimiter).length - 1 === countLineEnds(cell) * (this.titles.length - 1);
  }

  private tooWide({ cells, line }: CsvRow): InputError {
    const { delimiter, firstLine } = this.layout;
    const problem = `The row has ${counted(cells.length, "field")}, but the table has ${counted(this.titles.length, "column")}.`;
    const doubt = this.header && !this.last ? ` If line ${firstLine} is not the header, pass --header-line.` : "";
    const advice = `Put values that hold ${quoted(delimiter)} in quotes, or pass --skip-line ${line}.`;
    return new InputError(`${problem} ${advice}${doubt}`, line);
  }
}
