// A program as one would write it for 0.3.0, with every export. It must compile and run unchanged: never edit it to pass.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import {
  type AnyValue,
  type Batch,
  type BatchCall,
  type BinaryOptions,
  type CacheStats,
  type CallOptions,
  type Checked,
  type Compaction,
  type Compound,
  type Cursor,
  type CursorPosition,
  type Declaration,
  type DefinedFile,
  type Definition,
  type EntriesOptions,
  type ErrorDetails,
  type Field,
  type FieldMatch,
  type FileKind,
  type FileName,
  type FileShape,
  type Filter,
  type FilterOf,
  type FoundValue,
  type FuzzyCacheStats,
  type Group,
  type Include,
  type IncludedEntry,
  type Index,
  type IndexColumns,
  type IndexDeclaration,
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
  type OrderOf,
  open,
  type PackedVector,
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
  type Repeat,
  type Result,
  type Scalar,
  type Scope,
  SectordError,
  type SectordErrorName,
  type Selected,
  type Selection,
  type ServerInfo,
  type Similar,
  type Snapshot,
  type Snippet,
  type Store,
  type StoreStats,
  type Subquery,
  type SubqueryOf,
  type TextDeclaration,
  type TextHit,
  type TextIndex,
  type TextIndexSettings,
  type TextInfo,
  type TextSource,
  type Total,
  type Transaction,
  type TreeLevel,
  type TreeShape,
  type ValueHit,
  type ValueOf,
  type ValueType,
  type Vector,
  type VectorDeclaration,
  type VectorHit,
  type VectorIndex,
  type VectorIndexSettings,
  type VectorInfo,
  type VectorSource,
  type Verification,
  type WalkOptions,
  type Watch,
  type Where,
} from "sectord";

interface Note {
  path: string;
  topic: "fruit" | "tools";
  body: string;
  size: number;
  reads?: number;
  icon?: Uint8Array;
  embedding?: Float32Array;
}

interface Link {
  from: string;
  to: string;
}

const pathsOf = (found: { record: { path: string } }[]): string[] => found.map(({ record }) => record.path);
const assertNear = (actual: number, expected: number): void =>
  assert.ok(Math.abs(actual - expected) < 1e-6, `${actual} is not ${expected}`);

const openOptions: OpenOptions = { cacheMb: 8, durability: "relaxed", lockTimeoutMs: 5000 };
const store: Store = await open("store", openOptions);

// Defining a file
const byBoth = { fields: ["topic", "size"] } as const satisfies IndexDeclaration;
const text = { fields: ["body"], language: "english" } as const satisfies TextDeclaration;
const vector = { field: "embedding", dimensions: 2 } as const satisfies VectorDeclaration;
const declaration: Declaration<Note> = { key: "path", indexes: ["size", byBoth], text, vector };
const notes: DefinedFile<Note> = await store.define<Note>("notes", declaration);
const links = await store.define<Link>("links", { key: ["from", "to"] });
assert.deepEqual([notes.file, notes.previousVersion, notes.indexes.length], ["notes", null, 5]);
const again = await store.define<Note>("notes", declaration);
assert.deepEqual([again.previousVersion, again.indexes], [1, notes.indexes]);

// Writing and reading by key
const added: number[] = await notes.put([
  { path: "pear", topic: "fruit", body: "Pears ripen indoors.", size: 1, embedding: Float32Array.of(1, 0) },
  { path: "fig", topic: "fruit", body: "Figs dry well.", size: 2, embedding: Float32Array.of(3, 4) },
  { path: "saw", topic: "tools", body: "Keep the saw dry.", size: 9, embedding: Float32Array.of(0, 1) },
]);
await links.put([
  { from: "pear", to: "fig" },
  { from: "fig", to: "saw" },
  { from: "saw", to: "fig" },
]);
assert.deepEqual(added, [1, 2, 3]);
assert.deepEqual(await notes.put([{ path: "fig", size: 4, icon: Uint8Array.of(0, 255) }], { merge: true }), [2]);
const fig: Note | null = await notes.get("fig");
assert.deepEqual(
  [fig?.body, fig?.size, fig?.icon, fig?.embedding],
  ["Figs dry well.", 4, Uint8Array.of(0, 255), Float32Array.of(3, 4)],
);
assert.deepEqual(
  [await links.get(["fig", "saw"]), await links.get(["fig", "pear"])],
  [{ from: "fig", to: "saw" }, null],
);
await assert.rejects(links.append([{ from: "fig", to: "saw" }]), { name: "ExpectationFailed" });

