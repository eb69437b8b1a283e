// Writes the stores of the current format: npx tsx test/format/make-fixtures.ts
// Once a format is released its stores stay as they are, and a new format gets a directory of its own.

import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { FORMAT_VERSION } from "../../src/storage/format.ts";
import { openHosted } from "../support/hosted-store.ts";
import { DELETED, INDEXES, RECORDS, TEXT_INDEXES } from "./format-2-contents.ts";

const file = "records";
const fixtures = fileURLToPath(new URL(`../fixtures/format-${FORMAT_VERSION}`, import.meta.url));

/** One record at a time, so that text segments are merged. The last records come after a checkpoint. */
async function build(ending) {
  const directory = `${fixtures}/${ending}`;
  // A directory that the store made itself would be hidden from git.
  mkdirSync(directory);
  const client = await openHosted({ directory });
  await client.call("vfile/create", { file, encoding: "json" });
  for (const [name, [settings]] of Object.entries(INDEXES))
    await client.call("index/create", { file: name, ...settings });
  for (const [name, [settings]] of Object.entries(TEXT_INDEXES))
    await client.call("text/create", { file: name, ...settings });
  for (const [rid, record] of [DELETED, ...RECORDS.toReversed()]) {
    if (rid === 12) await client.call("store/checkpoint");
    await client.call("vfile/insert", { file, rid, record });
  }
  await client.call("vfile/delete", { file, rid: DELETED[0] });
  return client;
}

mkdirSync(fixtures);
await (await build("closed")).closeStore();
(await build("killed")).host.store.abandon();
