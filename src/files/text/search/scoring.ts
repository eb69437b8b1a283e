// BM25. Each field is scored by itself, against the average length of that field, and the scores add up.
// With one field this is the formula of SQLite's FTS5.

import type { Task } from "../../../storage/task.ts";
import { type PostingList, PostingsReader } from "../../postings/postings.ts";
import type { DocumentTable } from "../../segments/documents.ts";
import type { BitSet } from "../../values/bit-set.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { type Clause, hasField, type Phrase } from "../syntax/clauses.ts";
import type { Matcher } from "./matching.ts";

const K1 = 1.2;
const B = 0.75;
const MIN_RARITY = 1e-6;

/** What one phrase adds to a score. */
interface Share {
  lists: PostingList[];
  /** Its inverse document frequency, times how often the query has it. */
  rarity: number;
  /** For having it at all. */
  bonus: number;
}

export class Scorer {
  private readonly shares = new Map<Phrase, Share>();
  private readonly averageLengths: number[];
  /** The lowest weight multiplies counts, as FTS5's do. What another has beyond it multiplies its field's score. */
  private readonly countWeight: number;
  private readonly boosts: number[];
  private readonly totalBoost: number;

  private constructor(
    private readonly matcher: Matcher,
    private readonly recordCount: number,
    weights: readonly number[],
  ) {
    this.averageLengths = weights.map((_, field) => {
      const totals = matcher.segments.map(({ header }) => header.totals[field]);
      return sumOf(totals.map(({ words }) => words)) / sumOf(totals.map(({ documents }) => documents)) || 1;
    });
    const positive = weights.filter((weight) => weight > 0);
    // The floor keeps the boosts finite.
    this.countWeight = positive.length > 0 ? Math.max(Math.min(...positive), 1e-9) : 1;
    this.boosts = weights.map((weight) => weight / this.countWeight);
    this.totalBoost = sumOf(this.boosts);
  }

  static *of(clause: Clause, matcher: Matcher, recordCount: number, weights: readonly number[]): Task<Scorer> {
    const scorer = new Scorer(matcher, recordCount, weights);
    yield* scorer.weigh(clause);
    return scorer;
  }

  /** Adds to `scores`, by its number in the segment, the score of each document that is among `matches`. */
  *score(segment: number, table: DocumentTable, matches: BitSet, scores: Float64Array): Task<void> {
    for (const [phrase, share] of this.shares) {
      this.addShare(phrase, share, segment, table, matches, scores);
      if (isPauseDue(1 + share.lists[segment].end - share.lists[segment].start)) yield;
    }
  }

  /** Gives each phrase its share, and answers a score that the clause cannot exceed. */
  private *weigh(clause: Clause, bonus = 0): Task<number> {
    if (clause.kind === "preferring") {
      const rest = yield* this.weigh(clause.rest);
      return rest + (yield* this.weigh(clause.best, rest));
    }
    if (clause.kind !== "phrase") {
      let most = 0;
      for (const child of clause.clauses) most += yield* this.weigh(child);
      return most;
    }
    const { lists, holders } = yield* this.matcher.find(clause);
    if (holders === 0) return 0;
    const logarithm = Math.log((this.recordCount - holders + 0.5) / (holders + 0.5));
    const rarity = logarithm > 0 ? logarithm : MIN_RARITY;
    const share = this.shares.get(clause) ?? { lists, rarity: 0, bonus: 0 };
    share.rarity += rarity;
    share.bonus += bonus;
    this.shares.set(clause, share);
    return bonus + rarity * (K1 + 1) * this.totalBoost;
  }

  private addShare(
    phrase: Phrase,
    { lists, rarity, bonus }: Share,
    number: number,
    table: DocumentTable,
    matches: BitSet,
    scores: Float64Array,
  ): void {
    const { averageLengths, boosts, countWeight } = this;
    const segment = this.matcher.segments[number];
    const base = this.matcher.bases[number];
    const { fieldBits } = segment;
    let last = -1;
    const postings = new PostingsReader(lists[number], segment);
    for (let wanted = 0; wanted >= 0 && postings.nextSlot(wanted << fieldBits); ) {
      const document = postings.slot >> fieldBits;
      const match = matches.nextFrom(base + document);
      wanted = Math.min(match - base, segment.header.documentCount);
      if (wanted !== document) continue;
      const field = postings.slot - (document << fieldBits);
      if (!hasField(phrase, field) || boosts[field] === 0) continue;
      const frequency = countWeight * postings.count;
      const saturation = K1 * (1 - B + (B * table.lengthOf(document, field)) / averageLengths[field]);
      scores[document] += boosts[field] * rarity * ((frequency * (K1 + 1)) / (frequency + saturation));
      if (document !== last) scores[document] += bonus;
      last = document;
    }
  }
}

function sumOf(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}
