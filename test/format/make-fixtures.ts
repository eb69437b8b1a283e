// Writes the stores of the current format: npx tsx test/format/make-fixtures.ts
// Once a format is released its stores stay as they are, and a new format gets a directory of its own.

import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { FORMAT_VERSION } from "../../src/storage/format.ts";
import { openHosted } from "../support/hosted-store.ts";
import { CODE_INDEX, DECLARATION, DELETED_NOTE, NOTES, SHAPES, TEXTS } from "./format-3-contents.ts";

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

/** The notes and the last of the other records come after the last checkpoint. */
async function build(ending) {
  const directory = `${fixtures}/${ending}`;
  // A directory that the store made itself would be hidden from git.
  mkdirSync(directory);
  const client = await openHosted({ directory });
  await client.call("vfile/create", { file: "shapes", encoding: "json" });
  await client.call("vfile/create", { file: "texts", encoding: "text" });
  await client.call("vfile/define", DECLARATION);
  await client.call("text/create", CODE_INDEX);
  await write(client, "texts", TEXTS);
  for (const group of SHAPES) {
    if (group === SHAPES.at(-2)) await client.call("store/checkpoint");
    await write(client, "shapes", group);
  }
  await write(client, "notes", [...NOTES, DELETED_NOTE]);
  await client.call("vfile/delete", { file: "notes", rid: DELETED_NOTE[0] });
  return client;
}

mkdirSync(fixtures);
await (await build("closed")).closeStore();
(await build("killed")).host.store.abandon();
