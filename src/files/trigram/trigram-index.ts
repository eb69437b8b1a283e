import type { Task } from "../../storage/task.ts";
import type { Condition } from "../candidates/condition.ts";
import { COSTS } from "../candidates/costs.ts";
import type { IdSet } from "../candidates/id-set.ts";
import type { QueriedIndex } from "../candidates/index-kind.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { TrigramSettings } from "../schema/trigram-settings.ts";
import { wordsIn } from "../segments/header.ts";
import { segmentsOf } from "../segments/segment.ts";
import { costOfLength, isPauseDue } from "../work/pacing.ts";
import { LOOK_UP_COST, TrigramSearch } from "./trigram-search.ts";
import { lookUpsOf, type Wanted, wantedByMatch } from "./wanted.ts";

/** Each holds its ids in memory, and more would leave hardly fewer records. */
const MAX_SETS = 4;

/** A trigram index as the planner asks it. */
export class TrigramIndex implements QueriedIndex {
  readonly fields: readonly string[];
  readonly countsByRank = false;

  constructor(readonly version: FileVersion<TrigramSettings>) {
    this.fields = [version.settings.source.field];
  }

  *candidates({ terms }: Condition, recordCount: number, fewest: number): Task<IdSet[]> {
    const sets: IdSet[] = [];
    for (const { field, match } of terms) {
      for (const wanted of field === this.fields[0] ? wantedByMatch(match) : []) {
        if (sets.length === MAX_SETS) return sets;
        if (fewest < recordCount && !this.isQuickerThanReading(wanted, fewest)) continue;
        const { ids } = yield* TrigramSearch.of(this.version, wanted);
        sets.push(ids);
        fewest = Math.min(fewest, ids.size);
      }
      if (isPauseDue(LOOK_UP_COST)) yield;
    }
    return sets;
  }

  private isQuickerThanReading(wanted: Wanted, recordCount: number): boolean {
    const segments = segmentsOf(this.version);
    const bytes = segments.reduce((sum, { header }) => sum + wordsIn(header.totals), 0);
    const costOfRecord = COSTS.block + costOfLength(bytes / Math.max(1, this.version.count));
    return segments.length * lookUpsOf(wanted) * LOOK_UP_COST < recordCount * costOfRecord;
  }
}
