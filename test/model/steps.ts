// Random steps for the model test. Values come from small sets, so that calls often meet what earlier ones wrote.

import fc from "fast-check";
import { listOf, someOf } from "../support/properties.ts";

export const FILES = [
  ["key/create", { file: "many", recsPerKey: "many" }],
  ["key/create", { file: "one", recsPerKey: "one" }],
  ["vfile/create", { file: "records", encoding: "json" }],
  ["index/create", { file: "by-tag", valueType: "string", source: { file: "records", field: "tags" } }],
  ["index/create", { file: "by-size", valueType: "int32", source: { file: "records", field: "size" } }],
  ["index/create", { file: "strings", valueType: "string" }],
  ["index/create", { file: "numbers", valueType: "float64" }],
];

const upTo = (max, min = 0) => fc.noBias(fc.integer({ min, max }));
const pick = fc.constantFrom;
const letters = (most, least) => listOf(pick("a", "b", "\0", "\ufffd", "😀"), most, least).map((list) => list.join(""));

// A long shared start makes long separators, and so a tall tree from a few hundred entries.
const text = fc.tuple(pick("", "p".repeat(1000), "\x01".repeat(1000)), letters(3, 1)).map((parts) => parts.join(""));
const number = upTo(12, -12).map((quarters) => quarters / 4);
const id = fc.oneof({ arbitrary: upTo(40, 1), weight: 9 }, { arbitrary: pick(255, 256, 65_536, 2 ** 32), weight: 1 });
const manyIds = upTo(3000, 1);
const paging = someOf({ offset: upTo(30), limit: upTo(30), reverse: fc.boolean() });

const comparisons = (value) => ({ eq: value, ne: value, lt: value, le: value, gt: value, ge: value });
const textMatch = someOf({ ...comparisons(text), startsWith: text, endsWith: letters(2), contains: letters(2) }, 0.15);
const record = fc.record({
  tags: listOf(text, 2),
  size: upTo(9),
  body: pick(0, 10, 2000, 4040, 9000, 30_000).map((size) => "r".repeat(size)),
});
const where = fc.oneof(
  fc.record({ size: fc.record({ ge: upTo(9) }) }),
  fc.record({ tags: fc.record({ startsWith: text }) }),
);

/** Calls of `area` on one of the files, from a table of each action's parameters. */
function calls(area, files, actions) {
  const callOf = ([action, { paged, ...params }]) =>
    fc
      .tuple(fc.record({ file: pick(...files), ...params }), paged ?? fc.constant({}))
      .map(([given, page]) => ({ method: `${area}/${action}`, params: { ...given, ...page } }));
  return fc.oneof(...Object.entries(actions).map(callOf));
}

const withKey = (...actions) => Object.fromEntries(actions.map((action) => [action, { key: text }]));

const indexWrites = (file, value, lr, most) =>
  calls("index", [file], {
    insert: { lr, value },
    insertMany: { entries: listOf(fc.tuple(lr, value), most) },
    delete: { lr: fc.oneof(lr, fc.constant(0)), value },
  });

const indexReads = (files, value, match) =>
  calls("index", files, {
    findLr: { lr: id },
    getValues: { cond: pick("EX", "EQ", "NE", "LT", "LE", "GT", "GE"), value },
    getRange: { low: value, lowCond: pick("GE", "GT"), high: value, highCond: pick("LE", "LT") },
    scan: { match, paged: paging },
    count: { match },
    rank: { value },
  });

const write = fc.oneof(
  calls("key", ["many", "one"], {
    insert: { key: text },
    delete: { key: text, ifEmpty: fc.boolean() },
    change: { oldKey: text, newKey: text },
    includeRecId: { key: text, rid: upTo(5) },
    removeRecId: { key: text, rid: upTo(5) },
    includeMany: { entries: listOf(fc.tuple(text, upTo(5)), 60) },
  }),
  calls("vfile", ["records"], {
    insert: { rid: id, record },
    restore: { rid: id, record },
    delete: { rid: id },
    append: { records: listOf(record, 12) },
    deleteWhere: { where },
  }),
  indexWrites("strings", text, id, 120),
  indexWrites("numbers", number, manyIds, 400),
);

const read = fc.oneof(
  calls("key", ["many", "one"], {
    ...withKey("exist", "find", "next", "prev", "rank", "getKeyId", "getRecIdCount", "getRecIds"),
    first: {},
    last: {},
    getKey: { keyId: id },
    getRecId: { key: text, n: upTo(3) },
    scan: { match: textMatch, paged: paging },
    count: { match: textMatch },
  }),
  calls("vfile", ["records"], {
    exist: { rid: id },
    getBufSize: { rid: id },
    fetch: { rid: id },
    fetchMany: { rids: listOf(id, 5) },
    query: { where, orderBy: pick("size", "tags"), paged: paging },
    count: { where },
  }),
  indexReads(["strings", "by-tag"], text, textMatch),
  indexReads(["numbers"], number, someOf(comparisons(number), 0.25)),
  calls("index", ["strings"], { getSubstring: { cond: pick("ST", "EN", "CO"), value: letters(2) } }),
);

/** Picks among whatever exists when the step runs: cursors, snapshots or entries. */
const choice = upTo(9999);
const indexFile = pick("strings", "strings", "numbers", "by-tag");
const relativeMove = pick("next", "prev", "skipNext", "skipPrev", "current", "fetch");
const pairing = pick({}, {}, { key: "size" }, { key: "size", merge: true });
const step = (weight, kind, parts = {}) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), ...parts }) });

export const steps = fc.noBias(
  listOf(
    fc.oneof(
      step(30, "call", { call: write }),
      step(20, "read", { call: read, choice }),
      step(6, "batch", { calls: listOf(fc.oneof(write, read), 5), choice, fails: fc.boolean() }),
      step(6, "deleteRun", { file: pick("strings", "numbers", "many"), choice, count: upTo(250) }),
      step(4, "replace", { where, records: listOf(record, 6, 1), choice, options: pairing }),
      step(3, "openCursor", { file: indexFile, choice, text, number }),
      step(5, "placeCursor", { choice, action: pick("first", "last", "seek", "seekGe"), text, number }),
      step(20, "moveCursor", { choice, action: relativeMove, count: upTo(12, 1), reverse: fc.boolean() }),
      step(5, "deleteAtCursor", { choice, wholeValue: fc.boolean() }),
      step(4, "transaction", { commits: fc.boolean() }),
      step(2, "openSnapshot"),
      step(1, "closeSnapshot", { choice }),
      step(2, "maintain", { method: pick("store/checkpoint", "store/compact", "store/verify") }),
      step(1, "reopen", { isKilled: fc.boolean() }),
    ),
    300,
  ),
);
