import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { checkProperty, listOf, someOf } from "../support/properties.ts";
import { collect, openStore, sharedStore } from "./support.ts";

const store = await sharedStore();

const name = fc.constantFrom("a", "b", "c", "1", "0", "", "constructor", "toString", "__proto__", "$bytes");
const value = fc.constantFrom("x", "x", "y", "", "AA==", 0, 1.5, true, null, ["x"], { a: "x" });
const wide = Object.fromEntries(Array.from({ length: 31 }, (_, n) => [`m${n}`, "x"]));
const { m30, ...widestPacked } = wide;
const record = fc.oneof(
  { weight: 6, arbitrary: listOf(fc.tuple(name, value), 4).map(Object.fromEntries) },
  fc.constantFrom("text", 7, [1, [2]], wide, widestPacked),
);
const query = someOf({
  where: fc.constantFrom({ a: "x" }, { $not: { b: {} } }),
  orderBy: fc.constantFrom("a", "b"),
  select: listOf(name, 3),
  reverse: fc.boolean(),
  offset: fc.nat(3),
});

/** The methods that the store's client sends from now on. */
function methodsSentBy(store) {
  const send = vi.spyOn(store.route.gate.connection, "send");
  return () => send.mock.calls.map(([call]) => call.method);
}

test("a query gives what vfile/query answers, with members in the same order", async () => {
  const file = await store.createRecordFile("random", { encoding: "json" });
  await checkProperty(30, listOf(record, 120), query, async (records, options) => {
    const [, , plain, unpacked] = await Promise.all([
      file.clear(),
      file.append(records),
      store.call("vfile/query", { file: "random", ...options }),
      file.query(options),
    ]);
    expect(JSON.stringify(unpacked)).toBe(JSON.stringify(plain));
  });
});

test("whichever member of a record differs from the last, it alone is new", async () => {
  const file = await store.createRecordFile("one-differs", { encoding: "json" });
  const records = Object.keys(widestPacked).flatMap((name) => [widestPacked, { ...widestPacked, [name]: "y" }]);
  await file.append(records);
  expect((await file.query()).map(({ record }) => record)).toEqual(records);
});

test("binary values are found after unpacking, also as the whole record", async () => {
  const file = await store.define("binary");
  const records = [Uint8Array.of(1), Uint8Array.of(1), { at: Float32Array.of(2) }];
  await file.append(records);
  expect((await file.query()).map(({ record }) => record)).toEqual(records);
});

test("only a plain query of JSON records, on a daemon that is sure to know the method, is packed", async () => {
  const json = await store.define("json");
  const text = await store.createRecordFile("text", { encoding: "text" });
  await using snapshot = await store.snapshot();
  const sent = methodsSentBy(store);
  await Promise.all([json.query(), json.in(snapshot).query(), collect(json)]);
  await Promise.all([text.query(), json.query({ include: { same: { file: "json", field: "a", from: "a" } } })]);
  await store.batch((batch) => [batch.expect(json.query(), [])]);
  expect(sent()).toEqual([...Array(3).fill("vfile/queryPacked"), "vfile/query", "vfile/query", "store/batch"]);

  const reader = await openStore({ readOnly: true }, store.directory);
  const sentByReader = methodsSentBy(reader);
  await (await reader.openRecordFile("json")).query();
  expect(sentByReader()).toEqual(["vfile/attach", "vfile/query"]);
});

test.skipIf(!process.env.SECTORD_0_2_0)("queries work on the daemon of 0.2.0, and beside it", async () => {
  const older = await openStore({ daemonPath: process.env.SECTORD_0_2_0 });
  await (await older.createRecordFile("notes", { encoding: "json" })).append([{ a: 1 }]);
  for (const each of [
    older,
    await openStore({ readOnly: true }, older.directory),
    await openStore({}, older.directory),
  ]) {
    expect(await (await each.openRecordFile("notes")).query()).toEqual([{ rid: 1, record: { a: 1 } }]);
  }
});
