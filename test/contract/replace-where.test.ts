import { limits } from "../../protocol/limits.ts";
import { call, contract, fails, invalid, overLimit, RESTART, range, using } from "./contract.ts";

const file = "items";
const items = (title, rows, options) => contract(title, using({ file }, rows), options);
const SLOW = { tags: ["slow"] };
const create = ["vfile/create", { encoding: "json" }];
const startOver = ["store/deleteFile", { withIndexes: true }];
const append = (...records) => ["vfile/append", { records }];
const clash = (data, ...phrases) => fails("ExpectationFailed", data, ...phrases);

const where = { path: "a" };
const ALL = { $rid: { gt: 0 } };
const PAIRINGS = [{}, { key: "k" }, { key: "k", merge: true }];
const inA = (fields) => ({ path: "a", ...fields });
const inB = (fields) => ({ path: "b", ...fields });
const named = (...names) => names.map((name) => inA({ name }));

const replace = (records, options, answer) => ["vfile/replaceWhere", { where, records, ...options }, answer];
const outcome = (rids, counts) => ({ rids, added: 0, changed: 0, removed: 0, ...counts });
/** The whole file, by id. */
const holds = (records, options) => [
  "vfile/query",
  { ...options },
  Object.entries(records).map(([rid, record]) => ({ rid: Number(rid), record })),
];

items("without a key, equal records keep their ids, and those outside `where` are left alone", [
  create,
  append(inA({ name: "x" }), inB({ name: "x" }), ...named("y", "z")),
  replace(named("z", "x", "y"), {}, outcome([4, 1, 3])),
  replace(named("v", "z", "x", "w", "y"), {}, outcome([5, 4, 1, 6, 3], { added: 2 })),
  replace(named("y", "x", "v"), {}, outcome([3, 1, 5], { removed: 2 })),
  replace(named("new", "v", "x"), {}, outcome([3, 5, 1], { changed: 1 })),
  holds({ 1: inA({ name: "x" }), 2: inB({ name: "x" }), 3: inA({ name: "new" }), 5: inA({ name: "v" }) }),

  // A new record need not meet `where`, and one that equals a record outside it is one more.
  replace([...named("x", "new", "v"), inB({ name: "x" })], {}, outcome([1, 3, 5, 7], { added: 1 })),
  replace([], {}, outcome([], { removed: 3 })),
  replace([], {}, outcome([])),
  replace(named("x"), {}, outcome([8], { added: 1 })),
  RESTART,
  ["vfile/attach", {}],
  holds({ 2: inB({ name: "x" }), 7: inB({ name: "x" }), 8: inA({ name: "x" }) }),
]);

const values = [1, "1", [1], { 0: 1 }, true, "true", 0, false, "", [], {}, { a: null }, "\ud800", "\ud801"];

items("records are equal only if they read back alike, and each duplicate counts", [
  create,
  append(...named("x", "y", "x", "x")),
  replace(named("x", "x", "y"), {}, outcome([1, 3, 2], { removed: 1 })),
  replace(named("y", "x", "y", "x", "x"), {}, outcome([2, 1, 5, 3, 6], { added: 2 })),
  ...[{}, { key: "name" }].flatMap((options) => [
    startOver,
    create,
    append({ path: "a", name: "x", at: { line: 1, column: 2 } }),
    replace([{ name: "x", path: "a", at: { line: 1, column: 2 } }], options, outcome([1], { changed: 1 })),
    replace([{ name: "x", path: "a", at: { column: 2, line: 1 } }], options, outcome([1], { changed: 1 })),
    replace([{ name: "x", path: "a", at: { column: 2, line: 1 } }], options, outcome([1])),
    replace([{ name: "x", path: "a", at: null }], options, outcome([1], { changed: 1 })),
    replace([{ name: "x", path: "a" }], options, outcome([1], { changed: 1 })),
  ]),
  startOver,
  ["vfile/define", { indexes: ["a"] }],
  append(...values),
  replace(values.toReversed(), { where: ALL }, outcome(range(1, values.length).reverse())),
  replace(values.with(6, 2), { where: ALL }, outcome(range(1, values.length), { changed: 1 })),
  ["vfile/fetchMany", { rids: range(1, values.length) }, values.with(6, 2)],
]);

