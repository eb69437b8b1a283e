// A store with every kind of file and a past, for the tests to damage.

import { openHosted, readStore } from "../support/hosted-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { SimulatedDisk } from "../support/simulated-disk.ts";
import { packed, randomVector } from "../vector/support.ts";

export const STORE = "/store";
export const pathOf = (name) => `${STORE}/${name}`;

/** Enough for the vector index to have a branch. */
const DIMENSIONS = 700;

export const CREATIONS = {
  keys: ["key/create", { recsPerKey: "many" }],
  records: ["vfile/create", { encoding: "json" }],
  bound: ["index/create", { source: { file: "records", fields: ["tag", "name"] } }],
  search: ["text/create", { source: { file: "records", fields: ["note", "tag"] } }],
  near: ["vector/create", { source: { file: "records", field: "embedding" }, dimensions: DIMENSIONS }],
  "records-trigrams-text": ["vfile/define", { file: "records", trigrams: ["text"] }],
  words: ["index/create", { valueType: "string" }],
  /** Has nothing in the log. */
  idle: ["vfile/create", { encoding: "text" }],
  empty: ["index/create", { valueType: "int8" }],
};
export const DATA_FILES = Object.keys(CREATIONS);
export const BOUND_FILES = DATA_FILES.filter((file) => CREATIONS[file][1].source ?? CREATIONS[file][1].trigrams);

export function open(disk, options) {
  return openHosted({ directory: STORE, fileSystem: disk, cacheBytes: 0, logBytes: 256 * 1024, ...options });
}

export function create(client, file) {
  const [method, params] = CREATIONS[file];
  return client.call(method, { file, ...params });
}

async function change(client, random, count) {
  const word = () => `${random.below(1e6)}`.padEnd(600, "-");
  const records = random.list(count, (position) => ({
    name: word(),
    text: `${position} text\n`.repeat(position === 1 ? 1300 : 1),
    tag: position === 1 ? `${"long".repeat(260)}${count}` : [[], [true, 7], position][position % 3],
    note: `w${position % 3}`,
    range: { start: { line: position } },
    ...(position % 3 < 2 && { embedding: packed(randomVector(random, DIMENSIONS)) }),
  }));
  await client.call("key/includeMany", { file: "keys", entries: random.list(count, (rid) => [word(), rid]) });
  await client.call("vfile/append", { file: "records", records });
  await client.call("vfile/delete", { file: "records", rid: random.between(1, 20) });
  await client.call("index/insertMany", { file: "words", entries: random.list(count, (lr) => [lr + 1, word()]) });
}

/** `closed` and `killed` are disks that hold `contents`. `older` are the same store at earlier moments. */
export async function makeSpecimen(seed = 1) {
  const random = new SeededRandom(seed);
  const disk = new SimulatedDisk();
  const client = await open(disk);
  const older = [];
  for (const file of DATA_FILES) await create(client, file);
  for (const count of [20, 2, 2]) {
    older.push(disk.afterKill());
    await change(client, random, count);
    await client.call("vfile/append", { file: "idle", records: ["i".repeat(3000), `${count}`] });
    await client.call("store/checkpoint");
  }
  for (const count of [2, 1]) {
    older.push(disk.afterKill());
    await change(client, random, count);
  }
  const contents = await readStore(client);
  const { logBytes } = await client.call("store/stats");
  const killed = disk.afterKill();
  await client.closeStore();
  return { contents, logBytes, older, killed, closed: disk };
}

/** A copy of the disk on which one file has other contents, or with undefined is gone. */
export function withFile(disk, name, contents) {
  const copy = disk.afterKill();
  copy.replace(pathOf(name), contents);
  return copy;
}

export function filesOn(disk) {
  return Object.fromEntries(disk.list(STORE).map((name) => [name, disk.contentsOf(pathOf(name)).toString("latin1")]));
}
