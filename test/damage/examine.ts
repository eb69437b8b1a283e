import assert from "node:assert";
import { CATALOG_NAME } from "../../src/storage/format.ts";
import { LOG_NAME } from "../../src/storage/log.ts";
import { isSame } from "../faults/model.ts";
import { readRows, readStore } from "../support/hosted-store.ts";
import { BOUND_FILES, create, filesOn, open } from "./specimen.ts";

function checkReport(error, file, injured) {
  if (error.name !== "Corrupt") throw error;
  assert.strictEqual(error.details.file, file);
  assert(Number.isInteger(error.details.sector), "The error has no sector.");
  if (BOUND_FILES.includes(file))
    assert.match(error.message, new RegExp(`^"${file}"(?!.*(delet|restor)).*reindex`, "i"));
  else assert(error.message.includes(`"${injured}" is damaged at sector ${error.details.sector}`), error.message);
}

function mayBeHurt(file, injured) {
  return injured === LOG_NAME ? !["idle", "empty"].includes(file) : file === injured;
}

/**
 * Opens a store in which the file `injured` was damaged. Each file must read right or be reported, and those
 * that are reported must be possible to reindex, or to delete and make again. Answers whether the damage cost anything.
 */
export async function examine(disk, contents, injured) {
  const before = injured === CATALOG_NAME && filesOn(disk);
  let client;
  try {
    client = await open(disk);
  } catch (error) {
    assert(before, error);
    checkReport(error, CATALOG_NAME, injured);
    assert(isSame(filesOn(disk), before), "A store that was refused has changed.");
    return true;
  }

  const listing = await client.call("store/list");
  assert.deepStrictEqual(listing.map(({ file }) => file).sort(), Object.keys(contents).sort());
  const hurt = [];
  for (const listed of listing) {
    const { file } = listed;
    const rows = await readRows(client, listed).catch((error) => {
      // A search answers with records, so it meets their damage too.
      const isSearch = ["text", "vector", "trigram"].includes(listed.kind);
      const blamed = isSearch && error.details?.file === listed.source.file ? listed.source.file : file;
      assert(mayBeHurt(blamed, injured), `"${file}" suffers from another file's damage: ${error.message}`);
      checkReport(error, blamed, injured);
      hurt.push(blamed);
    });
    assert(!rows || isSame(rows, contents[file]), `"${file}" answered with wrong data.`);
  }

  const reported = new Set((await client.call("store/verify")).problems.map(({ file }) => file));
  for (const file of hurt) assert(reported.has(file), `store/verify misses the damage in "${file}".`);
  for (const file of reported) assert(mayBeHurt(file, injured), `store/verify blames "${file}".`);
  if (reported.size > 0) await rebuild(disk, client, contents, reported);
  return reported.size > 0;
}

async function rebuild(disk, client, contents, reported) {
  const doomed = [...new Set([...BOUND_FILES, ...Object.keys(contents)])].filter((file) =>
    reported.has(BOUND_FILES.includes(file) ? "records" : file),
  );
  for (const file of doomed) await client.call("store/deleteFile", { file });
  for (const file of doomed.toReversed()) await create(client, file);
  for (const file of reported) if (!doomed.includes(file)) await client.call("store/reindex", { file });
  const expected = { ...contents };
  for (const file of doomed) expected[file] = [];
  const restarted = await open(disk.afterKill());
  assert(isSame(await readStore(restarted), expected), "Making the damaged files again went wrong.");
  assert.deepStrictEqual((await restarted.call("store/verify")).problems, []);
}
