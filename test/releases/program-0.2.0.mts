// A program as one would write it for 0.2.0, with every export. It must compile and run unchanged: never edit it to pass.

import assert from "node:assert/strict";
import {
  type AnyValue,
  type Batch,
  type BatchCall,
  type CacheStats,
  type CallOptions,
  type Compaction,
  type Compound,
  type Cursor,
  type CursorPosition,
  type ErrorDetails,
  type FileShape,
  type FoundValue,
  type FuzzyCacheStats,
  type Group,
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
  type KeyHit,
  type ListedFile,
  type LongCallOptions,
  type Match,
  type MethodName,
  type Methods,
  type Notifications,
  type OpenOptions,
  type OrderItem,
  open,
  type Params,
  type Problem,
  type Progress,
  type QueryOptions,
  type QueryPlan,
  type RecordEntry,
  type RecordFile,
  type RecordFileInfo,
  type RecordFileSettings,
  type RecordHit,
  type Result,
  type Scalar,
  type Scope,
  SectordError,
  type SectordErrorName,
  type Selected,
  type Selection,
  type ServerInfo,
  type Snapshot,
  type Snippet,
  type Store,
  type StoreStats,
  type TextHit,
  type TextIndex,
  type TextIndexSettings,
  type TextInfo,
  type TextSource,
  type Transaction,
  type TreeLevel,
  type TreeShape,
  type ValueHit,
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
const match: Match = { in: ["PEAR"], ignoreCase: true, ignoreAccents: true };
const where: Where = { $and: [{ title: match }], $not: { size: { eq: 1 } } };
const member: Match | Where | Where[] | undefined = where.title;
const operands: readonly AnyValue[] | undefined = match.in;
assert.deepEqual([member, operands?.length], [undefined, 1]);

const order: OrderItem = { field: "size", descending: true };
const fromParams: Omit<Params<"vfile/query">, "file"> = { where, orderBy: [order, "title"] };
const page: RecordEntry<Note>[] = await notes.query({ orderBy: [order], limit: 1 });
const [{ record: part }] = await notes.query({ orderBy: [order], after: page[0], select: ["title"] });
const selected: Selected<Note, ["title"]> = part;
assert.equal(selected.title.toUpperCase(), "FIG");
const someFields: string[] = ["size"];
// @ts-expect-error A field that may not be selected may be missing.
assert.equal((await notes.query({ select: someFields }))[0].record.title satisfies string, undefined);
// @ts-expect-error A misspelled condition is no match.
await assert.rejects(notes.count({ where: { title: { startWith: "p" } } }));

function pageOf<Value, Fields extends Selection>(
  file: RecordFile<Value>,
  options: QueryOptions<Fields>,
): Promise<RecordEntry<Selected<Value, Fields>>[]> {
  return file.query(options);
}
assert.deepEqual(await pageOf(notes, { where, select: ["size"] }), [{ rid: 1, record: { size: 2 } }]);
const titles: string[] = [];
for await (const { record } of notes.entries({ select: ["title"], pageSize: 1 })) titles.push(record.title);
for await (const { record } of notes) titles.push(record.title);
assert.deepEqual(titles, ["pear", "fig", "pear", "fig"]);

const groups: Group[] = await notes.group("title", { where });
for await (const group of notes.groups("size", { reverse: true })) groups.push(group);
const returned: Awaited<ReturnType<typeof notes.group>> = groups;
const raw: Result<"vfile/group"> = await store.call("vfile/group", { file: "notes", by: "size", limit: 1 });
const values: Scalar[] = [...returned, ...raw].map(({ value }) => value);
assert.deepEqual(values, ["pear", 2, 1, 1]);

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
const byTitle: Index<ValueOf<ValueType>> = await store.createIndex("by-title", indexSettings);
const inferred = await store.createIndex("by-title", { ...indexSettings, ifMissing: true });
const lowest = (await inferred.scan())[0].value;
await assert.rejects(inferred.rank(true));
const byBoth: Index<Compound> = await store.createIndex("by-both", {
  source: { file: "notes", fields: ["size", "title"] },
});
assert.deepEqual((await byBoth.scan())[0].value, [1, "fig"]);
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

// Search
const textSource: TextSource = { file: "notes", fields: ["title"] };
const textSettings: TextIndexSettings = { source: textSource, tokenizer: "code" };
const text: TextIndex<Note> = await store.createTextIndex<Note>("text", textSettings);
const textInfo: TextInfo = { file: "text", source: textSource, weights: [1], tokenizer: "code", recordCount: 2 };
assert.deepEqual(await text.info(), textInfo);
const textHits: TextHit<Note>[] = await text.search("pe", { prefix: true, snippet: true });
const snippet: Snippet | undefined = textHits[0].snippet;
const recordHits: RecordHit<Note>[] = await notes.fuzzy("title", "pr");
const valueHits: ValueHit[] = await byTitle.fuzzy("pr");
const keyHits: KeyHit[] = await words.fuzzy("pr");
assert.deepEqual(
  [snippet?.text, recordHits[0].record.size, valueHits[0].value, keyHits[0].key],
  ["pear", 2, "pear", "pear"],
);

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
const serverInfo: ServerInfo = { name: "sectord", version: "0.2.0" };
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
const fuzzyCache: FuzzyCacheStats = stats.fuzzyCache;
const listed: ListedFile[] = await store.list();
const shape: FileShape = await store.inspect("words");
const tree: TreeShape = shape.trees[0];
const level: TreeLevel = tree.levels[0];
assert.deepEqual([problems, reports[0].kind, listed.length], [[], "begin", 6]);
const letters = { key: "k", vfile: "v", index: "i", text: "t" };
assert.equal(
  [...(await store.list()), await store.inspect("text")].map(({ kind }) => letters[kind]).join(""),
  "iivitkt",
);
assert.ok(compaction.bytesAfter > 0 && cache.capacityBytes > fuzzyCache.usedBytes && level.sectors > 0);

// Types that are derived from the client's own
const derivedList: Awaited<ReturnType<Store["list"]>> = listed;
const derivedShape: Awaited<ReturnType<Store["inspect"]>> = shape;
assert.equal(letters[derivedList[0].kind] + letters[derivedShape.kind], "ik");

export async function countBy<Value>(file: RecordFile<Value>, field: keyof Value & string): Promise<Group[]> {
  const all: Group[] = await file.group(field);
  for await (const group of file.groups(field)) all.push(group);
  return all;
}

export function narrowed(options: QueryOptions, extra: Where): Where {
  options.where?.$and?.push(extra);
  return { $and: [options.where ?? {}, extra] };
}

// Errors
const failure: unknown = await store.openIndex("missing").catch((error: unknown) => error);
assert.ok(failure instanceof SectordError);
const name: SectordErrorName = failure.name;
const details: ErrorDetails = failure.data;
assert.deepEqual([name, details.file, failure.code], ["FileNotFound", "missing", 1001]);

await store.close();
console.log("passed");
