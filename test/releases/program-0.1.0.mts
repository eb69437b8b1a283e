// A program as one would write it for 0.1.0, with every export. It must compile and run unchanged: never edit it to pass.

import assert from "node:assert/strict";
import {
  type Batch,
  type BatchCall,
  type CacheStats,
  type CallOptions,
  type Compaction,
  type Cursor,
  type CursorPosition,
  type ErrorDetails,
  type FileShape,
  type FoundValue,
  type Index,
  type IndexColumns,
  type IndexEntry,
  type IndexInfo,
  type IndexSettings,
  type IndexSource,
  type InitializeResult,
  type KeyEntry,
  type KeyFile,
  type KeyFileInfo,
  type KeyFileSettings,
  type ListedFile,
  type LongCallOptions,
  type Match,
  type MethodName,
  type Methods,
  type Notifications,
  type OpenOptions,
  open,
  type Params,
  type Problem,
  type Progress,
  type QueryPlan,
  type RecordEntry,
  type RecordFile,
  type RecordFileInfo,
  type RecordFileSettings,
  type Result,
  type Scope,
  SectordError,
  type SectordErrorName,
  type ServerInfo,
  type Snapshot,
  type Store,
  type StoreStats,
  type Transaction,
  type TreeLevel,
  type TreeShape,
  type ValueOf,
  type ValueType,
  type Verification,
  type WalkOptions,
  type Watch,
  type Where,
} from "sectord";

interface Note {
  title: string;
  size: number;
}

const openOptions: OpenOptions = { cacheMb: 8, durability: "relaxed" };
const callOptions: CallOptions = { signal: new AbortController().signal };
const store: Store = await open("store", openOptions);

// Key files
const keySettings: KeyFileSettings = { recsPerKey: "many", keyLength: 40 };
const words: KeyFile = await store.createKeyFile("words", keySettings);
await words.includeMany([["pear", 1]], callOptions);
const keyEntries: KeyEntry[] = await words.scan();
const keyInfo: KeyFileInfo = await words.info();
assert.deepEqual([keyEntries[0].key, keyInfo.activeKeys], ["pear", 1]);

// Records
const recordSettings: RecordFileSettings = { encoding: "json" };
const notes: RecordFile<Note> = await store.createRecordFile<Note>("notes", recordSettings);
await notes.append([
  { title: "pear", size: 2 },
  { title: "fig", size: 1 },
]);
const match: Match = { startsWith: "P", ignoreCase: true };
const where: Where = { $or: [{ title: match }], $not: { size: { eq: 1 } } };
const fromParams: Omit<Params<"vfile/query">, "file"> = { where, orderBy: "size" };
const fromParameters: Parameters<RecordFile<Note>["query"]>[0] = { where };
const page: Awaited<ReturnType<typeof notes.query>> = await notes.query({ where });
const entries: RecordEntry<Note>[] = [
  ...(await notes.query(fromParams)),
  ...(await notes.query(fromParameters)),
  ...page,
];
assert.deepEqual(
  entries.map(({ record }) => record.title.toUpperCase()),
  ["PEAR", "PEAR", "PEAR"],
);
assert.equal((await notes.query(JSON.parse('{ "limit": 1 }')))[0].record.title.length, 4);
const madeUpPage: typeof page = [{ rid: 1, record: { title: "pear", size: 2 } }];
assert.deepEqual(page, madeUpPage);

async function recordsOf<Value>(file: RecordFile<Value>, options: typeof fromParams): Promise<Value[]> {
  return (await file.query(options)).map(({ record }) => record);
}
assert.equal((await recordsOf(notes, {})).length, 2);
const anyFile: RecordFile = notes;
const recordInfo: RecordFileInfo = await anyFile.info();
const plan: QueryPlan = await notes.explain(fromParams);
assert.deepEqual([recordInfo.recordCount, plan.scan], [2, "records"]);
await notes.insert(9, { title: { $bytes: "AAE=" } as never, size: 0 });
assert.deepEqual((await notes.fetch(9))?.title, { $bytes: "AAE=" });
await notes.delete(9);

