import type { Task } from "../../../storage/task.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { isSameBytes } from "../bytes.ts";
import type { Batch } from "../words/tokenizer.ts";
import type { Clause } from "./clauses.ts";

/** Where a text has a clause, in UTF-16 units. */
export interface Occurrence {
  clause: Clause;
  start: number;
  end: number;
}

/** Finds a clause in one text, whose tokens it is given batch by batch. */
export class Matcher {
  /** For a place among the text's words: by each point of the clause that is reached there, where that match starts. */
  private readonly reached = new Map<number, number[]>();
  private last: Occurrence | undefined;

  constructor(private readonly clause: Clause) {}

  *find({ tokens, terms }: Batch): Task<Occurrence[]> {
    const { clause, reached } = this;
    for (const position of reached.keys()) if (position < tokens[0]?.from) reached.delete(position);
    const found: Occurrence[] = [];
    for (const token of tokens) {
      const length = token.termEnd - token.termStart;
      for (const { term, isPrefix, from, to } of clause.steps) {
        const isAsLong = isPrefix ? length >= term.length : length === term.length;
        if (!isAsLong || !isSameBytes(term.bytes, 0, terms, token.termStart, term.length)) continue;
        const start = from === 0 ? token.start : reached.get(token.from)?.[from];
        if (start === undefined) continue;
        if (to < clause.last) this.startsAt(token.to)[to] = start;
        else if (this.last?.start === start) this.last.end = token.end;
        else {
          this.last = { clause, start, end: token.end };
          found.push(this.last);
        }
      }
      if (isPauseDue(clause.steps.length)) yield;
    }
    return found;
  }

  private startsAt(position: number): number[] {
    const starts = this.reached.get(position) ?? [];
    this.reached.set(position, starts);
    return starts;
  }
}
