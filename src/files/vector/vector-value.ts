// What counts as a vector, in a record and in a query.

import { ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { Task } from "../../storage/task.ts";
import type { RecordBlock } from "../columns/record-block.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { VectorSettings } from "../schema/vector-settings.ts";
import { decodeBase64 } from "../values/base64.ts";
import { FieldPath, readField, Scattered } from "../values/field-path.ts";
import type { Members } from "../values/members.ts";
import { Projection } from "../values/projection.ts";

type VectorFile = FileVersion<VectorSettings>;

const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

/** The vector, or the end of a sentence that says why the value is not one for this index. */
export function parseVector(value: unknown, { name, settings }: VectorFile): Float32Array | string {
  const numbers = Array.isArray(value) ? value : unpack(value);
  if (!numbers) return `must be an array of numbers, or {$float32} with floats in base64, but is ${quoted(value, 60)}`;
  if (Array.isArray(numbers[0])) return "is an array of arrays. If the model answers a batch, take one of its rows";
  if (numbers.length !== settings.dimensions) {
    const remedy = "If the model has changed, delete the index, embed every record again, and create it anew";
    return `has ${numbers.length} dimensions, but "${name}" has ${settings.dimensions}. ${remedy}`;
  }
  const vector = Array.isArray(numbers) ? Float32Array.from(numbers, numberOrNaN) : numbers;
  for (let at = 0; at < vector.length; at++) {
    if (Number.isFinite(vector[at])) continue;
    const element = typeof numbers[at] === "number" ? numbers[at] : quoted(numbers[at], 60);
    return `has ${element} at position ${at}, which is not a finite number that float32 can hold`;
  }
  return vector;
}

function numberOrNaN(element: unknown): number {
  return typeof element === "number" ? element : Number.NaN;
}

function unpack(value: unknown): Float32Array | undefined {
  const base64 = (value as Members | null)?.$float32;
  const bytes = typeof base64 === "string" && Object.keys(value as Members).length === 1 && decodeBase64(base64);
  if (!bytes || bytes.length % FLOAT_BYTES !== 0) return undefined;
  // Node aligns the buffers that it makes.
  return new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / FLOAT_BYTES);
}

/** The field that a vector index reads. */
export class VectorField {
  private readonly path: FieldPath;
  private readonly projection: Projection;

  constructor(private readonly index: VectorFile) {
    const { field } = index.settings.source;
    this.path = new FieldPath(field);
    this.projection = new Projection([field]);
  }

  /** Undefined if the field is missing or null. Throws if it holds anything but a vector of the index's length. */
  of(rid: number, record: unknown): Float32Array | undefined {
    // A query would see an array as its elements, so that `[]` was missing, and `[1, null]` was 1.
    const value = readField(record, this.path);
    if (value === undefined) return undefined;
    if (value instanceof Scattered)
      throw this.refusal(rid, "lies inside an array. A record has one vector, so give each element its own record");
    const vector = parseVector(value, this.index);
    if (typeof vector === "string") throw this.refusal(rid, vector);
    return vector;
  }

  /** As `of`, for a stored record. */
  *read(block: RecordBlock, row: number): Task<Float32Array | undefined> {
    return this.of(block.ids[row], yield* block.record(row, this.projection));
  }

  private refusal(rid: number, problem: string): ProtocolError {
    const { name: file, settings } = this.index;
    const { field } = settings.source;
    const message = `The vector in ${quoted(field)} of record ${rid} ${problem}.`;
    return new ProtocolError("InvalidParams", message, { file, field, rid });
  }
}
