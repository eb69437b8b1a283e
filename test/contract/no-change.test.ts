// A write that changes nothing commits nothing, and so fires no watch. One that could not change anything is refused.

import { expect, test, vi } from "vitest";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { packed } from "../vector/support.ts";

const file = "items";
const where = { k: 1 };

/** `work` gets a function that makes a call, and answers the files that it changed. */
const watching = (work) =>
  withMemoryStore((store) => {
    const commits = vi.spyOn(store.host.store, "onCommit");
    return work(async (method, params) => {
      const changed = [];
      commits.mockImplementation((names) => changed.push(...names));
      await store.call(method, { file, ...structuredClone(params) });
      return changed;
    }, store);
  }, ROOMY);

const manyMembers = Object.fromEntries(Array.from({ length: 500 }, (_, n) => [`member${n}`, n]));

test.for([
  ["small", {}],
  ["with a large value", { body: "b".repeat(5000) }],
  ["larger than a block", { body: "b".repeat(100_000) }],
  ["in a block that lies in chunks", manyMembers],
])("a record that is %s is written only if it would read back otherwise", ([, more]) =>
  watching(async (changedBy, store) => {
    const indexes = ["tags", "at.x", { fields: ["k", "name"] }];
    const vector = { field: "v", dimensions: 2 };
    await changedBy("vfile/define", { key: "k", indexes, text: { fields: ["name", "body"] }, vector });
    const fields = { name: "one", tags: ["a", "b"], at: { x: 1, y: null }, v: packed([1, 2]), ...more };
    const records = [1, 2].map((k) => ({ k, ...fields }));
    await changedBy("vfile/put", { records });
    for (const [method, params] of [
      ["vfile/put", { records }],
      ["vfile/put", { records: [where, records[0]] }],
      ["vfile/put", { merge: true, records: [{ at: fields.at, k: 2 }] }],
      ["vfile/replaceWhere", { where: { name: "one" }, records: records.toReversed() }],
      ["vfile/replaceWhere", { where, merge: true, records: [{ at: fields.at, ...more, k: 1 }] }],
      ["vfile/replaceWhere", { where: { k: 3 }, records: [] }],
      ["vfile/restore", { rid: 1, record: records[0] }],
      ["vfile/updateWhere", { where, set: fields }],
      ["vfile/updateWhere", { where, add: { "at.x": 0 }, unset: ["absent"] }],
    ]) {
      expect(await changedBy(method, params), method).toEqual([]);
    }
    for (const record of [
      { ...fields, k: 1 },
      { ...fields, at: { y: null, x: 1 }, k: 1 },
    ]) {
      expect(await changedBy("vfile/put", { records: [record] })).toEqual([file]);
      expect(JSON.stringify(await store.call("vfile/fetch", { file, rid: 1 }))).toBe(JSON.stringify(record));
    }
  }),
);

test.for([{}, { key: "k" }, { key: "k", merge: true }])(
  "replaceWhere with %j fires a watch only if something differs",
  (options) =>
    withMemoryStore(async (store) => {
      await store.call("vfile/define", { file, indexes: ["k"], text: { fields: ["body"] } });
      const records = [
        { k: 1, body: "b".repeat(100_000) },
        { k: 2, ...manyMembers },
        { k: 3, line: 1 },
      ];
      await store.call("vfile/append", { file, records });
      const watch = await store.call("store/watch", { files: [file] });
      const commits = vi.spyOn(store.host.store, "onCommit");
      const save = (records) =>
        store.call("vfile/replaceWhere", { file, where: { k: { gt: 0 } }, records, ...options });
      await save(records.toReversed());
      expect([commits.mock.calls.flat(2), store.notifications]).toEqual([[], []]);
      await save(records.with(2, { k: 3, line: 2 }));
      await vi.waitFor(() =>
        expect(store.notifications.map(({ params }) => params)).toEqual([{ watch, files: [file] }]),
      );
    }, ROOMY),
);

test.for([
  ["text", "abcd", "abce"],
  ["text", "abcd", "abc"],
  ["text", "a".repeat(9000), `${"a".repeat(8999)}b`],
  ["bytes", "AAEC", "AAED"],
])("a record of %s is written only if it differs", ([encoding, record, other]) =>
  watching(async (changedBy, store) => {
    await changedBy("vfile/create", { encoding });
    await changedBy("vfile/append", { records: [record] });
    expect(await changedBy("vfile/restore", { rid: 1, record })).toEqual([]);
    expect(await changedBy("vfile/restore", { rid: 1, record: other })).toEqual([file]);
    expect(await store.call("vfile/fetch", { file, rid: 1 })).toBe(other);
  }),
);

test("add is refused where it would miscount, and is rounded like any float elsewhere", () =>
  watching(async (changedBy, store) => {
    await changedBy("vfile/define", { key: "k" });
    for (const [n, amount, sum] of [
      [2 ** 53, 1],
      [2 ** 53, 3],
      [2 ** 53 + 2, 1],
      [-(2 ** 53), -1],
      [1e300, 1],
      [1e300, 1e200, 1e300],
      [1, 1e-20, 1],
      [2 ** 52, 0.25, 2 ** 52],
      [2 ** 53, 0, 2 ** 53],
      [2 ** 53, 2, 2 ** 53 + 2],
      [2 ** 53, -1, Number.MAX_SAFE_INTEGER],
      [0.1, 0.2, 0.1 + 0.2],
      [1e300, 3e299, 1e300 + 3e299],
    ]) {
      await changedBy("vfile/put", { records: [{ k: 1, n }] });
      const outcome = await store
        .call("vfile/updateWhere", { file, where, add: { n: amount } })
        .catch((error) => error);
      expect(outcome.details?.field ?? outcome, `${n} + ${amount}`).toBe(sum === undefined ? "add.n" : 1);
      expect(await store.call("vfile/get", { file, key: 1 })).toEqual({ k: 1, n: sum ?? n });
    }
  }));