const fruit: FilterOf<Note> = { topic: "fruit" };
assert.equal(await notes.updateWhere(fruit, { add: { reads: 2 } }), 2);
assert.equal(await notes.updateWhere({ $rid: 1 }, { set: { size: 2 }, unset: ["reads"] }), 1);
assert.deepEqual(await notes.query({ where: fruit, select: ["size", "reads"] }), [
  { rid: 1, record: { size: 2 } },
  { rid: 2, record: { size: 4, reads: 2 } },
]);
// @ts-expect-error A defined file's field names are checked.
assert.equal(await notes.count({ where: { pth: "fig" } }), 0);
// @ts-expect-error A field that was not selected is not in the type.
assert.equal((await notes.query({ select: ["path"] }))[0].record.size, undefined);

// Binary values keep their form on the wire, unless a file is opened for them.
const plain: RecordFile<{ icon: unknown }> = await store.openRecordFile("notes");
const binary: BinaryOptions = { binary: true };
assert.deepEqual((await plain.fetch(2))?.icon, { $bytes: "AP8=" });
assert.deepEqual((await (await store.openRecordFile<Note>("notes", binary)).fetch(2))?.icon, Uint8Array.of(0, 255));

// Subqueries and walks
const linksName: FileName<Link> = links.file;
const fromPear: SubqueryOf<Link> = { file: linksName, field: "to", where: { from: "pear" } };
const reachedBy = async (subquery: Subquery): Promise<string[]> =>
  pathsOf(await notes.query({ where: { path: { in: subquery } } }));
const oneRound: Repeat = { on: "from", depth: 1 };
assert.deepEqual(await reachedBy(fromPear), ["fig"]);
assert.deepEqual(await reachedBy({ ...fromPear, repeat: oneRound }), ["fig"]);
assert.deepEqual(await reachedBy({ ...fromPear, repeat: { on: "from" } }), ["fig", "saw"]);
const isLinked: FieldMatch = { in: { file: "links", field: "to" } };
const orphans: Filter = { $not: { path: isLinked } };
assert.deepEqual(await plain.query({ where: orphans, select: ["path"] }), [{ rid: 1, record: { path: "pear" } }]);
const checked: FilterOf<Note> & Checked = { path: { glob: "{fig,saw}" } };
assert.equal(await plain.count({ where: { $not: checked } }), 1);

// Related records
const sizeField: Field<Note> = "size";
const largestFirst: OrderOf<Note> = [{ field: sizeField, descending: true }, "$rid"];
const sources: [string, string[]][] = [];
for await (const { record, included } of notes.entries({
  orderBy: largestFirst,
  include: { incoming: { file: links.file, field: "to", from: "path", orderBy: "from" } },
  pageSize: 2,
})) {
  sources.push([record.path, included.incoming.map((link) => link.record.from)]);
}
assert.deepEqual(sources, [
  ["saw", ["fig"]],
  ["fig", ["pear", "saw"]],
  ["pear", []],
]);
const outgoing: Include = { file: "links", field: "from", from: "path", select: ["to"] };
const [first]: Result<"vfile/query"> = await store.call("vfile/query", { file: "notes", include: { outgoing } });
const related: IncludedEntry[] | undefined = first.included?.outgoing;
assert.deepEqual(related, [{ rid: 1, record: { to: "fig" } }]);

// Totals
const sum = { sum: "size" } as const satisfies Total;
const byTopic = await notes.group("topic", { totals: { sum, reads: { max: "reads" } }, orderBy: "sum", reverse: true });
const topic: Note["topic"] = byTopic[0].value;
const total: number | null = byTopic[0].totals.sum;
assert.deepEqual([topic, total, byTopic[0].totals.reads], ["tools", 9, null]);
assert.deepEqual(byTopic[1], { value: "fruit", count: 2, totals: { sum: 6, reads: 2 } });
assert.deepEqual(await notes.group(undefined, { totals: { mean: { avg: "size" } } }), [
  { value: null, count: 3, totals: { mean: 5 } },
]);
const combinations: Group<Compound>[] = await notes.group(["topic", "reads"], { where: fruit });
assert.deepEqual(combinations, [
  { value: ["fruit", null], count: 1 },
  { value: ["fruit", 2], count: 1 },
]);

