import { invalidParameter } from "../../../protocol/errors.ts";
import { isFailure } from "../../storage/failures.ts";
import type { Task } from "../../storage/task.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { VectorSettings } from "../schema/vector-settings.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { exactScore } from "./metrics.ts";
import { type ScoredId, Shortlist } from "./shortlist.ts";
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

/**
 * The `limit` records whose vectors score best, best first and then by id. With `among`, whose ids must ascend,
 * only those count. The scan of the index rules out nearly all records, and the rest are scored from their own vectors.
 */
export function* nearest(
  index: VectorFile,
  records: BlockReader,
  query: Float32Array,
  limit: number,
  among?: readonly number[],
): Task<ScoredId[]> {
  const field = new VectorField(index);
  const shortlist = new Shortlist(limit, function* (rid) {
    if (isPauseDue(TREE_STEP_COST + query.length)) yield;
    const block = records.find(rid);
    try {
      const vector = block && (yield* field.read(block, block.rowOf(rid)));
      if (vector) return exactScore(index.settings.metric, query, vector);
    } catch (error) {
      // The record could not have been stored like this, so it is no fault of the caller's.
      if (!isFailure(error, "InvalidParams")) throw error;
    }
    throw malformedIndex(index);
  });
  const scan = new VectorScan(index, query, shortlist, among);
  if (limit === 0) return [];
  yield* scan.run();
  return yield* shortlist.finish();
}
