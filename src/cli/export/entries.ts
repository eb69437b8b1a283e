import type { Connection } from "../access/connection.ts";
import { isSearchIndex, type ListedFile } from "../access/listed-files.ts";
import { readPages, SMALL_PAGES } from "../access/pages.ts";

/** Every entry of a file, page by page: records, keys with their record ids, index pairs, or a search index's settings. */
export async function* readEntries(
  connection: Connection,
  listed: ListedFile,
  snapshot: number,
  withIds: boolean,
): AsyncGenerator<unknown[]> {
  const { file, kind } = listed;
  const source = { file, snapshot };
  const paged = { ...source, ...SMALL_PAGES };
  if (isSearchIndex(listed)) {
    // Its contents come from the records, so its settings are all that is needed to make it again.
    const { kind: _kind, sizeBytes, count, recordCount, ...settings } = listed;
    yield [settings];
  } else if (kind === "index") {
    yield* readPages(connection, "index/scan", paged);
  } else if (kind === "vfile") {
    for await (const entries of readPages(connection, "vfile/query", paged)) {
      yield withIds ? entries : entries.map((entry) => entry.record);
    }
  } else {
    for await (const keys of readPages(connection, "key/scan", paged)) {
      yield* withRecordIds(connection, source, keys);
    }
  }
}

const IDS_PER_CALL = 100_000;

/** Asks for the ids of many keys in one batch, and pages through those of a crowded key. */
async function* withRecordIds(
  connection: Connection,
  source: { file: string; snapshot: number },
  keys: { key: string; keyId: number; recIdCount: number }[],
): AsyncGenerator<unknown[]> {
  for (let from = 0, to = 0; from < keys.length; from = to) {
    let idCount = keys[to++].recIdCount;
    while (to < keys.length && idCount + keys[to].recIdCount <= IDS_PER_CALL) idCount += keys[to++].recIdCount;
    const group = keys.slice(from, to);
    const rids = group.map((): number[] => []);
    for (let offset = 0; offset < idCount; offset += IDS_PER_CALL) {
      const page = { ...source, offset, limit: IDS_PER_CALL };
      const calls = group.map(({ key }) => ({ method: "key/getRecIds", params: { ...page, key } }));
      const results = (await connection.call("store/batch", { calls })) as number[][];
      for (const [at, ids] of results.entries()) for (const id of ids) rids[at].push(id);
    }
    yield group.map(({ key, keyId }, at) => ({ key, keyId, rids: rids[at] }));
  }
}
