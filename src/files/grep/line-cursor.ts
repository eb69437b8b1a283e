import { countLineEnds, lineBetween, lineStartAt, nextLineAfter } from "../patterns/lines.ts";
import { spend } from "../work/pacing.ts";

/** A place at the start of a line of a text. It only moves on, so the text's lines are counted once at most. */
export class LineCursor {
  private start = 0;

  constructor(
    readonly text: string,
    /** The number of the line that it is on. */
    public line = 1,
  ) {}

  /** Answers the number of the line that starts there. */
  moveTo(start: number): number {
    const count = countLineEnds(this.text, this.start, start);
    spend(count);
    this.line += count;
    this.start = start;
    return this.line;
  }

  moveToLine(line: number): void {
    spend(line - this.line);
    for (; this.line < line; this.line++) this.start = nextLineAfter(this.text, this.start);
  }

  /** The nearest first. */
  *linesAbove(): Iterable<string> {
    const { text } = this;
    for (let next = this.start; next > 0; ) {
      const start = lineStartAt(text, next - 1);
      yield lineBetween(text, start, next);
      next = start;
    }
  }

  *linesBelow(): Iterable<string> {
    const { text } = this;
    for (let start = nextLineAfter(text, this.start); start < text.length; ) {
      const next = nextLineAfter(text, start);
      yield lineBetween(text, start, next);
      start = next;
    }
  }
}
