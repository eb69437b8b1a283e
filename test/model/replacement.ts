// What `vfile/replaceWhere` may answer. Without a key it has a choice of ids, so a model checks the answer and follows it.

import assert from "node:assert/strict";
import { valuesAt } from "./meaning.ts";

const isEqual = (left, right) => JSON.stringify(left) === JSON.stringify(right);

function hasSameKey(left, right, key) {
  return [key].flat().every((field) => isEqual(valuesAt(left, field), valuesAt(right, field)));
}

/**
 * Throws unless the answer is allowed, and gives the `[rid, record]` that take the place of `replaced`, which is such a
 * list too. `highestId` is the highest that the file had used. No field of a key may hold an array.
 */
export function checkReplacement(replaced, highestId, { records, key, merge }, { rids, ...counts }) {
  const old = new Map(replaced.toSorted(([left], [right]) => left - right));
  assert.equal(rids.length, records.length);
  assert.equal(new Set(rids).size, records.length, "an id was answered twice");
  for (const rid of rids) assert.ok(old.has(rid) || rid > highestId, `${rid} is neither a replaced id nor a new one`);
  const entries = records.map((record, at) => [rids[at], merge ? { ...old.get(rids[at]), ...record } : record]);
  const differing = entries.filter(([rid, record]) => !isEqual(old.get(rid), record));

  if (key) {
    const free = new Map(old);
    for (const [at, record] of records.entries()) {
      const [partner] = [...free].find(([, stored]) => hasSameKey(stored, record, key)) ?? [];
      assert.equal(old.has(rids[at]) ? rids[at] : undefined, partner, `records[${at}] has the wrong partner`);
      free.delete(partner);
    }
  } else {
    const lost = [...old].filter(([rid, stored]) => !isEqual(records[rids.indexOf(rid)], stored));
    for (const [rid, stored] of lost)
      assert.ok(!differing.some(([, record]) => isEqual(record, stored)), `an equal record did not keep the id ${rid}`);
  }

  assert.deepEqual(counts, {
    added: rids.filter((rid) => !old.has(rid)).length,
    changed: differing.filter(([rid]) => old.has(rid)).length,
    removed: [...old.keys()].filter((rid) => !rids.includes(rid)).length,
  });
  return entries;
}

/** What a save might make of these records: most stay, some go, double or take members of a new one, and some are new. */
export function savedFrom(random, records, makeRecord) {
  const edited = (record) => {
    const other = makeRecord();
    const name = random.pick(Object.keys(other));
    return { ...record, [name]: other[name] };
  };
  const saved = records.flatMap((record) =>
    random.pick([[record], [record], [record], [edited(record)], [edited(record)], [], [], [record, record]]),
  );
  for (let count = random.below(4); count > 0; count--) saved.splice(random.below(saved.length + 1), 0, makeRecord());
  return random.chance(0.3) ? saved.reverse() : saved;
}
