import type { Task } from "../../../storage/task.ts";
import { IdGatherer } from "../../candidates/id-gatherer.ts";
import type { IdSet } from "../../candidates/id-set.ts";
import type { FileVersion } from "../../schema/file-version.ts";
import type { TextSettings } from "../../schema/text-settings.ts";
import type { DocumentTable } from "../../segments/documents.ts";
import { placeOf } from "../../segments/places.ts";
import { segmentsOf } from "../../segments/segment.ts";
import type { BitSet } from "../../values/bit-set.ts";
import { BinaryHeap } from "../../work/binary-heap.ts";
import { isPauseDue } from "../../work/pacing.ts";
import type { ResultBudget } from "../../work/result-budget.ts";
import { type Clause, type Phrase, phrasesOf, type TextQuery } from "../syntax/clauses.ts";
import { Matcher } from "./matching.ts";
import { Scorer } from "./scoring.ts";

const HEAP_STEP_COST = 20;

export interface Hit {
  rid: number;
  score: number;
}

/** Says which of some ids may be found. */
export interface Restriction {
  filter(ids: readonly number[]): Task<number[]>;
}

export const byRank = (left: Hit, right: Hit): number => right.score - left.score || left.rid - right.rid;
const isWorse = (left: Hit, right: Hit): boolean => byRank(left, right) > 0;

/** One question to a text index. It scores every match, so its time is in proportion to the postings of its words. */
export class TextSearch {
  private readonly matcher: Matcher;
  /** The documents that are excluded, or that an earlier tier has. */
  private taken: BitSet | undefined;
  /** The last tier that was needed. */
  private tier: Clause;

  /** It answers one call of `count`, `ids` or `best`. */
  constructor(
    private readonly version: FileVersion<TextSettings>,
    private readonly query: TextQuery,
    private readonly restriction?: Restriction,
  ) {
    this.matcher = new Matcher(segmentsOf(version));
    this.tier = query.tiers[0];
  }

  *count(): Task<number> {
    const { restriction } = this;
    let count = 0;
    for (const tier of this.query.tiers) {
      const matches = yield* this.enter(tier);
      if (!restriction) count += matches.size;
      else for (const ids of this.idsOf(matches)) count += (yield* restriction.filter(ids)).length;
    }
    return count;
  }

  /** Of all hits, whatever the restriction. */
  *ids(): Task<IdSet> {
    const hits = new IdGatherer();
    for (const tier of this.query.tiers) {
      for (const ids of this.idsOf(yield* this.enter(tier))) {
        hits.add(ids);
        if (isPauseDue(ids.length)) yield;
      }
    }
    return yield* hits.toSet([this.version.name]);
  }

  /** So many hits at most, best first. */
  *best(count: number, budget: ResultBudget): Task<Hit[]> {
    const hits: Hit[] = [];
    for (const tier of this.query.tiers) {
      if (hits.length === count) break;
      const lowest = hits.at(-1)?.score;
      for (const hit of yield* this.bestOf(tier, count - hits.length, budget)) {
        // Scores keep falling along the list.
        if (lowest !== undefined) hit.score *= lowest / (1 + hit.score);
        hits.push(hit);
      }
    }
    return hits;
  }

  /** The phrases of the query that a record has, which are those worth looking for in its text. */
  *phrasesIn(rid: number): Task<Phrase[]> {
    const place = placeOf(this.version, rid);
    const segment = this.matcher.segments.findIndex(({ header }) => header.id === place?.id);
    if (!place || segment < 0) return [];
    const phrases: Phrase[] = [];
    for (const phrase of phrasesOf(this.tier)) {
      if (yield* this.matcher.has(phrase, segment, place.document)) phrases.push(phrase);
    }
    return phrases;
  }

  /** Answers the documents that a tier adds. */
  private *enter(tier: Clause): Task<BitSet> {
    this.tier = tier;
    const matches = yield* this.matcher.documentsWith(tier);
    if (matches.nextFrom(0) < 0) return matches;
    this.taken ??= yield* this.matcher.documentsWith(this.query.excluded);
    matches.removeAll(this.taken);
    this.taken.addAll(matches);
    return matches;
  }

  private *bestOf(tier: Clause, count: number, budget: ResultBudget): Task<Hit[]> {
    const { matcher, version, restriction } = this;
    const matches = yield* this.enter(tier);
    if (matches.nextFrom(0) < 0) return [];
    const scorer = yield* Scorer.of(tier, matcher, version.count, version.settings.weights);
    const scores = new Float64Array(
      matcher.segments.reduce((most, { header }) => Math.max(most, header.documentCount), 0),
    );
    const best = new BinaryHeap(isWorse);
    for (const { segment, table, base, end } of this.segmentsWith(matches)) {
      yield* scorer.score(segment, table, matches, scores.fill(0, 0, end - base));
      for (let match = matches.nextFrom(base); match >= 0 && match < end; match = matches.nextFrom(match + 1)) {
        const score = scores[match - base];
        const isFull = best.size >= count;
        if (isFull && score < best.first.score) continue;
        const hit = { rid: table.ridOf(match - base), score };
        if (isFull && isWorse(hit, best.first)) continue;
        if (isPauseDue(HEAP_STEP_COST)) yield;
        if (restriction && (yield* restriction.filter([hit.rid])).length === 0) continue;
        if (isFull) best.pop();
        else budget.spend(0, 1);
        best.push(hit);
      }
    }
    const hits: Hit[] = [];
    while (best.size > 0) {
      hits.push(best.pop());
      if (isPauseDue(HEAP_STEP_COST)) yield;
    }
    return hits.reverse();
  }

  /** A segment's at a time, in ascending order. */
  private *idsOf(matches: BitSet): Iterable<number[]> {
    for (const { table, base, end } of this.segmentsWith(matches)) {
      const ids: number[] = [];
      for (let match = matches.nextFrom(base); match >= 0 && match < end; match = matches.nextFrom(match + 1)) {
        ids.push(table.ridOf(match - base));
      }
      yield ids.sort((left, right) => left - right);
    }
  }

  private *segmentsWith(
    matches: BitSet,
  ): Iterable<{ segment: number; table: DocumentTable; base: number; end: number }> {
    const { segments, bases } = this.matcher;
    for (const [segment, base] of bases.entries()) {
      const end = base + segments[segment].header.documentCount;
      const first = matches.nextFrom(base);
      if (first < 0 || first >= end) continue;
      const table = segments[segment].documents(first - base, matches.lastBefore(end) + 1 - base);
      yield { segment, table, base, end };
    }
  }
}
