import { expect, test } from "vitest";
import { collect, failureOf, sharedStore } from "./support.ts";

const store = await sharedStore();
const records = (entries) => entries.map(({ record }) => record);
const ids = (entries) => entries.map(({ record }) => record.id);

const NOTES = [
  { id: "a", topic: "fruit", words: 3, body: "pears are running low", vector: Float32Array.of(1, 0) },
  { id: "b", topic: "fruit", words: 5, body: "figs", vector: Float32Array.of(0, 1) },
  { id: "c", topic: "tools", words: 7, body: "a saw", vector: Float32Array.of(1, 1) },
];

async function notesNamed(name) {
  const notes = await store.define(name, {
    key: "id",
    indexes: ["topic"],
    text: { fields: ["body"], language: "english" },
    vector: { field: "vector", dimensions: 2 },
  });
  await notes.put(NOTES);
  return notes;
}

test("a defined file is written and read by key", async () => {
  const notes = await notesNamed("by-key");
  expect([notes.previousVersion, notes.indexes.length]).toEqual([null, 4]);
  expect(await notes.put([{ id: "b", words: 6 }], { merge: true })).toEqual([2]);
  expect(await notes.updateWhere({ topic: "fruit" }, { add: { words: 1 }, set: { icon: Uint8Array.of(7) } })).toBe(2);
  expect(await notes.get("b")).toEqual({ ...NOTES[1], words: 7, icon: Uint8Array.of(7) });
  expect(await notes.get("z")).toBeNull();
  expect(await notes.clear()).toBe(3);

  const pairs = await store.define("pairs", { key: ["left", "right"] });
  await pairs.put([{ left: 1, right: "x" }]);
  expect(await pairs.get([1, "x"])).toEqual({ left: 1, right: "x" });
});

test("replaceWhere saves some of its records, also in a batch", async () => {
  const notes = await notesNamed("replaced");
  const fruit = { topic: "fruit" };
  const plums = { id: "d", ...fruit, body: "plums", vector: Float32Array.of(-1, 0) };
  expect(await notes.replaceWhere(fruit, [plums, NOTES[1]])).toEqual({
    rids: [4, 2],
    added: 1,
    changed: 0,
    removed: 1,
  });
  const [merged, nearest] = await store.batch(() => [
    notes.replaceWhere(fruit, [{ id: "e", body: "plums" }], { key: "body", merge: true }),
    notes.nearest([-1, 0]),
  ]);
  expect(merged).toEqual({ rids: [4], added: 0, changed: 1, removed: 1 });
  expect(records(nearest)).toEqual([{ ...plums, id: "e" }, NOTES[2]]);
  expect((await failureOf(notes.replaceWhere({}, []))).data.field).toBe("where");
});

test("file opens it as it was defined, and deleteByKey takes what get takes", async () => {
  const defined = await notesNamed("opened");
  const notes = await store.file("opened");
  expect([notes.indexes, notes.previousVersion, notes.model]).toEqual([defined.indexes, 1, undefined]);
  expect(records(await notes.search("run"))).toEqual([NOTES[0]]);
  expect(await notes.put([{ id: "a" }], { ifAbsent: true })).toEqual([1]);
  expect(await store.batch(() => [notes.deleteByKey("b"), notes.deleteByKey("b")])).toEqual([true, false]);
  expect(await store.reindex("opened")).toEqual({ indexes: defined.indexes });
  expect(records(await notes.nearest([0, 1]))).toEqual([NOTES[2], NOTES[0]]);

  await store.define("named", { vector: { field: "vector", dimensions: 2, model: "small" } });
  expect((await store.file("named")).model).toBe("small");
});

test("it searches its own indexes, and says so when it has none", async () => {
  const notes = await notesNamed("searched");
  expect(records(await notes.search("run"))).toEqual([NOTES[0]]);
  expect(records(await notes.nearest(Float32Array.of(0, 2), { limit: 1 }))).toEqual([NOTES[1]]);
  expect(ids(await notes.nearest([0, 2], { where: { words: { ne: 5 } } }))).toEqual(["c", "a"]);
  for (const similar of [Float32Array.of(0, 1), [0, 1], { vector: Float32Array.of(0, 1) }]) {
    expect(ids(await notes.search("saw", { similar }))).toEqual(["c", "b", "a"]);
  }

  const bare = await store.define("bare");
  expect((await failureOf(bare.search("a"))).message).toBe(
    'The file "bare" has no text index. Pass `text` to define().',
  );
  expect((await failureOf(bare.nearest([1]))).message).toContain("no vector index");
  await failureOf(store.batch(() => void [bare.append([{}]), bare.search("a")]));
  expect(await bare.count()).toBe(0);
});

