import { expect, test } from "vitest";
import { measured, withRecords } from "./sectors-read.ts";

const file = "records";
const COUNT = 30_000;
const recordAt = (n) => ({ a: n % 7, b: n % 11, c: n % 13, path: Math.floor(n / 50), filler: `${n}`.padEnd(100, "-") });
const idsWhere = (meets) => Array.from({ length: COUNT }, (_, n) => n + 1).filter((rid) => meets(recordAt(rid - 1)));

test("indexes on different fields are intersected where that spares reading records", () =>
  withRecords(COUNT, recordAt, async (store) => {
    await store.call("vfile/define", { file, indexes: ["a", "b", "c", "path"] });
    const indexesFor = async (where) => (await store.call("vfile/explain", { file, where })).indexes.toSorted();
    const scan = await measured(store, "vfile/count", { file, where: { filler: "" } });
    for (const [where, meets, fields] of [
      [{ a: 1, b: 2 }, ({ a, b }) => a === 1 && b === 2, "ab"],
      [{ a: 1, b: 2, c: 3 }, ({ a, b, c }) => a === 1 && b === 2 && c === 3, "abc"],
      [
        {
          a: 1,
          $or: [
            { b: 2, c: 1 },
            { c: 3, b: 4 },
          ],
        },
        ({ a, b, c }) =>
          a === 1 &&
          [
            [2, 1],
            [4, 3],
          ].some(([x, y]) => b === x && c === y),
        "abc",
      ],
    ]) {
      const expected = idsWhere(meets);
      const { answer, sectors } = await measured(store, "vfile/count", { file, where });
      expect(answer).toBe(expected.length);
      expect(sectors).toBeLessThan(scan.sectors / 2);
      expect(await indexesFor(where)).toEqual([...fields].map((field) => `records-by-${field}`));
      for (const reverse of [false, true]) {
        const ordered = reverse ? expected.toReversed() : expected;
        const page = await store.call("vfile/query", {
          file,
          where,
          reverse,
          after: { rid: ordered[4], record: {} },
          limit: 1e6,
        });
        expect(page.map(({ rid }) => rid)).toEqual(ordered.slice(5));
      }
    }
    // One path's records share a block, which is less to read than any second list.
    expect(await indexesFor({ path: 9, a: 1 })).toEqual(["records-by-path"]);
  }));