// Vector, text and hybrid search
const east: Vector = Float32Array.of(2, 0);
const nearest: VectorHit<Note>[] = await notes.nearest(east);
assert.deepEqual(pathsOf(nearest), ["pear", "fig", "saw"]);
assertNear(nearest[1].score, 3 / 5);
assert.deepEqual(pathsOf(await notes.nearest([0, 1], { where: fruit, select: ["path"], limit: 1 })), ["fig"]);
const [stemmed]: TextHit<Note>[] = await notes.search("ripening", { snippet: true });
const snippet: Snippet | undefined = stemmed.snippet;
assert.deepEqual(snippet, { field: "body", text: "Pears ripen indoors.", ranges: [[6, 11]] });
// The saw is first by its words and third by its vector.
const hybrid = await notes.search("saw", { similar: east });
assert.deepEqual(pathsOf(hybrid), ["saw", "pear", "fig"]);
assertNear(hybrid[0].score, 1 / 61 + 1 / 63);

const vectorSource: VectorSource = { file: "notes", field: "embedding" };
const vectorSettings: VectorIndexSettings = { source: vectorSource, dimensions: 2, metric: "l2", binary: true };
const distances: VectorIndex<Note> = await store.createVectorIndex<Note>("distances", vectorSettings);
const info: VectorInfo = { file: "distances", source: vectorSource, dimensions: 2, metric: "l2", recordCount: 3 };
assert.deepEqual(await distances.info(), info);
const origin: PackedVector = { $float32: Buffer.alloc(8).toString("base64") };
const farthest = (await distances.search(origin))[2];
assert.deepEqual([farthest.record.embedding, farthest.score], [Float32Array.of(3, 4), -5]);
const similar: Similar = { file: "distances", vector: [3, 4] };
assert.deepEqual(pathsOf(await notes.search("saw", { similar })), ["saw", "fig", "pear"]);
const listed: ListedFile<FileKind>[] = await store.list<FileKind>();
assert.equal(listed.filter(({ kind }) => kind === "vector").length, 2);

// Batches, transactions, snapshots and watches
const plum: Note = { path: "plum", topic: "fruit", body: "Plums", size: 3 };
const addPlum = () => store.batch((batch: Batch) => [batch.expect(notes.get("plum"), null), notes.put([plum])]);
const changes: Notifications["store/didChange"]["files"][] = [];
let announce: () => void;
const changed = new Promise<void>((resolve) => {
  announce = resolve;
});
const watch: Watch = await store.watch(["notes"], (files) => {
  changes.push(files);
  announce();
});
assert.deepEqual(await addPlum(), [null, [4]]);
await changed;
await watch.close();
assert.deepEqual(changes, [["notes"]]);
await assert.rejects(addPlum(), { name: "ExpectationFailed" });

const countsIn = (scope: Scope): Promise<number[]> => Promise.all([notes.in(scope).count(), links.in(scope).count()]);
const snapshot: Snapshot = await store.snapshot();
const cleared: number = await store.transaction(async (transaction: Transaction) => {
  await notes.in(transaction).deleteWhere({ path: "plum" });
  assert.deepEqual(await notes.in(transaction).search("plums"), []);
  return links.in(transaction).clear();
});
assert.deepEqual([cleared, await countsIn(snapshot), await countsIn(store)], [3, [4, 3], [3, 0]]);
assert.deepEqual(pathsOf(await notes.in(snapshot).search("plums")), ["plum"]);
await snapshot.close();
assert.deepEqual(await links.put([{ from: "pear", to: "fig" }]), [4]);

// One connection defines a higher version, and writes through both objects.
interface Item {
  id: string;
  name: string;
  embedding?: Float32Array;
}
const shape: Declaration<Item> = { key: "id", vector };
const older = await store.define<Item>("items", shape);
await older.put([{ id: "a", name: "awl" }]);
const newer = await store.define<Item>("items", { ...shape, indexes: ["name"], version: 2 });
assert.deepEqual([older.previousVersion, newer.previousVersion], [null, 1]);
assert.deepEqual(
  [await older.put([{ id: "b", name: "bit" }]), await newer.put([{ id: "c", name: "cog" }])],
  [[2], [3]],
);
assert.equal(await older.updateWhere({ id: "c" }, { set: { name: "cam" } }), 1);
assert.deepEqual([(await newer.get("b"))?.name, await newer.count({ where: { name: "cam" } })], ["bit", 1]);
await assert.rejects(store.define<Item>("items", shape), { name: "ExpectationFailed" });

