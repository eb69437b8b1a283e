// BM25. Each field is scored by itself, against the average length of that field, and the scores add up.
// With one field this is the formula of SQLite's FTS5.

import type { Task } from "../../../storage/task.ts";
import { type PostingList, PostingsReader } from "../../postings/postings.ts";
import type { FileVersion } from "../../schema/file-version.ts";
import type { TextSettings } from "../../schema/text-settings.ts";
import type { BitSet } from "../../values/bit-set.ts";
import { listIn } from "../../work/list-map.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { type Clause, hasField, type Phrase, type TextQuery } from "../syntax/clauses.ts";
import type { Matcher } from "./matching.ts";
import { lookUpOf } from "./phrases.ts";
import type { SegmentPart } from "./text-search.ts";

const K1 = 1.2;
const B = 0.75;
const MIN_RARITY = 1e-6;

/** What one phrase adds to a score. */
interface Share {
  phrase: Phrase;
  lists: PostingList[];
  /** Its inverse document frequency, times how often the query has it. */
  rarity: number;
  /** For having it at all. */
  bonus: number;
}

/** Is told each part of a score. The document's number is the `Matcher`'s. */
export type ShareVisitor = (document: number, phrase: Phrase, field: number, score: number) => void;

/** One segment's documents while they are scored. */
interface Tally {
  part: SegmentPart;
  matches: BitSet;
  scores: Float64Array;
  visit: ShareVisitor | undefined;
  /** For each slot that is just as long as the query, and that outweighs other fields: the shares that it has. */
  short: Map<number, Share[]>;
}

export class Scorer {
  private readonly shares = new Map<Phrase, Share>();
  private readonly recordCount: number;
  private readonly averageLengths: number[];
  /** The lowest weight multiplies counts, as FTS5's do. What another has beyond it multiplies its field's score. */
  private readonly countWeight: number;
  private readonly factors: number[];
  /** For each field, the sum of the factors that are lower than its own. */
  private readonly lighter: number[];
  /** The most that a phrase can score for each unit of its rarity. */
  private readonly ceiling: number;

  constructor(
    private readonly matcher: Matcher,
    { count, settings: { weights } }: FileVersion<TextSettings>,
    private readonly query: TextQuery,
  ) {
    this.recordCount = count;
    this.averageLengths = weights.map((_, field) => {
      const totals = matcher.segments.map(({ header }) => header.totals[field]);
      return sumOf(totals.map(({ words }) => words)) / sumOf(totals.map(({ documents }) => documents)) || 1;
    });
    const positive = weights.filter((weight) => weight > 0);
    // The floor keeps the factors finite.
    this.countWeight = positive.length > 0 ? Math.max(Math.min(...positive), 1e-9) : 1;
    this.factors = weights.map((weight) => weight / this.countWeight);
    this.lighter = this.factors.map((own) => sumOf(this.factors.filter((factor) => factor < own)));
    this.ceiling = (K1 + 1) * (sumOf(this.factors) + sumOf(this.lighter));
  }

  *weighTier(tier: number): Task<void> {
    const { tiers, optional, keywords } = this.query;
    yield* this.weigh(tiers[tier]);
    // The more other words there are, the likelier a stop word is only grammar.
    yield* this.weigh(optional, 0, 1 / Math.max(1, keywords.size));
  }

  /** Gives each phrase its share, and answers a score that the clause cannot exceed. */
  private *weigh(clause: Clause, bonus = 0, factor = 1): Task<number> {
    if (clause.kind === "preferring") {
      const rest = yield* this.weigh(clause.rest);
      return rest + (yield* this.weigh(clause.best, rest));
    }
    if (clause.kind !== "phrase") {
      let most = 0;
      for (const child of clause.clauses) most += yield* this.weigh(child, 0, factor);
      return most;
    }
    const { lists, holders } = yield* this.matcher.find(clause);
    if (holders === 0) return 0;
    const logarithm = Math.log((this.recordCount - holders + 0.5) / (holders + 0.5));
    const rarity = factor * (logarithm > 0 ? logarithm : MIN_RARITY);
    const share = this.shares.get(clause) ?? { phrase: clause, lists, rarity: 0, bonus: 0 };
    share.rarity += rarity;
    share.bonus += bonus;
    this.shares.set(clause, share);
    return bonus + rarity * this.ceiling;
  }

  /** Adds to `scores`, by its number in the segment, the score of each document that is among `matches`. */
  *score(part: SegmentPart, matches: BitSet, scores: Float64Array, visit?: ShareVisitor): Task<void> {
    const tally: Tally = { part, matches, scores, visit, short: new Map() };
    for (const share of this.shares.values()) {
      this.addShare(share, tally);
      if (isPauseDue(1 + share.lists[part.segment].end - share.lists[part.segment].start)) yield;
    }
    if (this.query.whole && tally.short.size > 0) yield* this.addWholeFields(this.query.whole, tally);
  }

  private addShare(share: Share, { part, matches, scores, visit, short }: Tally): void {
    const { segment: number, table, base } = part;
    const { phrase, lists, rarity, bonus } = share;
    const { averageLengths, factors, lighter, countWeight } = this;
    const queryLength = this.query.whole?.last;
    const segment = this.matcher.segments[number];
    const { fieldBits } = segment;
    let last = -1;
    const postings = new PostingsReader(lists[number], segment);
    for (let wanted = 0; wanted >= 0 && postings.nextSlot(wanted << fieldBits); ) {
      const document = postings.slot >> fieldBits;
      const match = matches.nextFrom(base + document);
      wanted = Math.min(match - base, segment.header.documentCount);
      if (wanted !== document) continue;
      const field = postings.slot - (document << fieldBits);
      if (!hasField(phrase, field) || factors[field] === 0) continue;
      const frequency = countWeight * postings.count;
      const length = table.lengthOf(document, field);
      const saturation = K1 * (1 - B + (B * length) / averageLengths[field]);
      const fit = factors[field] * rarity * ((frequency * (K1 + 1)) / (frequency + saturation));
      const score = document === last ? fit : fit + bonus;
      scores[document] += score;
      visit?.(match, phrase, field, score);
      if (length === queryLength && lighter[field] > 0) listIn(short, postings.slot).push(share);
      last = document;
    }
  }

  /** A field that is the query and nothing else, as a title may be, gains more than all lighter fields could give. */
  private *addWholeFields(whole: Phrase, { part, scores, visit, short }: Tally): Task<void> {
    const { keywords } = this.query;
    const segment = this.matcher.segments[part.segment];
    // The phrase needs positions, so it is looked for only where it is likely.
    const hasKeywords = (shares: Share[]): boolean =>
      shares.filter(({ phrase }) => keywords.has(phrase)).length === keywords.size;
    if (![...short.values()].some(hasKeywords)) return;
    for (const postings = new PostingsReader(yield* lookUpOf(whole)(segment), segment); postings.next(); ) {
      const document = postings.slot >> segment.fieldBits;
      const field = postings.slot - (document << segment.fieldBits);
      for (const { phrase, rarity } of short.get(postings.slot) ?? []) {
        const score = rarity * (K1 + 1) * this.lighter[field];
        scores[document] += score;
        visit?.(part.base + document, phrase, field, score);
      }
      if (isPauseDue(1)) yield;
    }
  }
}

function sumOf(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}
