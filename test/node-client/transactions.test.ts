import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { allKeys, failureOf, holdTransaction, openStore, storeWithKeys } from "./support.ts";

test("a transaction sees its own writes, commits on return and rolls back on a throw", async () => {
  const { store, keys } = await storeWithKeys();
  const result = await store.transaction(async (transaction) => {
    await transaction.batch(() => [keys.insert("a")]);
    await expect(keys.in(transaction).insert("")).rejects.toMatchObject({ name: "InvalidParams" });
    return keys.in(transaction).first();
  });
  expect(result).toBe("a");
  const failure = new Error("no");
  const failed = store.transaction(async (transaction) => {
    await keys.in(transaction).insert("b");
    await transaction.createIndex("index", { valueType: "int8" });
    throw failure;
  });
  expect(await failureOf(failed)).toBe(failure);
  expect(await allKeys(keys)).toEqual(["a"]);
  expect(await store.list()).toMatchObject([{ file: "keys" }]);
});

test("another task's calls neither see an open transaction nor roll back with it", async () => {
  const { store, keys } = await storeWithKeys();
  const held = await holdTransaction(store, (transaction) => keys.in(transaction).insert("inside"));
  const outside = Promise.all([keys.exist("inside"), keys.insert("outside"), store.batch(() => [keys.count()])]);
  await sleep(20);
  await failureOf(held.finish(new Error("roll back")));
  expect(await outside).toEqual([false, true, [1]]);
  expect(await allKeys(keys)).toEqual(["outside"]);
});

test("transactions and plain calls of many tasks take turns in the order they began", async () => {
  const store = await openStore({ durability: "relaxed" });
  const counter = await store.createRecordFile("counter", { encoding: "json" });
  await counter.insert(1, 0);
  const increment = async (transaction) => {
    const file = counter.in(transaction);
    await file.restore(1, (await file.fetch(1)) + 1);
  };
  const counts = Array.from({ length: 30 }, (_, position) => position + 1);
  const seen = counts.map(() => {
    store.transaction(increment);
    return counter.fetch(1);
  });
  expect(await Promise.all(seen)).toEqual(counts);
});

test("what would wait for ever, or outlive the transaction, is refused", async () => {
  const { store, keys } = await storeWithKeys();
  const stranger = await openStore();
  const made = await store.transaction(async (transaction) => {
    await sleep(1);
    await expect(keys.insert("a")).rejects.toThrow("not through the transaction");
    await expect(store.transaction(() => {})).rejects.toThrow("do not nest");
    await expect(store.close()).rejects.toThrow("cannot close");
    await expect(transaction.call("transaction/commit")).rejects.toThrow("Return from the callback");
    return transaction.createKeyFile("made", { recsPerKey: "one" });
  });
  await expect(made.insert("a")).rejects.toThrow("has ended");
  expect(await made.in(store).insert("a")).toBe(true);
  expect(() => keys.in(stranger)).toThrow("must be the store that this object came from");
  expect(await allKeys(keys)).toEqual([]);
});

test("a transaction that waits for another task's call makes that call Busy, and goes on", async () => {
  const { store, keys } = await storeWithKeys({ busyTimeoutMs: 50 });
  const held = await holdTransaction(store, (transaction) => keys.in(transaction).insert("inside"));
  await expect(keys.insert("outside")).rejects.toMatchObject({ name: "Busy" });
  await held.finish();
  expect(await allKeys(keys)).toEqual(["inside"]);
});

test("a batch from outside cannot take a call of the transaction, which would outlive a rollback", async () => {
  const { store, keys } = await storeWithKeys();
  let inside;
  const held = await holdTransaction(store, (transaction) => {
    inside = keys.in(transaction);
  });
  const batch = failureOf(store.batch(() => [inside.insert("a")]));
  await failureOf(held.finish(new Error("roll back")));
  expect((await batch).message).toContain("Use transaction.batch()");
  expect(await allKeys(keys)).toEqual([]);
});

test("lockTimeoutMs bounds the wait for another program's transaction, and a readOnly store refuses writes", async () => {
  const { store } = await storeWithKeys();
  const impatient = await openStore({ lockTimeoutMs: 0 }, store.directory);
  const held = await holdTransaction(store);
  // The default wait would outlast this signal.
  const error = await failureOf(impatient.deleteFile("keys", { signal: AbortSignal.timeout(9000) }));
  await held.finish();
  expect(error.name).toBe("Busy");
  await Promise.all([impatient.close(), store.close()]);
  const keys = await (await openStore({ readOnly: true }, store.directory)).openKeyFile("keys");
  await expect(keys.insert("a")).rejects.toMatchObject({ name: "ReadOnly" });
});

test("a cursor joins a transaction, and may close from inside it", async () => {
  const store = await openStore();
  const index = await store.createIndex("index", { valueType: "int8" });
  const cursor = await index.openCursor();
  await store.transaction(async (transaction) => {
    await index.in(transaction).insert(1, 5);
    expect(await cursor.in(transaction).first()).toEqual({ lr: 1, value: 5 });
    await cursor.close();
  });
  expect((await store.stats()).cursors).toBe(0);
});

test("close waits for an open transaction, however long it idles, and takes no new calls", async () => {
  const { store, keys } = await storeWithKeys({ busyTimeoutMs: 20 });
  const held = await holdTransaction(store, (transaction) => keys.in(transaction).insert("a"));
  const waiting = failureOf(keys.insert("waiting"));
  const closed = store.close();
  await expect(keys.insert("b")).rejects.toMatchObject({ name: "StoreClosed" });
  expect((await waiting).name).toBe("Busy");
  await sleep(50);
  await Promise.all([held.finish(), closed]);
  expect(await allKeys(await (await openStore({}, store.directory)).openKeyFile("keys"))).toEqual(["a"]);
});
