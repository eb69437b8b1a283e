// Writes the stores under test/fixtures/format-1: npx tsx test/format/make-fixtures.ts
// Once a format is released its stores stay as they are, and a new format gets a directory of its own.

import { openHosted } from "../support/hosted-store.ts";
import { FILES, fixturePath, LOGGED_FILES, USED_UP } from "./fixture-contents.ts";

async function addRows(client, file, kind, rows) {
  if (kind === "index")
    await client.call("index/insertMany", { file, entries: rows.map(([value, lr]) => [lr, value]) });
  if (kind === "vfile") for (const [rid, record] of rows) await client.call("vfile/insert", { file, rid, record });
  if (kind !== "key") return;
  for (const [key, , rids] of rows) {
    await client.call("key/insert", { file, key });
    await client.call("key/includeMany", { file, entries: rids.map((rid) => [key, rid]) });
  }
}

/** Half of each file's rows go in before a checkpoint, and the rest after it. */
async function build(directory, names) {
  const client = await openHosted({ directory });
  for (const file of names) await client.call(`${FILES[file][0]}/create`, { file, ...FILES[file][1] });
  for (const isFirstHalf of [true, false]) {
    for (const file of names) {
      const [kind, settings, rows] = FILES[file];
      const ordered = kind === "key" ? rows.toSorted((left, right) => left[1] - right[1]) : rows;
      const half = ordered.filter((_, position) => position < rows.length / 2 === isFirstHalf);
      if (!settings.source) await addRows(client, file, kind, half);
    }
    if (isFirstHalf) await client.call("store/checkpoint");
  }
  for (const method of ["key/insert", "key/delete"]) await client.call(method, { file: USED_UP.keyFile, key: "gone" });
  await client.call("vfile/insert", { file: USED_UP.recordFile, rid: USED_UP.rid, record: "gone" });
  await client.call("vfile/delete", { file: USED_UP.recordFile, rid: USED_UP.rid });
  return client;
}

await (await build(fixturePath(1, "closed"), Object.keys(FILES))).closeStore();
(await build(fixturePath(1, "killed"), LOGGED_FILES)).host.store.abandon();