// Indexes and cursors
const source: IndexSource = { file: "notes", field: "title" };
const indexSettings: IndexSettings = { valueType: "string", source };
const byTitle: Index = await store.createIndex("by-title", indexSettings);
const inferred = await store.createIndex("by-title", { ...indexSettings, ifMissing: true });
const lowest: number | bigint | string | Uint8Array = (await inferred.scan())[0].value;
const indexInfo: IndexInfo = await byTitle.info();
const valueType: ValueType = indexInfo.valueType;
assert.deepEqual([lowest, valueType], ["fig", "string"]);

const stamps: Index<ValueOf<"int64">> = await store.createIndex("stamps", { valueType: "int64" });
await stamps.insert(1, 2n ** 60n);
const found: FoundValue<number | bigint> = await stamps.findLr(1);
assert.equal(found.value, 2n ** 60n);

const cursor: Cursor<string> = await (await store.openIndex<string>("by-title")).openCursor();
const position: CursorPosition<string> = await cursor.first();
const columns: IndexColumns<string> = await cursor.fetchColumns(1);
const walk: WalkOptions = { pageSize: 1 };
const pairs: IndexEntry<string>[] = [];
for await (const pair of cursor.entries(walk)) pairs.push(pair);
await cursor.close();
assert.deepEqual([position.value, columns.values, pairs], ["fig", ["fig"], [{ lr: 1, value: "pear" }]]);

// Batches, transactions, snapshots and watches
const countIn = (scope: Scope): Promise<number> => notes.in(scope).count();
const snapshot: Snapshot = await store.snapshot();
let announce: (files: Notifications["store/didChange"]["files"]) => void;
const changed = new Promise<string[]>((resolve) => {
  announce = resolve;
});
const watch: Watch = await store.watch(["words"], (files) => announce(files));
const [wasNew] = await store.batch((batch: Batch) => [batch.expect(words.insert("fig"), true)]);
assert.deepEqual([wasNew, await changed], [true, ["words"]]);
await watch.close();
await store.transaction(async (transaction: Transaction) => notes.in(transaction).deleteWhere(where));
assert.deepEqual([await countIn(snapshot), await countIn(store)], [2, 1]);
await snapshot.close();

// The protocol as it is
const method = "key/exist" satisfies MethodName;
const params: Methods[typeof method]["params"] = { file: "words", key: "fig" };
const calls: BatchCall[] = [{ method, params, expect: true }];
const exists: Result<typeof method> = await store.call(method, params);
assert.deepEqual(await store.call("store/batch", { calls }), [exists]);
const serverInfo: ServerInfo = { name: "sectord", version: "0.1.0" };
const initialized: InitializeResult = { serverInfo, capabilities: {}, directory: store.directory };
assert.match(initialized.directory, /store$/);

// Upkeep
const reports: Progress[] = [];
const longOptions: LongCallOptions = { onProgress: (progress) => reports.push(progress) };
const verification: Verification = await store.verify(longOptions);
const problems: Problem[] = verification.problems;
const compaction: Compaction = await store.compact();
const stats: StoreStats = await store.stats();
const cache: CacheStats = stats.cache;
const listed: ListedFile[] = await store.list();
const shape: FileShape = await store.inspect("words");
const tree: TreeShape = shape.trees[0];
const level: TreeLevel = tree.levels[0];
assert.deepEqual([problems, reports[0].kind, listed.length, shape.kind], [[], "begin", 4, "key"]);
assert.ok(compaction.bytesAfter > 0 && cache.capacityBytes > 0 && level.sectors > 0);

// Errors
const failure: unknown = await store.openIndex("missing").catch((error: unknown) => error);
assert.ok(failure instanceof SectordError);
const name: SectordErrorName = failure.name;
const details: ErrorDetails = failure.data;
assert.deepEqual([name, details.file, failure.code], ["FileNotFound", "missing", 1001]);

await store.close();
console.log("passed");
