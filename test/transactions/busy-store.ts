// A store with a file of each kind, questions for any reading method, and writes that change their answers.

import { methods } from "../../protocol/methods.ts";

const PATHS = ["a.c", "b.c"];
const NAMES = 8;

const nameFrom = (random) => `name${random.below(NAMES)}`;
const symbolsOf = (random, path, size) =>
  random.list(random.between(size / 2, size), (line) => ({
    id: `${path}:${line}`,
    path,
    name: nameFrom(random),
    doc: `word ${nameFrom(random)} ${"filler ".repeat(random.below(60))}`,
    embedding: [random.fraction(), random.fraction()],
  }));
const callsFrom = (random, size) => random.list(size, () => ({ from: nameFrom(random), to: nameFrom(random) }));
const ALL = { $rid: { gt: 0 } };

export async function fill(store, random, size) {
  await store.call("vfile/create", { file: "symbols", encoding: "json" });
  const file = "symbols";
  await store.call("index/create", { file: "by-name", source: { file, field: "name" }, valueType: "string" });
  await store.call("text/create", { file: "words", source: { file, fields: ["doc"] } });
  await store.call("vector/create", { file: "meanings", source: { file, field: "embedding" }, dimensions: 2 });
  await store.call("vfile/define", { file, key: "id", indexes: ["path"], trigrams: ["doc"] });
  await store.call("vfile/define", { file: "calls", indexes: ["from"] });
  await store.call("key/create", { file: "keys", recsPerKey: "many" });
  await save(store, random, size);
}

/** Changes every file in one commit. */
function save(store, random, size) {
  const [replaced, appended] = random.chance(0.5) ? PATHS : PATHS.toReversed();
  const calls = [
    ["vfile/replaceWhere", { file: "symbols", where: { path: replaced }, records: symbolsOf(random, replaced, size) }],
    ["vfile/deleteWhere", { file: "symbols", where: { path: appended } }],
    ["vfile/append", { file: "symbols", records: symbolsOf(random, appended, size) }],
    ["vfile/replaceWhere", { file: "calls", where: ALL, records: callsFrom(random, size) }],
    ["key/delete", { file: "keys", key: nameFrom(random) }],
    ["key/includeMany", { file: "keys", entries: random.list(2, () => [nameFrom(random), random.between(1, 99)]) }],
  ];
  return store.call("store/batch", { calls: calls.map(([method, params]) => ({ method, params })) });
}

/** One commit. A compaction moves a file away from its readers, and a checkpoint frees sectors for the next write. */
export function conflict(store, random, size) {
  const roll = random.below(10);
  if (roll === 0) return store.call("store/checkpoint");
  if (roll > 2) return save(store, random, size);
  const file = random.pick([
    "symbols",
    "symbols-by-path",
    "symbols-trigrams-doc",
    "by-name",
    "words",
    "meanings",
    "calls",
    "keys",
  ]);
  return store.call("store/compact", { file });
}

const FILES = { key: "keys", vfile: "symbols", index: "by-name", text: "words", vector: "meanings", store: "symbols" };
const called = { file: "calls", field: "to" };

/** What a parameter is given in every question to a method that requires it. A name may be narrowed by its method. */
const REQUIRED = {
  key: "name3",
  "vfile/get key": "a.c:1",
  keyId: 2,
  rid: 3,
  rids: [1, 2, 3],
  lr: 3,
  value: "name3",
  low: "name1",
  lowCond: "GE",
  high: "name6",
  highCond: "LE",
  cond: "EX",
  "index/getSubstring cond": "CO",
  position: 1,
  cursor: 1,
  count: 9,
  field: "name",
  "vfile/grep field": "doc",
  pattern: "word name",
  query: "name",
  "text/search query": "word",
  "text/count query": "word",
  vector: [1, 0],
  directory: "",
};

/** Each makes one more question, for the methods that take it. Most look at a second file after a pause. */
const OPTIONAL = [
  { where: { path: "a.c", name: { in: called } } },
  { where: { name: { in: { ...called, where: { from: "name1" }, repeat: { on: "from" } } } } },
  { where: { $or: ["name1", "name2", "name3"].map((name) => ({ path: "a.c", name })) } },
  { include: { callees: { file: "calls", field: "from", from: "name", limit: 2 } }, limit: 3 },
  { orderBy: "name", select: ["id"] },
  { where: { $text: { query: "name3" }, doc: { regex: "word name[1-5]" } } },
  { where: { path: "a.c", name: "name3" } },
  { context: 1, regex: true, limit: 3 },
  { by: "name" },
  { snippet: true, limit: 3 },
  { similar: { file: "meanings", vector: [0, 1] }, limit: 3 },
  { per: { field: "path", limit: 2 }, limit: 3 },
  { boost: [{ where: { name: { in: called } }, by: 2 }], limit: 3 },
  { match: { contains: "me" } },
];

/** Throws for a method that requires a parameter that is not known here. */
export function questionsFor(method) {
  const { properties, required = [] } = methods[method].params;
  const group = method.split("/")[0];
  const base = Object.fromEntries(
    required.map((name) => {
      const value = name === "file" ? (FILES[group] ?? "by-name") : (REQUIRED[`${method} ${name}`] ?? REQUIRED[name]);
      if (value === undefined) throw new Error(`Say what to give ${method} for "${name}".`);
      return [name, value];
    }),
  );
  const extras = OPTIONAL.filter((extra) => Object.keys(extra).every((name) => name in properties));
  return [base, ...extras.map((extra) => ({ ...base, ...extra }))];
}