const at = (k, n) => inA({ k, n });

items("a key pairs records, in order if several share it, and an unpaired one gets a fresh id", [
  create,
  append(at("x", 1), at("y", 2), at("x", 3), inB({ k: "z" }), at(1, 5)),
  replace([at("y", 2), at("x", 3), at("x", 1), at(1, 5)], { key: "k" }, outcome([2, 1, 3, 5], { changed: 2 })),
  replace(
    [at("z", 0), at("x", 1), at("1", 5), at("y", 2), at("y", 9)],
    { key: ["k"] },
    outcome([6, 1, 7, 2, 8], { added: 3, changed: 1, removed: 2 }),
  ),
  holds({ 1: at("x", 1), 2: at("y", 2), 4: inB({ k: "z" }), 6: at("z", 0), 7: at("1", 5), 8: at("y", 9) }),

  // Replaced records that have no key just go.
  append(inA({}), at(null), at(["x"]), at({})),
  replace([at("x", 1), at("x", 2)], { key: "k" }, outcome([1, 13], { added: 1, removed: 8 })),
  replace([], { key: "k" }, outcome([], { removed: 2 })),
  holds({ 4: inB({ k: "z" }) }),
]);

const spot = (x, y, more) => inA({ p: { x }, y, ...more });

items("a key may be compound or dotted, and is the defined one unless the call names another", [
  ["vfile/define", { key: ["p.x", "y"] }],
  append(spot(1, 2), spot(2, 1), spot("1,2", "3"), inA({ y: 7 })),
  replace(
    [spot(2, 1, { n: 1 }), spot(1, 1), spot("1", "2,3"), spot(1, 2)],
    {},
    outcome([2, 5, 6, 1], { added: 2, changed: 1, removed: 2 }),
  ),
  ["vfile/get", { key: [2, 1] }, spot(2, 1, { n: 1 })],
  replace([spot(2, 8), spot(1, 9)], { key: "p.x" }, outcome([2, 1], { changed: 2, removed: 2 })),
  replace([{ "p.x": 1, y: 9 }], {}, outcome([1], { changed: 1, removed: 1 })),
  holds({ 1: { "p.x": 1, y: 9 } }),
]);

items("merge keeps the top-level members that a paired record lacks", [
  ["vfile/define", { key: "k" }],
  append(inA({ k: 1, kept: 1, o: { x: 1, y: 2 } }), inA({ k: 2, kept: 2 }), inA({ k: 3, kept: 3 })),
  replace(
    [{ k: 2 }, inA({ k: 4 }), { o: { y: 3 }, k: 1, more: true }],
    { merge: true },
    outcome([2, 4, 1], { added: 1, changed: 1, removed: 1 }),
  ),
  holds({ 1: inA({ k: 1, kept: 1, o: { y: 3 }, more: true }), 2: inA({ k: 2, kept: 2 }), 4: inA({ k: 4 }) }),
  replace(
    [{ kept: 1, k: 1 }, { k: 2, kept: null }, inA({ k: 4, kept: null })],
    { merge: true },
    outcome([1, 2, 4], { changed: 2 }),
  ),
  ["vfile/get", { key: 2 }, inA({ k: 2, kept: null })],
  replace([inA({ k: 1 })], { merge: false }, outcome([1], { changed: 1, removed: 2 })),
  holds({ 1: inA({ k: 1 }) }),
  replace([JSON.parse('{"k":1,"__proto__":{}}')], { merge: true }, outcome([1], { changed: 1 })),
  holds({ 1: JSON.parse('{"path":"a","k":1,"__proto__":{}}') }),
]);

let deep = {};
for (let level = 0; level < limits.jsonNesting; level++) deep = { deep };

