// Writes the stores of the current format: npx tsx test/format/make-fixtures.ts
// Once a format is released its stores stay as they are, and a new format gets a directory of its own.

import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { FORMAT_VERSION } from "../../src/storage/format.ts";
import { openHosted } from "../support/hosted-store.ts";
import {
  DELETED,
  EARLIER_NOTES_DECLARATION,
  NAME_INDEX,
  NOTES,
  NOTES_DECLARATION,
  OWN_INDEX,
  OWN_ROWS,
  PHRASES,
  SHAPES,
  SOURCES,
  SOURCES_DECLARATION,
  TEXT_INDEXES,
  TEXTS,
} from "./format-4-contents.ts";

const fixtures = fileURLToPath(new URL(`../fixtures/format-${FORMAT_VERSION}`, import.meta.url));

/** Appends the rows, so that they share blocks and segments. Records that fill the gaps in their ids are deleted again. */
async function write(client, file, rows) {
  const [[firstId, record], [lastId]] = [rows[0], rows.at(-1)];
  const byId = new Map(rows);
  const laterIds = Array.from({ length: lastId - firstId }, (_, position) => firstId + 1 + position);
  await client.call("vfile/insert", { file, rid: firstId, record });
  if (laterIds.length === 0) return;
  await client.call("vfile/append", { file, records: laterIds.map((rid) => byId.get(rid) ?? "gap") });
  for (const rid of laterIds) if (!byId.has(rid)) await client.call("vfile/delete", { file, rid });
}

/** In the killed store, the second half is only in the log, and changes segments that the first half wrote. */
async function build(ending) {
  const directory = `${fixtures}/${ending}`;
  // A directory that the store made itself would be hidden from git.
  mkdirSync(directory);
  const client = await openHosted({ directory });
  for (const file of ["shapes", "notes", "phrases"]) await client.call("vfile/create", { file, encoding: "json" });
  await client.call("vfile/create", { file: "texts", encoding: "text" });
  await client.call("index/create", NAME_INDEX);
  await client.call("index/create", OWN_INDEX);
  for (const declaration of [EARLIER_NOTES_DECLARATION, NOTES_DECLARATION, SOURCES_DECLARATION]) {
    await client.call("vfile/define", declaration);
  }
  for (const index of TEXT_INDEXES) await client.call("text/create", index);

  await write(client, "texts", TEXTS);
  for (const group of SHAPES.slice(0, -2)) await write(client, "shapes", group);
  await client.call("vfile/append", { file: "notes", records: NOTES[0] });
  await client.call("vfile/append", { file: "sources", records: SOURCES[0] });
  // In the closed store it would only leave free sectors behind.
  if (ending === "killed") await client.call("store/checkpoint");

  for (const group of SHAPES.slice(-2)) await write(client, "shapes", group);
  await client.call("vfile/append", { file: "notes", records: NOTES[1] });
  await client.call("vfile/append", { file: "sources", records: SOURCES[1] });
  await write(client, "phrases", PHRASES);
  await client.call("index/insertMany", { file: OWN_INDEX.file, entries: OWN_ROWS.map(([value, lr]) => [lr, value]) });
  for (const [file, rid] of Object.entries(DELETED)) await client.call("vfile/delete", { file, rid });
  return client;
}

mkdirSync(fixtures);
await (await build("closed")).closeStore();
(await build("killed")).host.store.abandon();
