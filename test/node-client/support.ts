import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, onTestFinished } from "vitest";
import { open } from "../../clients/node/index.ts";
import { scratchDirectory } from "../support/scratch.ts";

/** A store that closes when the test ends. */
export async function openStore(options = {}, directory = scratchDirectory()) {
  const store = await open(directory, options);
  onTestFinished(() => store.close());
  return store;
}

/** One store for all the tests of a file, which saves a daemon's start for each. */
export async function sharedStore() {
  const store = await open(mkdtempSync(join(tmpdir(), "sectord-")), { durability: "relaxed" });
  afterAll(async () => {
    await store.close();
    rmSync(store.directory, { recursive: true });
  });
  return store;
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export async function storeWithKeys(options) {
  const store = await openStore(options);
  return { store, keys: await store.createKeyFile("keys", { recsPerKey: "many" }) };
}

export async function allKeys(keys) {
  return (await keys.scan()).map(({ key }) => key);
}

/** The error that the promise rejects with. */
export function failureOf(promise) {
  return promise.then(
    (result) => Promise.reject(new Error(`Expected a failure, but got ${result}.`)),
    (error) => error,
  );
}

/** Opens a transaction that runs `first`, and then stays open until `finish` is called. */
export function holdTransaction(store, first = () => {}) {
  return new Promise((resolve, reject) => {
    const done = store.transaction(async (transaction) => {
      await first(transaction);
      await new Promise((commit, rollBack) =>
        resolve({
          finish(error) {
            (error ? rollBack : commit)(error);
            return done;
          },
        }),
      );
    });
    done.catch(reject);
  });
}
