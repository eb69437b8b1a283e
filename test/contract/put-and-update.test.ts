import { call, contract, fails, invalid, overLimit, RESTART, range, using } from "./contract.ts";

const file = "items";
const create = ["vfile/create", { encoding: "json" }];
const holds = (...records) => ["vfile/fetchMany", { rids: range(1, records.length) }, records];
const index = (name, source, settings = {}) => [
  "index/create",
  { file: name, source: { file, ...source }, ...settings },
];
const items = (title, rows) => contract(title, using({ file }, rows));
const clash = (data, ...phrases) => fails("ExpectationFailed", data, ...phrases);

const longKey = "k".repeat(3000);
const keyed = (...indexes) => [
  create,
  ...indexes,
  [
    "vfile/put",
    { key: "k", records: [{ k: "a", n: 1 }, { k: 1 }, { k: "1" }, { k: true }, { k: longKey }] },
    range(1, 5),
  ],
  [
    "vfile/put",
    { key: "k", records: [{ k: "b" }, { k: 1, n: 2 }, { k: "b", n: 3 }, { k: longKey, n: 4 }] },
    [6, 2, 6, 5],
  ],
  [
    "vfile/put",
    {
      key: ["k"],
      merge: true,
      records: [
        { k: "a", x: { y: 1 }, z: 1 },
        { k: "a", x: { w: 2 } },
      ],
    },
    [1, 1],
  ],
  holds(
    { k: "a", n: 1, x: { w: 2 }, z: 1 },
    { k: 1, n: 2 },
    { k: "1" },
    { k: true },
    { k: longKey, n: 4 },
    { k: "b", n: 3 },
  ),
  ["vfile/put", { key: "k", records: [{ k: "c" }, { n: 1 }] }, invalid("records[1]", '"k"', "missing")],
  ...[null, ["a"], {}].map((k) => ["vfile/put", { key: "k", records: [{ k }] }, invalid("records[0]", '"k"')]),
  ["vfile/put", { key: "k", records: [] }, []],
  ["vfile/count", {}, 6],
  ["vfile/clear", {}, 6],
];

items("put replaces by key or appends, in order, whichever index there is", [
  ...[[], [index("k", { field: "k" }, { unique: true })], [index("k", { field: "k" }, { ignoreCase: true })]].flatMap(
    (indexes) => [...keyed(...indexes), ["store/deleteFile", { withIndexes: true }]],
  ),
  create,
  ["vfile/put", { records: [{ k: 1 }] }, invalid("key", "vfile/define")],
  ...["", [], ["k", "k"], "$rid"].map((key) => ["vfile/put", { key, records: [] }, invalid("key")]),
  ["vfile/append", { records: [{ k: ["a", "b"] }, { k: "A" }, { k: "twice" }, { k: "twice" }] }],
  index("k", { field: "k" }, { ignoreCase: true }),
  ["vfile/put", { key: "k", records: [{ k: "new" }, { k: "twice" }] }, clash({ file, holder: 3, rid: 4 }, '"twice"')],
  ["vfile/put", { key: "k", records: [{ k: "a" }] }, [5]],
  [
    "vfile/put",
    {
      key: ["p.x", "y"],
      records: [
        { p: { x: 1 }, y: 2 },
        { p: { x: 2 }, y: 1 },
      ],
    },
    [6, 7],
  ],
  [
    "vfile/put",
    {
      key: ["p.x", "y"],
      records: [
        { p: { x: 1 }, y: 1 },
        { p: { x: 2 }, y: 1 },
      ],
    },
    [8, 7],
  ],
  ["vfile/create", { file: "notes", encoding: "text" }],
  ["vfile/put", { file: "notes", key: "k", records: ["a"] }, fails("WrongFileKind", { file: "notes" })],
]);

const padding = "x".repeat(100_000);
items("a unique index judges the outcome of a call, and names the record that holds a value", [
  ["vfile/define", { key: "k", indexes: [{ field: "place", unique: true }] }],
  ["vfile/put", { records: range(1, 25).map((k) => ({ k, place: k, padding })) }],
  ["vfile/updateWhere", { where: { k: { gt: 0 } }, add: { place: 1 } }, 25],
  ["vfile/put", { merge: true, records: range(1, 25).map((k) => ({ k, place: 27 - k })) }, range(1, 25)],
  ["vfile/updateWhere", { where: { k: { gt: 1 } }, add: { place: 1 } }, clash({ rid: 2, holder: 1 })],
  ["vfile/put", { records: [{ k: 30 }, { k: 31, place: 2 }] }, clash({ rid: 27, holder: 25, item: 1 }, "record 25")],
  [
    "vfile/append",
    { records: [{ k: 40 }, { k: 41 }, { k: 41 }] },
    clash({ item: 2, holderItem: 1 }, "and records[1] already has the value 41"),
  ],
  [
    "vfile/put",
    { records: [3, 4].map((k) => ({ k, place: 99 })) },
    clash({ item: 1, holder: 3, holderItem: 0 }, "and records[0] already has the value 99"),
  ],
  ["vfile/query", { where: { place: { eq: 26 } }, select: ["k"] }, [{ rid: 1, record: { k: 1 } }]],
  ["vfile/count", {}, 25],
]);

