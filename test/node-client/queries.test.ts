import { expect, test } from "vitest";
import { placeOf } from "../../clients/node/paging.ts";
import { collect, failureOf, sharedStore } from "./support.ts";

const store = await sharedStore();
let fileCount = 0;

async function fileOf(records, encoding = "json") {
  const file = await store.createRecordFile(`file-${++fileCount}`, { encoding });
  await file.append(records);
  return file;
}

const ridsOf = (entries) => entries.map(({ rid }) => rid);
const numbered = (count) => Array.from({ length: count }, (_, n) => ({ n }));

test("a loop gives all the results, past the default limit", async () => {
  const file = await fileOf(numbered(1300));
  expect((await collect(file)).map(({ record }) => record)).toEqual(numbered(1300));
  expect(await collect(file.groups("n", { where: { n: { ge: 100 } }, reverse: true }))).toEqual(
    Array.from({ length: 1200 }, (_, n) => ({ value: 1299 - n, count: 1 })),
  );
});

test("a loop in small pages gives what one query does", async () => {
  const names = ["b", "B", "é", "e", 2, true, null, undefined, ["z", "a"], [], { deep: 1 }, "\ud800"];
  const file = await fileOf([
    ...[...names, ...names].map((name, n) => ({ name, at: [{ line: n % 3 }], "a.b": n % 2, n })),
    "not an object",
    [{ name: "c" }],
  ]);
  const orders = [
    undefined,
    "name",
    "a.b",
    [
      { field: "at.line", descending: true },
      { field: "name", ignoreCase: true },
    ],
  ];
  const variants = [{}, { reverse: true }, { select: [] }, { select: ["n"], offset: 4, limit: 10 }, { limit: 0 }];
  const queries = orders.flatMap((orderBy) => variants.map((variant) => ({ orderBy, ...variant })));
  for (const query of queries) {
    expect(await collect(file.entries({ ...query, pageSize: 3 })), JSON.stringify(query)).toEqual(
      await file.query(query),
    );
  }
});

test("a loop's body may delete and change the entries that it is given", async () => {
  const file = await fileOf(numbered(7));
  const seen = [];
  for await (const { rid, record } of file.entries({ orderBy: "n", pageSize: 2 })) {
    seen.push(rid);
    record.n = 100;
    await file.delete(rid);
  }
  expect(seen).toEqual([1, 2, 3, 4, 5, 6, 7]);
});

test.each([
  ["bytes", [Uint8Array.of(1), Uint8Array.of(), Uint8Array.of(3)]],
  ["text", ["a", "", "c"]],
])("a file of %s pages with a loop and with after", async (encoding, records) => {
  const file = await fileOf(records, encoding);
  const entries = await collect(file.entries({ pageSize: 1 }));
  expect(entries.map(({ record }) => record)).toStrictEqual(records);
  expect(await file.query({ after: entries[1] })).toStrictEqual([entries[2]]);
});

test("a loop keeps to its snapshot or transaction, and stops at an abort", async () => {
  const file = await fileOf(numbered(3));
  const snapshot = await store.snapshot();
  await store.transaction(async (transaction) => {
    await file.in(transaction).delete(2);
    expect(ridsOf(await collect(file.in(transaction).entries({ pageSize: 1 })))).toEqual([1, 3]);
  });
  expect(ridsOf(await collect(file.in(snapshot).entries({ pageSize: 1 })))).toEqual([1, 2, 3]);
  await snapshot.close();
  const controller = new AbortController();
  const loop = file.entries({ signal: controller.signal });
  await loop.next();
  controller.abort();
  expect(await failureOf(loop.next())).toBe(controller.signal.reason);
  for (const options of [{ pageSize: 0 }, { limit: -1 }, { limit: "9" }, { orderby: "n" }, { after: 3 }]) {
    await expect(collect(file.entries(options))).rejects.toMatchObject({ name: "InvalidParams" });
  }
});

