import { invalidParameter } from "../../../protocol/errors.ts";
import { isFailure } from "../../storage/failures.ts";
import type { Task } from "../../storage/task.ts";
import type { Hit } from "../candidates/hit.ts";
import type { IdSet } from "../candidates/id-set.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { VectorSettings } from "../schema/vector-settings.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { exactScore } from "./metrics.ts";
import { Shortlist } from "./shortlist.ts";
import { malformedIndex } from "./vector-cells.ts";
import { VectorScan } from "./vector-scan.ts";
import { parseVector, VectorField } from "./vector-value.ts";

type VectorFile = FileVersion<VectorSettings>;

/** Checks a vector from the wire, which came in this parameter, against the index. */
export function queryVector(index: VectorFile, value: unknown, parameter: string): Float32Array {
  const vector = parseVector(value, index);
  if (typeof vector === "string") throw invalidParameter(parameter, vector);
  return vector;
}

/** Which records may be hits. */
export interface VectorScope {
  /** Only these, whose ids must ascend. */
  among?: readonly number[];
  except?: IdSet;
  minScore?: number;
}

/** The records by how near their vectors are to one. */
export class Nearest {
  private readonly field: VectorField;

  constructor(
    private readonly index: VectorFile,
    private readonly records: BlockReader,
    private readonly query: Float32Array,
    private readonly scope: VectorScope,
    private readonly budget: ResultBudget,
  ) {
    this.field = new VectorField(index);
  }

  /** Best first, and then by id. The scan of the index rules out nearly all records, and the rest are scored from their own vectors. */
  *best(count: number): Task<Hit[]> {
    const { among, except, minScore } = this.scope;
    const shortlist = new Shortlist(count, this.scoreOfIndexed.bind(this), minScore, except);
    const scan = new VectorScan(this.index, this.query, shortlist, among);
    if (count === 0) return [];
    yield* scan.run();
    const hits = yield* shortlist.finish();
    this.budget.spend(0, hits.length);
    return hits;
  }

  /** Undefined if the record has no vector, or scores below `minScore`. */
  *scoreOf(rid: number): Task<number | undefined> {
    const score = yield* this.exactScoreOf(rid);
    return score !== undefined && score >= (this.scope.minScore ?? score) ? score : undefined;
  }

  private *scoreOfIndexed(rid: number): Task<number> {
    const score = yield* this.exactScoreOf(rid);
    if (score === undefined) throw malformedIndex(this.index);
    return score;
  }

  private *exactScoreOf(rid: number): Task<number | undefined> {
    const { index, query } = this;
    if (isPauseDue(TREE_STEP_COST + query.length)) yield;
    const block = this.records.find(rid);
    try {
      const vector = block && (yield* this.field.read(block, block.rowOf(rid)));
      return vector && exactScore(index.settings.metric, query, vector);
    } catch (error) {
      // The record could not have been stored like this, so it is no fault of the caller's.
      throw isFailure(error, "InvalidParams") ? malformedIndex(index) : error;
    }
  }
}
