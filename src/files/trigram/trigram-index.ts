import type { Task } from "../../storage/task.ts";
import type { Condition } from "../candidates/condition.ts";
import { COSTS } from "../candidates/costs.ts";
import type { IdSet } from "../candidates/id-set.ts";
import type { IdBatches, IdOrder, IdSource } from "../candidates/id-source.ts";
import type { QueriedIndex } from "../candidates/index-kind.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { TrigramSettings } from "../schema/trigram-settings.ts";
import { wordsIn } from "../segments/header.ts";
import { segmentsOf } from "../segments/segment.ts";
import { costOfLength, isPauseDue } from "../work/pacing.ts";
import { extentOf, LOOK_UP_COST, TrigramSearch } from "./trigram-search.ts";
import { lookUpsOf, type Wanted, wantedByMatch } from "./wanted.ts";

/** Each may hold its ids in memory, and more would leave hardly fewer records. */
const MAX_SOURCES = 4;
/** Lists that cost no more than this, or than this share of reading all the text, are read just to count their ids. */
const SLIGHT_COST = 10_000;
const SLIGHT_SHARE = 0.02;

/** A trigram index as the planner asks it. */
export class TrigramIndex implements QueriedIndex {
  readonly fields: readonly string[];
  readonly countsByRank = false;

  constructor(readonly version: FileVersion<TrigramSettings>) {
    this.fields = [version.settings.source.field];
  }

  *candidates({ terms }: Condition, recordCount: number, fewest: number): Task<IdSource[]> {
    const sources: IdSource[] = [];
    for (const { field, match } of terms) {
      for (const wanted of field === this.fields[0] ? wantedByMatch(match) : []) {
        if (sources.length === MAX_SOURCES) return sources;
        const source = yield* this.sourceOf(wanted, fewest < recordCount ? fewest : Number.POSITIVE_INFINITY);
        if (source) sources.push(source);
        fewest = Math.min(fewest, source?.estimate ?? fewest);
      }
      if (isPauseDue(LOOK_UP_COST)) yield;
    }
    return sources;
  }

  /** Undefined if reading so many records is quicker than asking the index. */
  private *sourceOf(wanted: Wanted, rivalRecords: number): Task<IdSource | undefined> {
    const { version } = this;
    const segments = segmentsOf(version);
    const costOfText = costOfLength(segments.reduce((bytes, { header }) => bytes + wordsIn(header.totals), 0));
    const costOfRecord = COSTS.block + costOfText / Math.max(1, version.count);
    if (segments.length * lookUpsOf(wanted) * LOOK_UP_COST > rivalRecords * costOfRecord) return undefined;
    const unread = new UnreadLists(version, wanted);
    for (const segment of segments) unread.add(yield* extentOf(wanted, segment));
    return unread.startCost > Math.max(SLIGHT_COST, SLIGHT_SHARE * costOfText) ? unread : yield* unread.read();
  }
}

/** Long lists are left unread until a scan wants them. One that stops early may do better without. */
class UnreadLists implements IdSource {
  readonly indexes: readonly string[];
  readonly settles = [];
  size = 0;
  startCost = 0;
  readonly readCost = 0;
  private ids: IdSet | undefined = undefined;

  constructor(
    private readonly version: FileVersion,
    private readonly wanted: Wanted,
  ) {
    this.indexes = [version.name];
  }

  get estimate(): number {
    return Math.min(this.size, this.version.count);
  }

  add({ documents, listBytes }: { documents: number; listBytes: number }): void {
    this.size += documents;
    this.startCost += listBytes * COSTS.cheapPair + documents * COSTS.sortId;
  }

  *read(): Task<IdSet> {
    this.ids ??= (yield* TrigramSearch.of(this.version, this.wanted)).ids;
    return this.ids;
  }

  *batches(order: IdOrder): IdBatches {
    for (const _pause of this.read()) yield [];
    yield* (this.ids as IdSet).batches(order);
  }
}
