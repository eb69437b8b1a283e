// A client of failed-begin-clients.test.ts: busy-reader.mjs STORE RELEASE. It writes once its input has ended.

import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [directory, release] = process.argv.slice(2);
const { open } = await import(pathToFileURL(join(release, "dist/index.mjs")));
const store = await open(directory);
const keys = await store.openKeyFile("keys");
const frozen = keys.in(await store.snapshot());

// A snapshot's reads are not held back for a transaction, so they go out right behind its begin.
const transaction = store.transaction(() => {});
const reads = Array.from({ length: 3000 }, () => frozen.scan());
console.log(await transaction.catch((error) => error.name));
await Promise.all([...reads, once(process.stdin.resume(), "end")]);
await keys.insert("afterwards");
await store.close();