items("a refused call names what is wrong, and changes nothing", [
  create,
  ["index/create", { file: "by-n", valueType: "int32", source: { file, field: "n" } }],
  append(at("x", 1), at("y", 2)),
  ...[undefined, null, {}, { path: {} }, { $and: [{ path: {} }] }].map((where) =>
    replace([], { where }, invalid("where")),
  ),
  replace(undefined, {}, invalid("records", "missing")),
  replace([], { merge: true }, invalid("key", "merge")),
  ...["", [], ["k", "k"], "$rid"].map((key) => replace([], { key }, invalid("key"))),
  ...[inA({}), at(null), at(["x"]), at({}), "x"].map((record) =>
    replace([at("z", 3), record], { key: "k" }, invalid("records[1]", '"k"')),
  ),
  replace([inA({})], { key: "k", where: { path: "none" } }, invalid("records[0]", '"k"')),
  replace([at("x", 1), at("y")], { key: ["k", "n"] }, invalid("records[1]", '"n"')),
  ...PAIRINGS.flatMap((options) => [
    replace([at("y", 2), at("z", 3), at("x", "one")], options, fails("InvalidParams", { item: 2 }, "records[2]")),
    replace([at("z", "three"), at("y", 2), at("x", 1)], options, fails("InvalidParams", { item: 0 }, "records[0]")),
    replace([at("y", 5), inA({ k: "x", deep })], options, overLimit("nesting", "records[1]")),
  ]),
  holds({ 1: at("x", 1), 2: at("y", 2) }),
  ["vfile/define", { key: "k" }],
  replace([at("x", 1), inA({})], {}, invalid("records[1]", '"k"')),
  ["vfile/append", { records: [at("z", 3)] }, [3]],

  ["vfile/insert", { rid: Number.MAX_SAFE_INTEGER, record: inB({ k: "last" }) }],
  replace([at("x", 1), at("new", 4)], {}, fails("LimitExceeded", { limit: "id", item: 1 })),
  replace([at("x", 7)], {}, outcome([1], { changed: 1, removed: 2 })),

  ["vfile/create", { file: "notes", encoding: "text" }],
  replace(["a"], { file: "notes", where: ALL }, fails("WrongFileKind", { file: "notes" })),
  replace([], { file: "absent" }, fails("FileNotFound", { file: "absent" })),
]);

items(
  "a unique index judges the outcome of the call",
  PAIRINGS.flatMap((options) => [
    ["vfile/define", { indexes: ["k", { field: "n", unique: true }] }],
    append(at("x", 1), at("y", 2), inB({ k: "z", n: 3 })),
    replace([at("x", 2), at("y", 1)], options, outcome([1, 2], { changed: 2 })),
    replace([at("x", 9), at("y", 3)], options, clash({ holder: 3, item: 1 }, "record 3")),
    replace([at("w", 3)], options, clash({ holder: 3, item: 0 }, "record 3")),
    replace([at("x", 2), at("y", 1), at("w", 2)], options, clash({ item: 2 })),
    replace([at("x", 2), at("v", 7), at("y", 1), at("w", 7)], options, clash({ item: 3, holderItem: 1 })),
    replace([at("x", 7), at("y", 7)], options, clash({ item: 1, holderItem: 0 }, "and records[0] already has")),
    holds({ 1: at("x", 2), 2: at("y", 1), 3: inB({ k: "z", n: 3 }) }),
    replace([at("x", 1)], options, outcome([1], { changed: 1, removed: 1 })),
    ["store/verify", {}, { ok: true, problems: [] }],
    startOver,
  ]),
);

const padding = "x".repeat(100_000);
/** More than one write batch holds. */
const placed = (placeOf) => range(1, 14).map((k) => inA({ k, n: placeOf(k), padding }));