test("it caps, boosts and counts a search's hits", async () => {
  const notes = await notesNamed("steered");
  const similar = { vector: Float32Array.of(0, 1), weight: 0.3, minScore: 0.5 };
  const hits = await notes.search("saw", { similar, boost: [{ where: { id: "b" }, by: 10 }] });
  expect(hits).toMatchObject([{ record: { id: "b" }, scores: { text: null, vector: 1 } }, { record: { id: "c" } }]);
  expect((await failureOf(notes.search("saw", { similar: { weight: 0.3 } }))).message).toContain(
    '"similar.vector" is missing',
  );
  expect(await notes.count({ where: { $text: { query: "saw run", mode: "any" } } })).toBe(2);
  await notes.updateWhere({ id: { ne: "c" } }, { set: { shelf: 1 } });
  const entries = [];
  for await (const entry of notes.entries({ per: { field: "shelf", limit: 1 }, pageSize: 1 })) entries.push(entry);
  expect(ids(entries)).toEqual(["a", "c"]);
});

test("a migration is one transaction with its define", async () => {
  await (await store.define("migrated", { key: "id" })).put([{ id: 1 }]);
  const migrate = (fails) =>
    store.transaction(async (transaction) => {
      const file = await transaction.define("migrated", { key: "id", version: 2 });
      if (file.previousVersion === 1) await file.updateWhere({ id: { ge: 0 } }, { add: { runs: 1 } });
      if (fails) throw new Error("interrupted");
      return file.in(store);
    });
  await failureOf(migrate(true));
  await migrate(false);
  const file = await migrate(false);
  expect([file.previousVersion, await file.get(1)]).toEqual([2, { id: 1, runs: 1 }]);
});

test("its calls work in batches and on snapshots", async () => {
  const notes = await notesNamed("scoped");
  await using snapshot = await store.snapshot();
  const [, , [nearest], other] = await store.batch((batch) => [
    batch.expect(notes.get("a"), NOTES[0]),
    notes.put([{ id: "a", vector: Float32Array.of(-1, 0) }], { merge: true }),
    notes.nearest([-1, 0]),
    store.define("made-in-a-batch", { key: "id" }),
  ]);
  expect([nearest.record.vector, await other.get(1)]).toEqual([Float32Array.of(-1, 0), null]);
  const stale = store.batch((batch) => [batch.expect(notes.get("a"), NOTES[0])]);
  expect((await failureOf(stale)).name).toBe("ExpectationFailed");

  await notes.clear();
  const before = notes.in(snapshot);
  expect(await before.get("a")).toEqual(NOTES[0]);
  expect([ids(await before.search("figs")), ids(await before.nearest([1, 0], { limit: 1 }))]).toEqual([["b"], ["a"]]);
  expect((await failureOf(before.put([]))).name).toBe("ReadOnly");
});

test("loops take includes, subqueries, one order item, and totals", async () => {
  const notes = await notesNamed("looped");
  const query = {
    where: { topic: { in: { file: notes.file, field: "topic", where: { words: { lt: 9 } } } } },
    orderBy: { field: "words", descending: true },
    select: ["id", "words"],
    include: { peers: { file: notes.file, field: "topic", from: "topic", select: ["vector"] } },
  };
  const looped = await collect(notes.entries({ ...query, pageSize: 1 }));
  expect(looped).toEqual(await notes.query(query));
  expect([ids(looped), looped[0].included]).toEqual([
    ["c", "b", "a"],
    { peers: [{ rid: 3, record: { vector: NOTES[2].vector } }] },
  ]);
  expect(ids(await collect(notes.entries({ orderBy: { field: "$rid", descending: true }, pageSize: 2 })))).toEqual([
    "c",
    "b",
    "a",
  ]);

  const totals = { all: { sum: "words" } };
  expect(await collect(notes.groups(["topic", "missing"], { totals, orderBy: "all" }))).toEqual([
    { value: ["tools", null], count: 1, totals: { all: 7 } },
    { value: ["fruit", null], count: 2, totals: { all: 8 } },
  ]);
  expect(await notes.group(undefined, { totals })).toEqual([{ value: null, count: 3, totals: { all: 15 } }]);
});

test("limit: Infinity means all, wherever there is a limit", async () => {
  const count = 1001;
  const limit = Number.POSITIVE_INFINITY;
  const declaration = { key: "n", text: { fields: ["name"] }, vector: { field: "vector", dimensions: 1 } };
  const many = await store.define("many", declaration);
  await many.put(Array.from({ length: count }, (_, n) => ({ n, name: "fig", vector: [1] })));
  const include = { same: { file: "many", field: "name", from: "name", limit } };
  const answers = await Promise.all([
    many.query({ limit }),
    many.query({ limit: Number.MAX_VALUE, orderBy: "name" }),
    many.query({ limit: 1, include }).then(([entry]) => entry.included.same),
    many.group("n", { limit }),
    many.fuzzy("name", "fg", { limit }),
    many.search("fig", { limit }),
    many.search("fig", { limit, similar: [1] }),
    many.nearest([1], { limit }),
    (await store.openIndex(many.indexes[0])).scan({ limit }),
    collect(many.entries({ limit })),
  ]);
  expect(answers.map(({ length }) => length)).toEqual(answers.map(() => count));
  expect(await many.query({ limit, offset: count - 1 })).toHaveLength(1);
  expect(await many.search("fig", { limit, offset: count - 1 })).toHaveLength(1);
  expect((await failureOf(many.query({ limit: -limit }))).data.field).toBe("limit");
});
