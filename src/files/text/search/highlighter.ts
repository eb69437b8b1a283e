import type { Task } from "../../../storage/task.ts";
import type { TokenBatch } from "../../analysis/tokens.ts";
import { ByteWriter } from "../../values/byte-buffers.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { type Phrase, takesStep } from "../syntax/clauses.ts";

/** Where a text has a phrase, in UTF-16 units. */
export interface Occurrence {
  phrase: Phrase;
  start: number;
  end: number;
}

/** Finds the characters of a phrase in one text, whose tokens it is given batch by batch. The index knows only words. */
export class Highlighter {
  /** For a place among the text's words: by each point of the phrase that is reached there, where that match starts. */
  private readonly reached = new Map<number, number[]>();
  private readonly term = new ByteWriter();
  private last: Occurrence | undefined;

  constructor(private readonly phrase: Phrase) {}

  *find({ tokens, terms }: TokenBatch): Task<Occurrence[]> {
    const { phrase, reached } = this;
    for (const position of reached.keys()) if (position < tokens[0]?.from) reached.delete(position);
    const found: Occurrence[] = [];
    for (const token of tokens) {
      const term = this.term.set(terms.bytes, token.termStart, token.termEnd);
      for (const step of phrase.steps) {
        if (!takesStep(step, term)) continue;
        const { from, to } = step;
        const start = from === 0 ? token.start : reached.get(token.from)?.[from];
        if (start === undefined) continue;
        if (to < phrase.last) this.startsAt(token.to)[to] = start;
        // A longer reading of a match adds nothing to show: `add` in `add-on` is a prefix of `addon` too.
        else if (this.last?.start !== start) {
          this.last = { phrase, start, end: token.end };
          found.push(this.last);
        }
      }
      if (isPauseDue(phrase.steps.length)) yield;
    }
    return found;
  }

  private startsAt(position: number): number[] {
    const starts = this.reached.get(position) ?? [];
    this.reached.set(position, starts);
    return starts;
  }
}