items(
  "values of a unique index may also change places across write batches",
  PAIRINGS.flatMap((options) => [
    ["vfile/define", { indexes: ["k", { field: "n", unique: true }] }],
    append(...placed((k) => k)),
    replace(
      placed((k) => 15 - k),
      options,
      outcome(range(1, 14), { changed: 14 }),
    ),
    replace(
      placed((k) => k % 13),
      options,
      clash({}),
    ),
    ["vfile/count", { where: { $or: range(1, 14).map((k) => ({ k, n: 15 - k })) } }, 14],
    ["store/verify", {}, { ok: true, problems: [] }],
    startOver,
  ]),
  SLOW,
);

const save = (records, ...expectation) => call("vfile/replaceWhere", { file, where, records }, ...expectation);
const batch = (calls, answer) => ["store/batch", { file: undefined, calls }, answer];
const control = (method) => [method, { file: undefined }];

items("it takes part in batches and transactions, and a snapshot does not see it", [
  ["vfile/define", { key: "k", text: { fields: ["k"] } }],
  append(at("x", 1), at("y", 2)),
  ["snapshot/open", { file: undefined }, 1],
  batch([save([at("z", 1)]), save([at("z", 1)], outcome([3], { changed: 1 }))], fails("ExpectationFailed")),
  control("transaction/begin"),
  replace([at("z", 3), at("y", 4)], {}, outcome([3, 2], { added: 1, changed: 1, removed: 1 })),
  replace([at("z", 5), inA({})], {}, invalid("records[1]")),
  holds({ 2: at("y", 4), 3: at("z", 3) }),
  control("transaction/rollback"),
  holds({ 1: at("x", 1), 2: at("y", 2) }),
  ["text/count", { file: "items-text", query: "z" }, 0],
  batch(
    [save([at("z", 1), at("x", 1)]), save([at("z", 2)]), call("vfile/count", { file })],
    [outcome([3, 1], { added: 1, removed: 1 }), outcome([3], { changed: 1, removed: 1 }), 1],
  ),
  control("transaction/begin"),
  // The subquery sees the records as they were before the call.
  replace(
    [at("w", 2)],
    { where: { n: { in: { file, field: "n", where: { k: "z" } } } } },
    outcome([4], { added: 1, removed: 1 }),
  ),
  control("transaction/commit"),
  holds({ 1: at("x", 1), 2: at("y", 2) }, { snapshot: 1 }),
  RESTART,
  ["vfile/attach", {}],
  holds({ 4: at("w", 2) }),
]);

const huge = (k, last) => inA({ k, body: `${"b".repeat(300_000)}${last}` });
const wide = (k, last) => inA({ k, ...Object.fromEntries(range(1, 2000).map((n) => [`m${n}`, n])), last });
/** Its end lies past what a hash takes in. */
const long = (k, last) => inA({ k, list: [...Array(70_000).fill(0), last] });

items(
  "huge records are told apart by their last character, member or element",
  [
    create,
    append(huge(1, 0), wide(2, 0), long(3, 0)),
    ...PAIRINGS.flatMap((options, n) => [
      replace([long(3, n), huge(1, n), wide(2, n)], options, outcome([3, 1, 2])),
      replace([long(3, n), huge(1, n + 1), wide(2, n)], options, outcome([3, 1, 2], { changed: 1 })),
      replace([long(3, n), huge(1, n + 1), wide(2, n + 1)], options, outcome([3, 1, 2], { changed: 1 })),
      replace([long(3, n + 1), huge(1, n + 1), wide(2, n + 1)], options, outcome([3, 1, 2], { changed: 1 })),
    ]),
    replace(
      range(1, 3).map((k) => ({ k, seen: true })),
      { key: "k", merge: true },
      outcome([1, 2, 3], { changed: 3 }),
    ),
    replace([{ k: 9 }, inA({ body: "b".repeat(limits.recordBytes) })], {}, fails("LimitExceeded", { item: 1 })),
    [
      "vfile/fetchMany",
      { rids: [1, 2, 3] },
      [huge(1, 3), wide(2, 3), long(3, 3)].map((record) => ({ ...record, seen: true })),
    ],
  ],
  SLOW,
);