// A definition that is rolled back leaves the earlier key and version in force.
const abandoned = new Error("Abandoned");
const migration = store.transaction(async (transaction) => {
  const migrated = await transaction.define<Item>("items", { key: "name", version: 3 });
  assert.deepEqual([migrated.previousVersion, await migrated.put([{ id: "z", name: "awl" }])], [2, [1]]);
  await transaction.define("drafts", { key: "id" });
  throw abandoned;
});
await assert.rejects(migration, (error) => error === abandoned);
assert.deepEqual(
  [await newer.put([{ id: "a", name: "axe" }]), await older.put([{ id: "b", name: "bar" }])],
  [[1], [2]],
);
const recordInfo: RecordFileInfo = await newer.info();
assert.deepEqual([recordInfo.key, recordInfo.version, await newer.get("z")], [["id"], 2, null]);
const drafts = await store.define("drafts", { key: "id" });
assert.deepEqual([drafts.previousVersion, await drafts.put([{ id: 1 }])], [null, [1]]);

// A snapshot keeps the key that the file had then.
const beforeMigration = await store.snapshot();
const byName: Declaration<Item> = { key: "name", vector, version: 3 };
const newest = await store.transaction(async (transaction) => {
  const migrated = await transaction.define<Item>("items", byName);
  if (migrated.previousVersion === 2) await migrated.updateWhere({ id: "a" }, { set: { name: "adze" } });
  return migrated.in(store);
});
for (const items of [older, newer, newest]) {
  assert.deepEqual(await items.in(beforeMigration).get("a"), { id: "a", name: "axe" });
}
assert.deepEqual([await newest.get("adze"), await newest.get("a")], [{ id: "a", name: "adze" }, null]);
await beforeMigration.close();

// Writes go on without the vector index, and the next `define` builds it again.
const definition: Definition = await store.call("vfile/define", { file: "items", key: "name", vector, version: 3 });
assert.ok(definition.vectorIndex);
await store.deleteFile(definition.vectorIndex);
assert.deepEqual(await newest.put([{ name: "bar", embedding: Float32Array.of(1, 0) }], { merge: true }), [2]);
assert.equal(await newest.deleteWhere({ name: "cam" }), 1);
await assert.rejects(newest.nearest(east), { name: "FileNotFound" });
const rebuilt = await store.define<Item>("items", byName);
assert.deepEqual(
  (await rebuilt.nearest(east)).map(({ record }) => record.id),
  ["b"],
);

// A plain file may take the name of a defined file that was deleted.
await store.deleteFile("items", { withIndexes: true });
assert.ok((await store.list()).every(({ file }) => file !== "items" && !rebuilt.indexes.includes(file)));
const recordSettings: RecordFileSettings = { encoding: "json" };
const recreated = await store.createRecordFile<Item>("items", recordSettings);
const twin: Item = { id: "a", name: "awl" };
assert.deepEqual([await recreated.append([twin, twin]), await rebuilt.append([twin])], [[1, 2], [3]]);
assert.equal((await recreated.info()).version, undefined);
assert.equal((await store.define("items")).previousVersion, 0);

// Temporary stores
const [temporary, other] = await Promise.all([open(":memory:"), open(":memory:")]);
const scratch = await temporary.define("scratch", { key: "id" });
await scratch.put([{ id: 1, isDone: true }]);
assert.deepEqual([await scratch.get(1), await other.list()], [{ id: 1, isDone: true }, []]);
assert.ok(existsSync(temporary.directory));
await Promise.all([temporary.close(), other.close()]);
assert.deepEqual([existsSync(temporary.directory), existsSync(":memory:")], [false, false]);

// The exports of earlier releases: queries
const match: Match<AnyValue> = { ge: 4 };
const where: Where = { size: match };
const order: OrderItem = { field: "size", descending: true };
const select = ["path"] as const satisfies Selection;
const options: QueryOptions<typeof select> = { where, orderBy: [order], select };
const loose: RecordFile<Note> = await store.openRecordFile<Note>("notes", binary);
const page: RecordEntry<Selected<Note, typeof select>>[] = await loose.query(options);
const paging: EntriesOptions = { where: { topic: "tools" }, pageSize: 1 };
const rids: number[] = [];
for await (const { rid } of loose.entries(paging)) rids.push(rid);
const plan: QueryPlan = await notes.explain({ where: { path: "fig" } });
assert.deepEqual([pathsOf(page), rids, plan.indexes], [["saw", "fig"], [3], [notes.indexes[0]]]);

