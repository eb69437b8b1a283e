import type { Result } from "../../../protocol/methods.ts";
import type { Task } from "../../storage/task.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import { FieldPath, type Reading, readField } from "../values/field-path.ts";
import { hashOfValue } from "../values/hash.ts";
import { areIdentical } from "../values/identical.ts";
import { MEMBER_COST, type Members, merged, namesOf } from "../values/members.ts";
import { forEachItem } from "../work/for-each-item.ts";
import { isPauseDue } from "../work/pacing.ts";
import type { MaintainedIndex } from "./maintained-index.ts";
import { type Likeness, Pairing } from "./pairing.ts";
import type { RecordKey } from "./record-key.ts";
import type { RecordWriter } from "./record-writer.ts";

export interface Replacement {
  /** Of the records that go, in ascending order. */
  rids: readonly number[];
  records: readonly unknown[];
  key: RecordKey | undefined;
  /** Only with a key. */
  merge: boolean;
}

/** Puts new records in place of stored ones, and writes only what differs. */
export function* replaceRecords(writer: RecordWriter, replacement: Replacement): Task<Result<"vfile/replaceWhere">> {
  const { records, key, merge } = replacement;
  const reader = new BlockReader(writer.records);
  const pairing = new Pairing(reader, replacement.rids, records);
  const changed = key
    ? yield* pairByKey(pairing, key, replacement, reader)
    : yield* pairByContents(pairing, writer.indexes);
  const { rids, singleIds: removed, singleItems: added } = pairing;

  const itemsById = new Map<number, number>();
  for (const [earlier, item] of added.entries()) rids[item] = writer.newId(earlier, item);
  for (const item of changed.concat(added)) {
    itemsById.set(rids[item], item);
    if (isPauseDue(MEMBER_COST)) yield;
  }
  const edited = Array.from(new Float64Array(removed.concat([...itemsById.keys()])).sort());
  const revise = (position: number, stored: unknown): unknown => {
    const item = itemsById.get(edited[position]);
    if (item === undefined) return undefined;
    return merge && stored ? merged([stored as Members, records[item] as Members]) : records[item];
  };
  yield* writer.applyItems(
    { rids: edited, parameter: "records", reads: merge ? [] : undefined, revise },
    (position) => itemsById.get(edited[position]) ?? 0,
  );
  return { rids, added: added.length, changed: changed.length, removed: removed.length };
}

/** Answers the positions of the paired records that change their stored ones. */
function* pairByKey(
  pairing: Pairing,
  key: RecordKey,
  { records, merge }: Replacement,
  reader: BlockReader,
): Task<number[]> {
  yield* forEachItem(records, "records", (record) => key.valueIn(record, "records"));
  const changed: number[] = [];
  for (const item of yield* pairing.pairBy({ fields: key.fields, markOf: (record) => key.findIn(record) })) {
    // Only an object has a key.
    const [stored, record] = [yield* reader.record(pairing.rids[item]), records[item]] as Members[];
    if (!(yield* merge ? holdsAllOf(stored, record) : areIdentical(stored, record))) changed.push(item);
  }
  return changed;
}

function* holdsAllOf(stored: Members, record: Members): Task<boolean> {
  for (const name of namesOf(record)) {
    if (!Object.hasOwn(stored, name) || !(yield* areIdentical(stored[name], record[name]))) return false;
    if (isPauseDue(MEMBER_COST)) yield;
  }
  return true;
}

/**
 * As `pairByKey`. It pairs equal records first, and then those for which the indexes have least to do. Numbers, such
 * as lines, are what a save shifts. Any two that are left still spare their block a removal.
 */
function* pairByContents(pairing: Pairing, indexes: readonly MaintainedIndex[]): Task<number[]> {
  yield* pairing.pairBy({ markOf: hashOfValue, isExact: true });
  let changed: number[] = [];
  function* pairByEach(likenesses: Likeness[]): Task<void> {
    for (const likeness of likenesses) changed = changed.concat(yield* pairing.pairBy(likeness));
  }
  const indexed = indexes.flatMap(({ fields }) => fields);
  yield* pairByEach([
    likenessIn(indexed),
    likenessIn(indexed, (reading) => (typeof reading === "number" ? 0 : reading)),
  ]);
  // One last record has nobody to be mixed up with.
  if (!pairing.isDone && pairing.singleIds.length + pairing.singleItems.length > 2)
    yield* pairByEach(yield* likenessInEach(indexes, pairing));
  yield* pairByEach([likenessIn([])]);
  return changed;
}

/** Text and vectors cost most to index anew. Of the others, one that tells records apart pairs them best. */
function* likenessInEach(indexes: readonly MaintainedIndex[], pairing: Pairing): Task<Likeness[]> {
  const ranked: { likeness: Likeness; rank: number }[] = [];
  for (const { kind, fields } of indexes) {
    const likeness = likenessIn(fields);
    ranked.push({ likeness, rank: kind === "index" ? yield* pairing.varietyIn(likeness) : Number.MAX_SAFE_INTEGER });
  }
  return ranked.sort((left, right) => right.rank - left.rank).map(({ likeness }) => likeness);
}

function likenessIn(fields: string[], blur = (reading: Reading): Reading => reading): Likeness {
  const paths = fields.map((field) => new FieldPath(field));
  return { fields, markOf: (record) => hashOfValue(paths.map((path) => blur(readField(record, path)))) };
}
