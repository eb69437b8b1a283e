// An equality is tested on a column's codes, without decoding its values.

import { expect, test } from "vitest";
import { MAX_BLOCK_RECORDS } from "../../src/files/columns/record-block.ts";
import { withRecords } from "../queries/sectors-read.ts";
import { SeededRandom } from "../support/seeded-random.ts";

const file = "records";

/** Asks for each value by a count and by a query, alone and among the rows that another term has left. */
async function expectEqualFound(store, records, values) {
  for (const value of values) {
    for (const other of [{}, { isOdd: true }]) {
      const where = { ...other, field: { eq: value } };
      const meets = ({ field, isOdd }) => [field].flat().includes(value) && (isOdd || !other.isOdd);
      const rids = records.flatMap((record, n) => (meets(record) ? [n + 1] : []));
      const found = await store.call("vfile/query", { file, where, select: [], limit: records.length });
      const count = await store.call("vfile/count", { file, where });
      expect({ where, count, rids: found.map(({ rid }) => rid) }).toEqual({ where, count: rids.length, rids });
    }
  }
}

function withFields(fields, values) {
  const records = fields.map((field, n) => ({ ...(field !== undefined && { field }), isOdd: n % 2 === 1 }));
  return withRecords(
    records.length,
    (n) => records[n],
    (store) => expectEqualFound(store, records, values),
  );
}

test.each([1, -3, 2 ** 40])("among integers from %d on, only the same number is equal", (lowest) => {
  const fields = Array.from({ length: 300 }, (_, n) => (n % 7 === 5 ? undefined : lowest + (n % 280)));
  const near = [-1, 0, 1, 256, 279, 280, 0.5].map((distance) => lowest + distance);
  return withFields(fields, [...near, 1e-20, 2 ** 53 - 1, String(lowest), true, false, ""]);
});

test("values of one spelling and different types are told apart, also beside arrays", () => {
  const random = new SeededRandom(1);
  const scalars = ["1", 1, "true", true, "é", "e", "", 1.5];
  const fields = random.list(900, (n) => (n > 600 && n % 50 === 0 ? ["e", 1] : random.pick([...scalars, undefined])));
  return withFields(fields, [...scalars, "absent"]);
});

// A count lists the rows of the first block, as it compiles its test.
test.each([1, 3, 4, 5, 8, 127, 128])("a count is right where the last block has %d records", async (count) => {
  for (const kinds of [1, 2, count - 1 || 1, count]) {
    const fields = Array.from({ length: MAX_BLOCK_RECORDS + count }, (_, n) => `k${n % kinds}`);
    await withFields(fields, ["k0", `k${kinds - 1}`]);
  }
});