test("loops get through records and values that overflow a message together", async () => {
  const texts = Array.from({ length: 7 }, (_, n) => String(n).repeat(10 * 2 ** 20));
  const file = await fileOf([]);
  for (const text of texts) await file.append([{ text }]);
  const index = await store.createIndex("by-text", { source: { file: file.file, field: "text" } });
  await expect(file.query()).rejects.toMatchObject({ name: "LimitExceeded" });
  const entries = await collect(file.entries({ limit: Number.MAX_VALUE }));
  expect(entries.map(({ record }) => texts.indexOf(record.text))).toEqual([0, 1, 2, 3, 4, 5, 6]);
  expect((await collect(index)).map(({ value }) => texts.indexOf(value))).toEqual([0, 1, 2, 3, 4, 5, 6]);
}, 30_000);

test("only members that the order may read go back to the daemon", () => {
  const entry = { rid: 5, record: { body: "large", at: [{ line: 1 }], "a.b": 2 } };
  expect(placeOf(entry, ["a.b", { field: "at.line" }])).toEqual({ rid: 5, record: { at: [{ line: 1 }], "a.b": 2 } });
  expect(placeOf(entry)).toEqual({ rid: 5, record: null });
});

test("indexes without a value type take any record, and compound ones have arrays", async () => {
  const file = await fileOf([{ a: "É", b: 2 }, { a: true }, { a: "e", b: 1 }, { a: 7, b: "x" }]);
  const source = { file: file.file };
  const byA = await store.createIndex("by-a", {
    source: { ...source, field: "a" },
    ignoreCase: true,
    ignoreAccents: true,
  });
  const byBoth = await store.createIndex("by-both", { source: { ...source, fields: ["a", "b"] } });
  expect(await byA.count({ match: { in: ["E", true] } })).toBe(3);
  expect(await collect(byBoth.entries({ from: [7, "y"], reverse: true }))).toEqual([
    { lr: 4, value: [7, "x"] },
    { lr: 2, value: [true, null] },
  ]);
  const where = { $and: [{ b: { in: [1, 2] } }, { a: { eq: "e", ignoreCase: true, ignoreAccents: true } }] };
  expect(await store.batch(() => [file.query({ where, select: ["b"] }), file.group("b", { limit: 1 })])).toEqual([
    [
      { rid: 1, record: { b: 2 } },
      { rid: 3, record: { b: 1 } },
    ],
    [{ value: 1, count: 1 }],
  ]);
});

test("a walk backwards never starts above its value, though writes land between its calls", async () => {
  const index = await store.createIndex("numbers", { valueType: "int32" });
  await index.insert(1, 10);
  let isWalking = true;
  const writing = (async () => {
    for (let value = 1000; isWalking; value--) await index.insert(2, value);
  })();
  const walked = await collect(index.entries({ from: 20, reverse: true }));
  isWalking = false;
  await writing;
  expect(walked).toEqual([{ lr: 1, value: 10 }]);
});

test("a lone surrogate comes back unchanged, and finds its record", async () => {
  const half = "a😀".slice(0, 2);
  const file = await fileOf([{ name: "a\ufffd" }, { name: half, [half]: 1 }]);
  expect(await file.query({ where: { name: { eq: half } } })).toEqual([{ rid: 2, record: { name: half, [half]: 1 } }]);
});

test("an error names the item of a list that it is about", async () => {
  const [blobs, texts] = [await fileOf([], "bytes"), await fileOf([], "text")];
  const index = await store.createIndex("hashes", { valueType: "bytes" });
  const bytes = Uint8Array.of(1);
  const calls = [
    blobs.append([bytes, "text"]),
    texts.append(["", "", "\ud800"]),
    index.insertMany([[1, "text"]]),
    index.count({ match: { in: [bytes, 1] } }),
  ];
  const fields = (await Promise.all(calls.map(failureOf))).map(({ data }) => data.field);
  expect(fields).toEqual(["records[1]", "records[2]", "entries[0][1]", "match.in[1]"]);
});

test("the stack of the daemon's refusal names the function that awaited it", async () => {
  const file = await fileOf([]);
  async function awaitsCall() {
    await file.fetch(-1);
  }
  async function awaitsBatch() {
    await store.batch(() => [file.fetch(-1)]);
  }
  async function awaitsAll() {
    await Promise.all([file.fetch(1), file.fetch(-1)]);
  }
  for (const caller of [awaitsCall, awaitsBatch, awaitsAll]) {
    expect((await failureOf(caller())).stack).toContain(`at async ${caller.name}`);
  }
});
