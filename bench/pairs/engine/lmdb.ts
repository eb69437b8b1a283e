import { mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { open, type RangeOptions } from "lmdb";
import { type Contender, PAGE_SIZE, type Visit } from "./contender.ts";

export function openLmdb(directory: string): Contender {
  // With overlapping syncs, a commit returns before it is durable.
  const root = open({ path: join(directory, "bench.mdb"), overlappingSync: false });
  const pairs = root.openDB<number, string>("pairs", { dupSort: true, encoding: "ordered-binary" });
  const records = root.openDB<string, number>("records", { keyEncoding: "uint32", encoding: "string" });
  const show = (range: RangeOptions, visit: Visit): void => {
    for (const { key, value } of pairs.getRange(range)) visit(value, key);
  };

  return {
    insert: (batch) =>
      root.transactionSync(() => {
        for (const pair of batch) pairs.putSync(pair[1], pair[0]);
      }),
    checkpoint: () => {},
    seek: (start, visit) => show({ start, limit: 1 }, visit),
    page: (start, visit) => show({ start, limit: PAGE_SIZE }, visit),
    scan: (visit) => show({}, visit),
    idsContaining(part) {
      const ids: number[] = [];
      for (const { key, value } of pairs.getRange()) if (key.includes(part)) ids.push(value);
      return ids;
    },
    count: (start, end) => pairs.getCount({ start, end }),
    jump: (offset, visit) => show({ offset, limit: 1 }, visit),
    async compact() {
      const copy = join(directory, "copy");
      mkdirSync(copy);
      await root.backup(join(copy, "bench.mdb"), true);
      return statSync(join(copy, "bench.mdb")).size;
    },
    insertRecords: (batch) =>
      root.transactionSync(() => {
        for (const [id, record] of batch) records.putSync(id, record);
      }),
    fetchRecord: (id) => records.get(id) as string,
    close: () => root.close(),
  };
}