// Key files, indexes and cursors
const keySettings: KeyFileSettings = { recsPerKey: "one" };
const callOptions: CallOptions = { signal: new AbortController().signal };
const words: KeyFile = await store.createKeyFile("words", keySettings);
await words.insert("pear", callOptions);
const [keyEntries, keyInfo]: [KeyEntry[], KeyFileInfo] = [await words.scan(), await words.info()];
assert.deepEqual([keyEntries[0].key, keyInfo.activeKeys], ["pear", 1]);

const valueType = "string" satisfies ValueType;
const source: IndexSource = { file: "notes", field: "path" };
const indexSettings = { valueType, source } as const satisfies IndexSettings;
const byPath: Index<ValueOf<typeof valueType>> = await store.createIndex("by-path", indexSettings);
const [indexInfo, found]: [IndexInfo, FoundValue<Scalar>] = [await byPath.info(), await byPath.findLr(3)];
const cursor: Cursor<string> = await byPath.openCursor();
const position: CursorPosition<string> = await cursor.first();
const columns: IndexColumns<string> = await cursor.fetchColumns(2);
const walk: WalkOptions = { pageSize: 1 };
const rest: IndexEntry<string>[] = [];
for await (const pair of cursor.entries(walk)) rest.push(pair);
await cursor.close();
assert.deepEqual(
  [indexInfo.entryCount, found.value, position.value, columns.lrs, rest],
  [3, "saw", "fig", [2, 1], [{ lr: 3, value: "saw" }]],
);

// Text indexes and fuzzy search
const textSource: TextSource = { file: "notes", fields: ["topic"] };
const textSettings: TextIndexSettings = { source: textSource };
const topics: TextIndex<Note> = await store.createTextIndex<Note>("topics", textSettings);
const textInfo: TextInfo = await topics.info();
const recordHits: RecordHit<Note>[] = await notes.fuzzy("path", "pr");
const [valueHits, keyHits]: [ValueHit[], KeyHit[]] = [await byPath.fuzzy("pr"), await words.fuzzy("pr")];
assert.deepEqual([textInfo.recordCount, recordHits[0].rid, valueHits[0].value, keyHits[0].key], [3, 1, "pear", "pear"]);

// The protocol as it is
const method = "vfile/get" satisfies MethodName;
const params: Params<typeof method> = { file: "links", key: ["pear", "fig"] };
const calls: BatchCall[] = [{ method, params }];
const results: Methods["store/batch"]["result"] = await store.call("store/batch", { calls });
assert.deepEqual(results, [{ from: "pear", to: "fig" }]);
const serverInfo: ServerInfo = { name: "sectord", version: "0.3.0" };
const initialized: InitializeResult = { serverInfo, capabilities: {}, directory: store.directory };
assert.match(initialized.directory, /store$/);

// Upkeep and errors
const reports: Progress[] = [];
const longOptions: LongCallOptions = { onProgress: (progress) => reports.push(progress) };
const verification: Verification = await store.verify(longOptions);
const problems: Problem[] = verification.problems;
const compaction: Compaction = await store.compact();
const stats: StoreStats = await store.stats();
const [cache, fuzzyCache]: [CacheStats, FuzzyCacheStats] = [stats.cache, stats.fuzzyCache];
const fileShape: FileShape = await store.inspect("words");
const tree: TreeShape = fileShape.trees[0];
const level: TreeLevel = tree.levels[0];
assert.deepEqual([problems, reports[0].kind, fileShape.kind, level.sectors], [[], "begin", "key", 1]);
assert.ok(compaction.bytesAfter > 0 && cache.capacityBytes > fuzzyCache.usedBytes);

const failure: unknown = await notes.put([{ ...plum, embedding: Float32Array.of(1) }]).catch((error: unknown) => error);
assert.ok(failure instanceof SectordError);
const [name, details]: [SectordErrorName, ErrorDetails] = [failure.name, failure.data];
assert.deepEqual([name, details.field, await notes.get("plum")], ["InvalidParams", "records[0].embedding", null]);

await store.close();
console.log("passed");
