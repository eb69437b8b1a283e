import type { Task } from "../../../storage/task.ts";
import { IdGatherer } from "../../candidates/id-gatherer.ts";
import type { IdSet } from "../../candidates/id-set.ts";
import type { FileVersion } from "../../schema/file-version.ts";
import type { TextSettings } from "../../schema/text-settings.ts";
import type { DocumentTable } from "../../segments/documents.ts";
import { placeOf } from "../../segments/places.ts";
import { segmentsOf } from "../../segments/segment.ts";
import type { BitSet } from "../../values/bit-set.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { type Phrase, phrasesOf, type TextQuery } from "../syntax/clauses.ts";
import { Matcher } from "./matching.ts";

/** Says which of some ids may be found. */
export interface Restriction {
  filter(ids: readonly number[]): Task<number[]>;
}

/** The documents of one segment, in the numbers that the `Matcher` gives them. */
export interface SegmentPart {
  segment: number;
  table: DocumentTable;
  base: number;
  end: number;
}

/** One question to a text index: which records it finds. `TextRanking` puts them in order. */
export class TextSearch {
  readonly matcher: Matcher;
  /** For each tier that has been needed. */
  private readonly matches: BitSet[] = [];
  /** The documents that are excluded, or that one of those tiers has. */
  private taken: BitSet | undefined;

  constructor(
    readonly version: FileVersion<TextSettings>,
    readonly query: TextQuery,
  ) {
    this.matcher = new Matcher(segmentsOf(version));
  }

  *count(restriction?: Restriction): Task<number> {
    let count = 0;
    for (const tier of this.query.tiers.keys()) {
      const matches = yield* this.matchesOf(tier);
      if (!restriction) count += matches.size;
      else for (const ids of this.idsOf(matches)) count += (yield* restriction.filter(ids)).length;
    }
    return count;
  }

  *ids(): Task<IdSet> {
    for (const tier of this.query.tiers.keys()) yield* this.matchesOf(tier);
    return yield* this.gather(this.matches);
  }

  /** The records that have a word which the query excludes. */
  *excludedIds(): Task<IdSet> {
    return yield* this.gather([yield* this.matcher.documentsWith(this.query.excluded)]);
  }

  /** The documents that a tier adds. The tiers must be asked for in order. */
  *matchesOf(tier: number): Task<BitSet> {
    if (tier < this.matches.length) return this.matches[tier];
    const matches = yield* this.matcher.documentsWith(this.query.tiers[tier]);
    this.matches.push(matches);
    if (matches.nextFrom(0) < 0) return matches;
    this.taken ??= yield* this.matcher.documentsWith(this.query.excluded);
    matches.removeAll(this.taken);
    this.taken.addAll(matches);
    return matches;
  }

  /** The phrases of the query that a record has, which are those worth looking for in its text. */
  *phrasesIn(rid: number): Task<Phrase[]> {
    const place = this.placeOf(rid);
    const phrases: Phrase[] = [];
    if (!place) return phrases;
    const tier = this.query.tiers[Math.max(0, this.matches.length - 1)];
    for (const phrase of phrasesOf({ kind: "any", clauses: [tier, this.query.optional] })) {
      if (yield* this.matcher.has(phrase, place.segment, place.document)) phrases.push(phrase);
    }
    return phrases;
  }

  /** Its segment's place among the matcher's, and its number in that segment. */
  placeOf(rid: number): { segment: number; document: number } | undefined {
    const place = placeOf(this.version, rid);
    const segment = this.matcher.segments.findIndex(({ header }) => header.id === place?.id);
    return place && segment >= 0 ? { segment, document: place.document } : undefined;
  }

  *segmentsWith(matches: BitSet): Iterable<SegmentPart> {
    const { segments, bases } = this.matcher;
    for (const [segment, base] of bases.entries()) {
      const end = base + segments[segment].header.documentCount;
      const first = matches.nextFrom(base);
      if (first < 0 || first >= end) continue;
      const table = segments[segment].documents(first - base, matches.lastBefore(end) + 1 - base);
      yield { segment, table, base, end };
    }
  }

  private *gather(sets: BitSet[]): Task<IdSet> {
    const hits = new IdGatherer();
    for (const documents of sets) {
      for (const ids of this.idsOf(documents)) {
        hits.add(ids);
        if (isPauseDue(ids.length)) yield;
      }
    }
    return yield* hits.toSet([this.version.name]);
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
}