const first = { where: { k: { eq: 1 } } };
const all = { where: { k: { gt: 0 } } };
let deep = {};
for (let level = 0; level < 250; level++) deep = { deep };

items("updateWhere sets, removes and adds to dotted paths, or changes nothing", [
  create,
  [
    "vfile/append",
    {
      records: [
        { k: 1, n: 1, "a.b": 1, list: [{ x: 1, y: 2 }, 3] },
        { k: 2, n: null },
        { k: 3, n: "3" },
      ],
    },
  ],
  index("n", { field: "n" }),
  ["vfile/updateWhere", { ...all, add: { n: 1 } }, fails("InvalidParams", { field: "add.n", rid: 3 }, '"3"')],
  ["vfile/updateWhere", { where: { k: { lt: 3 } }, add: { n: 0.5, "c.d": -1 }, set: { "a.b": null, "c.e": [] } }, 2],
  ["vfile/updateWhere", { ...all, unset: ["list.x", "c.d", "no.such", "k.k"] }, 3],
  holds(
    { k: 1, n: 1.5, "a.b": null, list: [{ y: 2 }, 3], c: { e: [] } },
    { k: 2, n: 0.5, a: { b: null }, c: { e: [] } },
    { k: 3, n: "3" },
  ),
  ["vfile/updateWhere", { where: { k: { eq: 3 } }, set: { "__proto__.x": 1, "constructor.y": 2 } }, 1],
  ["vfile/fetch", { rid: 3 }, JSON.parse('{"k":3,"n":"3","__proto__":{"x":1},"constructor":{"y":2}}')],
  ["vfile/updateWhere", { where: { k: { eq: 9 } }, set: { n: 1 } }, 0],
  ["vfile/updateWhere", { ...first, set: { "n.x": 1 } }, invalid("set.n.x", "not an object")],
  ["vfile/updateWhere", { ...first, set: { "list.y": 1 } }, invalid("set.list.y", "not an object")],
  ["vfile/updateWhere", { ...first, add: { k: Number.MAX_SAFE_INTEGER } }, invalid("add.k", "too large")],
  ["vfile/updateWhere", { ...first, add: { k: "1" } }, invalid("add.k")],
  ["vfile/updateWhere", { ...first, set: { c: 1 }, add: { "c.d": 1 } }, invalid("add", '"set" changes "c"')],
  ["vfile/updateWhere", { ...first, set: { n: 1 }, unset: ["n"] }, invalid("set", '"unset" changes "n"')],
  ["vfile/updateWhere", { ...first, set: { $rid: 1 } }, invalid("set", "$rid")],
  ["vfile/updateWhere", { ...first, unset: [""] }, invalid("unset")],
  ["vfile/updateWhere", { ...first, set: { "d.d.d.d.d.d.d.d": deep } }, overLimit("nesting")],
  ...[{}, { k: {} }].map((where) => ["vfile/updateWhere", { where, set: { n: 1 } }, invalid("where", "every record")]),
  ["vfile/count", { where: { n: { eq: 1.5 } } }, 1],
]);

items("clear keeps the indexes and the highest id, also in a batch, a transaction and a snapshot", [
  ["vfile/define", { key: "k", text: { fields: ["k"] } }],
  ["vfile/clear", {}, 0],
  ["vfile/put", { records: [{ k: "one" }, { k: "two" }] }],
  ["snapshot/open", { file: undefined }, 1],
  ["transaction/begin", { file: undefined }],
  ["vfile/clear", {}, 2],
  ["vfile/count", {}, 0],
  ["transaction/rollback", { file: undefined }],
  ["text/count", { file: "items-text", query: "two" }, 1],
  [
    "store/batch",
    {
      file: undefined,
      calls: ["three", "two"].flatMap((k) => [
        call("vfile/clear", { file }),
        call("vfile/put", { file, records: [{ k }] }),
      ]),
    },
    [2, [3], 1, [4]],
  ],
  ["vfile/get", { key: "one", snapshot: 1 }, { k: "one" }],
  RESTART,
  ["vfile/attach", {}],
  ["vfile/get", { key: "one" }, null],
  ["text/count", { file: "items-text", query: "two" }, 1],
  ["vfile/clear", {}, 1],
  ["vfile/append", { records: [{ k: "five" }] }, [5]],
]);

items("an update may give a value to records that lie between those that have it", [
  ["vfile/define", { indexes: ["kind", { field: "kind", ignoreCase: true }] }],
  ["vfile/append", { records: range(1, 900).map((k) => ({ k, part: k % 3, kind: k % 3 === 1 ? "a" : "z" })) }],
  ["vfile/updateWhere", { where: { part: 2, k: { lt: 700 } }, set: { kind: "a" } }, 233],
  ["vfile/updateWhere", { where: { part: 0, k: { gt: 300 } }, set: { kind: "A" } }, 200],
  ["vfile/updateWhere", { where: { kind: "z" }, set: { kind: "a" } }, 167],
  ["index/getValues", { file: "items-by-kind-2", cond: "EQ", value: "a" }, range(1, 900)],
  ["index/count", { file: "items-by-kind", match: { eq: "a" } }, 700],
]);
