import { resultOf, type Task } from "../../../storage/task.ts";
import type { RecordReader } from "../../record-file/record-reader.ts";
import type { FileVersion } from "../../schema/file-version.ts";
import type { TextSettings } from "../../schema/text-settings.ts";
import { BinaryHeap } from "../../work/binary-heap.ts";
import { isPauseDue } from "../../work/pacing.ts";
import type { ResultBudget } from "../../work/result-budget.ts";
import { type Segment, segmentsOf } from "../segments/segment.ts";
import { WordReader } from "../words/word-reader.ts";
import type { Clause } from "./clauses.ts";
import { LOOK_UP_COST, lookUp } from "./look-up.ts";
import { countLiving, Matches } from "./matches.ts";
import type { Restriction } from "./restriction.ts";

// BM25, as SQLite's FTS5 has it.
const K1 = 1.2;
const B = 0.75;
const MIN_RARITY = 1e-6;

const HEAP_STEP_COST = 20;

export interface Hit {
  rid: number;
  score: number;
}

export interface Question {
  clauses: Clause[];
  needsAll: boolean;
  restriction?: Restriction;
}

const isWorse = (left: Hit, right: Hit): boolean => (left.score - right.score || right.rid - left.rid) < 0;

/** One question to a text index. It scores every match, so its time is in proportion to the postings of its words. */
export class TextSearch {
  readonly words: WordReader;
  private readonly segments: Segment[];
  /** For each clause: its inverse document frequency, times its repeats. */
  private readonly rarities: number[] = [];

  constructor(
    private readonly version: FileVersion<TextSettings>,
    readonly records: RecordReader,
    readonly question: Question,
  ) {
    this.words = new WordReader(version.settings);
    this.segments = segmentsOf(version);
  }

  *count(): Task<number> {
    const { restriction, clauses } = this.question;
    let count = 0;
    for (const matches of yield* this.findMatches()) {
      while (!matches.isDone) {
        if (isPauseDue(clauses.length)) yield;
        if (!matches.step()) continue;
        if (!restriction || (yield* resultOf(restriction(matches.table.ridOf(matches.document))))) count++;
      }
    }
    return count;
  }

  /** Best first. */
  *page(offset: number, limit: number, budget: ResultBudget): Task<Hit[]> {
    if (limit === 0) return [];
    const { restriction, clauses } = this.question;
    const totalLength = this.segments.reduce((sum, each) => sum + each.totalLength - each.deadLength, 0);
    const averageLength = totalLength / this.version.count;
    const { weights } = this.version.settings;
    const frequencies = new Float64Array(clauses.length);
    const best = new BinaryHeap(isWorse);
    for (const matches of yield* this.findMatches()) {
      while (!matches.isDone) {
        if (isPauseDue(clauses.length)) yield;
        if (!matches.step()) continue;
        matches.takeFrequencies(weights, frequencies);
        const isFull = best.size >= offset + limit;
        // Most could not win even if they were very short, which spares looking up their length.
        if (isFull && this.scoreOf(frequencies, 0) < best.first.score) continue;
        const score = this.scoreOf(frequencies, matches.table.lengthOf(matches.document) / averageLength);
        if (isFull && score < best.first.score) continue;
        const hit = { rid: matches.table.ridOf(matches.document), score };
        if (isFull && isWorse(hit, best.first)) continue;
        if (restriction && !(yield* resultOf(restriction(hit.rid)))) continue;
        if (isFull) best.pop();
        else budget.spend(0, 1);
        best.push(hit);
      }
    }
    const page: Hit[] = [];
    while (best.size > offset) {
      page.push(best.pop());
      if (isPauseDue(HEAP_STEP_COST)) yield;
    }
    return page.reverse();
  }

  private scoreOf(frequencies: Float64Array, relativeLength: number): number {
    const saturation = K1 * (1 - B + B * relativeLength);
    let score = 0;
    for (let clause = 0; clause < frequencies.length; clause++) {
      const frequency = frequencies[clause];
      if (frequency > 0) score += this.rarities[clause] * ((frequency * (K1 + 1)) / (frequency + saturation));
    }
    return score;
  }

  /** Scores need to know how many records have each clause, so all segments are looked into first. */
  private *findMatches(): Task<Matches[]> {
    const { segments, version } = this;
    const { clauses, needsAll } = this.question;
    const listsByClause: Buffer[][] = [];
    for (const clause of clauses) {
      const lists: Buffer[] = [];
      let holders = 0;
      for (const segment of segments) {
        const list = yield* lookUp(clause, segment, this.records, this.words);
        lists.push(list);
        holders += countLiving(list, segment);
        if (isPauseDue(LOOK_UP_COST + list.length)) yield;
      }
      if (holders === 0 && needsAll) return [];
      const rarity = Math.log((version.count - holders + 0.5) / (holders + 0.5));
      this.rarities.push(clause.repeats * (rarity > 0 ? rarity : MIN_RARITY));
      listsByClause.push(lists);
    }
    return segments.flatMap((segment, number) => {
      const lists = listsByClause.map((each) => each[number]);
      const found = lists.filter((list) => list.length > 0).length;
      return found > 0 && (!needsAll || found === lists.length) ? [new Matches(segment, lists, needsAll)] : [];
    });
  }
}
