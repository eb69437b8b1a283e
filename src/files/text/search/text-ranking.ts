import type { Task } from "../../../storage/task.ts";
import type { Hit } from "../../candidates/hit.ts";
import { BitSet } from "../../values/bit-set.ts";
import { isPauseDue } from "../../work/pacing.ts";
import type { ResultBudget } from "../../work/result-budget.ts";
import { ScoredHits } from "./scored-hits.ts";
import { Scorer, type ShareVisitor } from "./scoring.ts";
import type { Restriction, TextSearch } from "./text-search.ts";

/** What a word of the query, in one field, adds to a score. */
export interface WordShare {
  word: string;
  field: string;
  score: number;
}

/** How the hits with a typo follow the others. */
export interface LaterTiers {
  /** It keeps their scores further down. */
  factor?: number;
  /** They count only if the others are fewer than this. */
  onlyBelow?: number;
}

interface Tier {
  matches: BitSet;
  scorer: Scorer;
  hits: ScoredHits;
  /** All its scores are pressed below this, so that they keep falling along the list. */
  ceiling: number | undefined;
}

/** The hits of a search in order. It scores every match once, so its time is in proportion to the postings of its words. */
export class TextRanking {
  /** A tier is added once all the hits of those before it have been seen. */
  private readonly tiers: Tier[] = [];

  constructor(
    private readonly search: TextSearch,
    private readonly restriction: Restriction | undefined,
    private readonly budget: ResultBudget,
    private readonly laterTiers: LaterTiers = {},
  ) {}

  /** So many hits at most, best first. */
  *best(count: number): Task<Hit[]> {
    let hits: Hit[] = [];
    const enough = Math.min(count, this.laterTiers.onlyBelow ?? count);
    for (let number = 0; number < this.search.query.tiers.length && hits.length < enough; number++) {
      this.tiers[number] ??= yield* this.scoreTier(number, hits.at(-1));
      hits = hits.concat(yield* this.bestOf(this.tiers[number], count - hits.length, this.restriction));
    }
    return hits;
  }

  /** As `best`, under a narrower restriction. It looks only in the tiers that `best` has reached. */
  *bestAmong(count: number, restriction: Restriction, least: number): Task<Hit[]> {
    let hits: Hit[] = [];
    for (const tier of this.tiers) {
      if (hits.length < count) hits = hits.concat(yield* this.bestOf(tier, count - hits.length, restriction, least));
    }
    return hits;
  }

  /** By id, for those of the records that are in a tier that `best` has reached. */
  *scoresOf(records: readonly Hit[]): Task<Map<number, number>> {
    const wanted = new Set(records.map(({ rid }) => rid));
    const scores = new Map<number, number>();
    for (const tier of this.tiers) {
      for (const { rid, score } of tier.hits.among(wanted)) scores.set(rid, pressed(score, tier));
      if (isPauseDue(wanted.size)) yield;
    }
    return scores;
  }

  /** For each hit, the shares that add up to the score that it is given with. The largest come first. */
  *explain(hits: readonly Hit[]): Task<WordShare[][]> {
    const { search } = this;
    const { fields } = search.version.settings.source;
    const shares = new Map<number, Map<string, WordShare>>();
    const documents = hits.map(({ rid }) => {
      const place = search.placeOf(rid);
      return place ? search.matcher.bases[place.segment] + place.document : -1;
    });
    const visit: ShareVisitor = (document, { typed: word }, field, score) => {
      const ofDocument = shares.get(document) ?? new Map<string, WordShare>();
      const share = ofDocument.get(`${field} ${word}`) ?? { word, field: fields[field], score: 0 };
      share.score += score;
      shares.set(document, ofDocument.set(`${field} ${word}`, share));
      this.budget.spend(0, 1);
    };
    for (const { matches, scorer } of this.tiers) {
      const explained = new BitSet();
      for (const document of documents) if (document >= 0 && matches.has(document)) explained.add(document);
      yield* this.score(scorer, explained, undefined, visit);
    }
    return hits.map(({ score }, at) => scaledTo(score, [...(shares.get(documents[at])?.values() ?? [])]));
  }

  private *scoreTier(number: number, worstSoFar: Hit | undefined): Task<Tier> {
    const { search } = this;
    const matches = yield* search.matchesOf(number);
    const hits = new ScoredHits(matches.size);
    const scorer = new Scorer(search.matcher, search.version, search.query);
    if (matches.nextFrom(0) >= 0) yield* scorer.weighTier(number);
    yield* this.score(scorer, matches, hits);
    return { matches, scorer, hits, ceiling: worstSoFar && worstSoFar.score * (this.laterTiers.factor ?? 1) };
  }

  private *score(scorer: Scorer, matches: BitSet, hits: ScoredHits | undefined, visit?: ShareVisitor): Task<void> {
    const { segments } = this.search.matcher;
    let scores: Float64Array | undefined;
    for (const part of this.search.segmentsWith(matches)) {
      scores ??= new Float64Array(segments.reduce((most, { header }) => Math.max(most, header.documentCount), 0));
      yield* scorer.score(part, matches, scores.fill(0, 0, part.end - part.base), visit);
      hits?.add(part, matches, scores);
    }
  }

  private *bestOf(tier: Tier, count: number, restriction: Restriction | undefined, least = 0): Task<Hit[]> {
    const hits = yield* tier.hits.best(count, restriction, tier.ceiling === undefined ? least : 0, this.budget);
    for (const hit of hits) hit.score = pressed(hit.score, tier);
    return hits;
  }
}

function pressed(score: number, { ceiling }: Tier): number {
  return ceiling === undefined ? score : score * (ceiling / (1 + score));
}

function scaledTo(total: number, shares: WordShare[]): WordShare[] {
  const sum = shares.reduce((sum, { score }) => sum + score, 0);
  for (const share of shares) share.score *= total / sum;
  return shares.filter(({ score }) => score > 0).sort((left, right) => right.score - left.score);
}
