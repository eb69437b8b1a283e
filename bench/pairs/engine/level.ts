import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import { CACHE_BYTES, type Contender, PAGE_SIZE, type Visit } from "./contender.ts";

const ID_DIGITS = 8;
const READ_SIZE = 1000;

const padded = (id: number): string => String(id).padStart(ID_DIGITS, "0");

function show(key: string, visit: Visit): void {
  visit(Number(key.slice(-ID_DIGITS)), key.slice(0, -ID_DIGITS - 1));
}

export async function openLevel(directory: string): Promise<Contender> {
  const pairsPath = join(directory, "pairs");
  const pairs = new ClassicLevel(pairsPath, { cacheSize: CACHE_BYTES });
  const records = new ClassicLevel(join(directory, "records"), { cacheSize: CACHE_BYTES });
  await Promise.all([pairs.open(), records.open()]);

  const walk = async (
    range: { gte?: string; lt?: string; limit?: number },
    visit: (key: string) => void,
  ): Promise<void> => {
    const iterator = pairs.keys(range);
    for (let keys = await iterator.nextv(READ_SIZE); keys.length > 0; keys = await iterator.nextv(READ_SIZE)) {
      for (const key of keys) visit(key);
    }
    await iterator.close();
  };
  const showFrom = async (gte: string, limit: number, visit: Visit): Promise<void> => {
    for (const key of await pairs.keys({ gte, limit }).all()) show(key, visit);
  };

  return {
    insert: (batch) =>
      pairs.batch(
        batch.map(([id, name]) => ({ type: "put", key: `${name}\0${padded(id)}`, value: "" })),
        { sync: true },
      ),
    checkpoint: () => {},
    seek: (name, visit) => showFrom(name, 1, visit),
    page: (name, visit) => showFrom(name, PAGE_SIZE, visit),
    scan: (visit) => walk({}, (key) => show(key, visit)),
    async idsContaining(part) {
      const ids: number[] = [];
      await walk({}, (key) => show(key, (id, name) => name.includes(part) && ids.push(id)));
      return ids;
    },
    async count(gte, lt) {
      let count = 0;
      await walk({ gte, lt }, () => count++);
      return count;
    },
    async jump(offset, visit) {
      let last = "";
      await walk({ limit: offset + 1 }, (key) => {
        last = key;
      });
      show(last, visit);
    },
    async compact() {
      await pairs.compactRange("", "\uffff");
      return readdirSync(pairsPath).reduce((bytes, name) => bytes + statSync(join(pairsPath, name)).size, 0);
    },
    insertRecords: (batch) =>
      records.batch(
        batch.map(([id, value]) => ({ type: "put", key: padded(id), value })),
        { sync: true },
      ),
    fetchRecord: (id) => records.getSync(padded(id)) as string,
    async close() {
      await Promise.all([pairs.close(), records.close()]);
    },
  };
}
