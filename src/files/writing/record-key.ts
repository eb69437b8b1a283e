import { invalidParameter, ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { Scalar, Where } from "../../../protocol/schemas.ts";
import { resultOf, type Task } from "../../storage/task.ts";
import type { BoundIndex } from "../bound-index/bound-index.ts";
import { type Column, valueAt } from "../columns/record-block.ts";
import { boundIndexesOf } from "../indexes/queried.ts";
import { Matches } from "../query/matches.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { detached } from "../values/byte-strings.ts";
import { FieldPath, fieldValueOf, readField, Scattered } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { isObject } from "../values/members.ts";
import { folds } from "../values/unicode.ts";
import { costOf, isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";

/** One record's key: the value of its field, or for several fields the JSON of their values. Equal keys are `===`. */
export type KeyValue = Scalar;

function partIn(record: unknown, path: FieldPath): unknown {
  const reading = isObject(record) ? readField(record, path) : undefined;
  return reading instanceof Scattered ? fieldValueOf(reading) : reading;
}

/** The fields that name a record. Each must hold one string, number or boolean. */
export class RecordKey {
  private readonly paths: FieldPath[];

  constructor(readonly fields: readonly string[]) {
    this.paths = fields.map((field) => new FieldPath(field));
  }

  /** Throws if a record that came in this parameter has no key. */
  valueIn(record: unknown, parameter: string): KeyValue {
    const parts = this.paths.map((path) => {
      const part = partIn(record, path);
      if (isScalar(part)) return part;
      const actual = part === undefined ? "which is missing or null" : `not ${quoted(part)}`;
      throw invalidParameter(parameter, `must have a string, number or boolean in its key "${path.whole}", ${actual}`);
    });
    return this.join(parts);
  }

  /** Undefined if the record has no key. */
  findIn(record: unknown): KeyValue | undefined {
    const parts = this.paths.map((path) => partIn(record, path));
    return parts.every(isScalar) ? this.join(parts) : undefined;
  }

  join(parts: readonly Scalar[]): KeyValue {
    return parts.length === 1 ? parts[0] : JSON.stringify(parts);
  }

  /** The ids of the stored records that have these keys. Throws if several have one of them. */
  find(files: FileSet, reader: BlockReader, keys: Iterable<KeyValue>): Task<Map<KeyValue, number>> {
    const index = boundIndexesOf(files, reader.file).find((each) => this.isServedBy(each));
    return index ? this.findInIndex(index, keys) : this.findByQuery(files, reader, keys);
  }

  private split(key: KeyValue): Scalar[] {
    return this.fields.length === 1 ? [key] : JSON.parse(key as string);
  }

  /** Whether a key has at most one pair in the index, whose record need not be read to be sure of it. */
  private isServedBy({ fields, pairs, version, isRegular }: BoundIndex): boolean {
    const { unique = false, valueType } = version.settings;
    const isOnKey = fields.length === this.fields.length && fields.every((field, at) => field === this.fields[at]);
    return isOnKey && unique && isRegular && valueType === "any" && !folds(pairs.folding);
  }

  private *findInIndex(index: BoundIndex, keys: Iterable<KeyValue>): Task<Map<KeyValue, number>> {
    const found = new Map<KeyValue, number>();
    const { pairs, isCompound } = index;
    for (const key of keys) {
      const run = index.lastRunOf(pairs.keyOf(isCompound ? this.split(key) : key));
      if (run) found.set(key, run.firstId);
      if (isPauseDue(TREE_STEP_COST + costOf(key))) yield;
    }
    return found;
  }

  /** One query for all the keys, so that even without an index the file is read only once. */
  private *findByQuery(files: FileSet, reader: BlockReader, keys: Iterable<KeyValue>): Task<Map<KeyValue, number>> {
    const { paths } = this;
    const wanted = new Set<KeyValue>();
    const operands = paths.map(() => new Set<Scalar>());
    for (const key of keys) {
      wanted.add(key);
      for (const [at, part] of this.split(key).entries()) operands[at].add(part);
      if (isPauseDue(paths.length + costOf(key))) yield;
    }
    const where: Where = Object.fromEntries(this.fields.map((field, at) => [field, { in: [...operands[at]] }]));
    const found = new Map<KeyValue, number>();
    const note = (rid: number, parts: unknown[]): void => {
      // The query also finds other combinations of the parts, and arrays that have one.
      const key = parts.every(isScalar) ? this.join(parts) : undefined;
      if (key === undefined || !wanted.has(key)) return;
      const other = found.get(key);
      if (other !== undefined) throw this.sharedKey(reader.file.version.name, parts, other, rid);
      found.set(key, rid);
    };
    const matches = yield* Matches.of(files, reader, where);
    yield* matches.forEachBlock(function* (block, rows) {
      const columns: Column[] = [];
      for (const path of paths) columns.push(yield* resultOf(block.column(path)));
      for (const row of rows) {
        const parts = columns.map((column) => detached(valueAt(column, row)));
        note(block.ids[row], parts);
      }
    });
    return found;
  }

  private sharedKey(file: string, parts: unknown[], holder: number, rid: number): ProtocolError {
    const key = this.fields.map((field, at) => `${field} ${quoted(parts[at])}`).join(" and ");
    const problem = `Records ${holder} and ${rid} of "${file}" both have ${key}, so that is no key`;
    return new ProtocolError("ExpectationFailed", `${problem}. Delete one, or add a field to the key.`, {
      file,
      rid,
      holder,
    });
  }
}
