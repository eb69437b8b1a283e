import { contract, fails, invalid, range, using } from "./contract.ts";

const SYMBOLS = [
  { id: "main", kind: "function", path: "src/main.c", size: 10 },
  { id: "parse", kind: "function", path: "src/lib/parse.c", size: 30 },
  { id: "Token", kind: "class", path: "src/lib/parse.h", size: "large" },
  { id: "emit", kind: "function", path: "src/main.c", size: [1, 1], tags: ["io", "io", "hot"] },
  { id: "free", path: "README", $rid: 1 },
];
const CALLS = [
  { from: "main", to: "parse", line: 9 },
  { from: "main", to: "emit", line: 3 },
  { from: "parse", to: "Token", line: 1 },
  { from: "Token", to: ["free", "main"], line: 2 },
];
const FILES = Object.entries({ symbols: SYMBOLS, calls: CALLS }).flatMap(([file, records]) => [
  ["vfile/create", { file, encoding: "json" }],
  ["vfile/append", { file, records }],
]);
const INDEXES = ["symbols id", "symbols kind", "symbols path", "calls from", "calls to"].map((name) => {
  const [file, field] = name.split(" ");
  return ["index/create", { file: `${file}-${field}`, source: { file, field } }];
});
const withAndWithoutIndexes = (title, steps) => {
  const onSymbols = using({ file: "symbols" }, steps);
  contract(title, [...FILES, ...onSymbols, ...INDEXES, ...onSymbols]);
};

const finds = (params, ...rids) => ["vfile/query", params, rids.map((rid) => ({ rid, record: SYMBOLS[rid - 1] }))];
const refuses = (params, ...error) => ["vfile/query", params, invalid(...error)];
const over = (limit) => fails("LimitExceeded", { limit });
const called = (more) => ({ id: { in: { file: "calls", field: "to", where: { from: "main" }, ...more } } });
const nested = (depth) =>
  depth === 0 ? { kind: "class" } : { id: { in: { file: "symbols", field: "id", where: nested(depth - 1) } } };

withAndWithoutIndexes("a value stands for eq, $rid for the id, and a glob for paths", [
  finds({ where: { kind: "function", size: 1 } }, 4),
  finds({ where: { $rid: 1 } }, 1),
  finds({ where: { $rid: { in: [5, 2, 2, 99, 0, -1, 1.5, "1"] } }, reverse: true }, 5, 2),
  finds({ where: { $rid: { gt: 1.5, lt: 4 } } }, 2, 3),
  finds({ where: { $rid: { ge: 1e300 } } }),
  finds({ where: { $rid: { le: -1e300 } } }),
  finds({ orderBy: { field: "$rid", descending: true }, after: { rid: 3, record: {} } }, 2, 1),
  ["vfile/query", { where: { id: "free" }, select: ["$rid"] }, [{ rid: 5, record: {} }]],
  finds({ where: { path: { glob: "src/*.c" } } }, 1, 4),
  finds({ where: { path: { glob: "SRC/**/*.{C,H}", ignoreCase: true } } }, 1, 2, 3, 4),
  refuses({ where: { path: { glob: "src/[a" } } }, "where.path.glob", "never closed"),
  refuses({ where: { path: { glob: "{a,b" } } }, "where.path.glob", "never closed"),
  ["vfile/query", { where: { path: { glob: "?".repeat(4097) } } }, over("glob")],
]);

withAndWithoutIndexes("null in a where says how to find a missing field", [
  refuses({ where: { kind: null } }, "where.kind", '{"$not": {"kind": {}}}'),
  refuses({ where: { kind: { eq: null } } }, "where.kind.eq", '{"$not": {"kind": {}}}'),
  refuses({ where: { kind: { ne: null } } }, "where.kind.ne", '{"kind": {}} finds the others'),
  refuses({ where: { kind: { in: ["class", null] } } }, "where.kind.in[1]", "$not"),
  refuses({ where: { kind: ["class"] } }, "where.kind", '{"in": [...]}'),
  finds({ where: { $not: { kind: {} } } }, 5),
]);

withAndWithoutIndexes("a subquery gives operands, and with repeat walks a graph", [
  finds({ where: called() }, 2, 4),
  finds({ where: { $not: called({ where: null }) } }),
  finds({ where: called({ repeat: { on: "from", depth: 1 } }) }, 2, 4),
  finds({ where: called({ repeat: { on: "from", depth: 2 } }) }, 2, 3, 4),
  finds({ where: called({ repeat: { on: "from" } }) }, 1, 2, 3, 4, 5),
  finds({ where: called({ repeat: { on: "from", where: { line: 1 } } }) }, 2, 3, 4),
  finds({ where: { id: { in: {} } } }),
  finds({ where: nested(16) }, 3),
  ["vfile/query", { where: nested(17) }, over("subqueryDepth")],
  ["vfile/query", { where: called({ file: "absent" }) }, fails("FileNotFound", { file: "absent" })],
  refuses({ where: called({ field: 1 }) }, "where.id.in.field"),
  refuses({ where: called({ where: { from: { is: 1 } } }) }, "where.id.in.where.from.is"),
  refuses({ where: called({ repeat: { on: "from", depth: 0 } }) }, "where.id.in.repeat.depth"),
  refuses({ where: called({ repeat: { on: "from", where: { $or: 1 } } }) }, "where.id.in.repeat.where.$or"),
]);

const callsOf = (more, ...lists) => [
  "vfile/query",
  { select: [], limit: lists.length, include: { out: { file: "calls", field: "from", from: "id", ...more } } },
  lists.map((rids, n) => ({
    rid: n + 1,
    record: {},
    included: { out: rids.map((rid) => ({ rid, record: CALLS[rid - 1] })) },
  })),
];
const including = (more) => ({ include: { out: { file: "calls", field: "from", from: "id", ...more } } });

withAndWithoutIndexes("include adds the related records to each entry", [
  callsOf({}, [1, 2], [3], [4], []),
  callsOf({ orderBy: "line", limit: 1, select: null }, [2], [3]),
  callsOf({ where: { line: { gt: 2 } } }, [1, 2], []),
  callsOf({ field: "to" }, [4], [1], [3], [2], [4]),
  callsOf({ field: "line", from: "$rid" }, [3], [4], [2], []),
  callsOf({ field: "$rid", from: "size" }, [], [], [], [1], []),
  callsOf({ limit: 0 }, []),
  [
    "vfile/query",
    { select: [], limit: 1, include: { ["__proto__"]: { ...including().include.out, select: ["to"], limit: 1 } } },
    [{ rid: 1, record: {}, included: { ["__proto__"]: [{ rid: 1, record: { to: "parse" } }] } }],
  ],
  finds({ after: { rid: 4, record: {}, included: { out: [] } } }, 5),
  refuses(including({ from: 1 }), "include.out.from"),
  refuses(including({ where: { line: null } }), "include.out.where.line"),
  [
    "vfile/query",
    { where: { id: "none" }, ...including({ file: "absent" }) },
    fails("FileNotFound", { file: "absent" }),
  ],
]);

const SIZES = { all: { sum: "size" }, mean: { avg: "size" }, top: { max: "size" } };
const counted = (...pairs) => pairs.map(([value, count]) => ({ value, count }));

withAndWithoutIndexes("groups take several fields or none, totals, and an order", [
  ["vfile/group", {}, counted([null, 5])],
  [
    "vfile/group",
    { where: { id: "none" }, totals: SIZES },
    [{ value: null, count: 0, totals: { all: null, mean: null, top: null } }],
  ],
  [
    "vfile/group",
    { by: "kind", totals: SIZES, orderBy: "all", reverse: true },
    [
      { value: "function", count: 3, totals: { all: 42, mean: 10.5, top: 30 } },
      { value: "class", count: 1, totals: { all: null, mean: null, top: "large" } },
    ],
  ],
  [
    "vfile/group",
    { by: ["kind", "tags"] },
    counted(
      [[null, null], 1],
      [["class", null], 1],
      [["function", null], 2],
      [["function", "hot"], 1],
      [["function", "io"], 1],
    ),
  ],
  [
    "vfile/group",
    { by: "path", orderBy: "count", reverse: true, limit: 2 },
    counted(["src/main.c", 2], ["src/lib/parse.h", 1]),
  ],
  ["vfile/group", { orderBy: "size" }, invalid("orderBy")],
  ["vfile/group", { totals: { t: {} } }, invalid("totals.t")],
  ["vfile/group", { totals: { t: { sum: "size", max: "size" } } }, invalid("totals.t")],
  ["vfile/group", { totals: { t: { median: "size" } } }, invalid("totals.t.median")],
  ["vfile/group", { by: range(1, 65).map(String) }, over("by")],
]);

contract(
  "a sum keeps small numbers beside large ones, and groups refuse what they cannot answer",
  using({ file: "f" }, [
    ["vfile/create", { encoding: "json" }],
    ["vfile/append", { records: [{ n: [1e100, 1, -1e100], huge: [1e308, 1e308], many: range(1, 101) }] }],
    ["vfile/group", { totals: { n: { sum: "n" } } }, [{ value: null, count: 1, totals: { n: 1 } }]],
    ["vfile/group", { totals: { n: { sum: "huge" } } }, over("number")],
    ["vfile/group", { by: ["many", "many", "many"] }, over("combinations")],
  ]),
);

const TITLES = ["ch10", "zebra", "Ch2", "ärm", "ch2"];
const sorts = (item, ...titles) => [
  "vfile/query",
  { orderBy: { field: "title", ...item } },
  titles.map((title) => ({ rid: TITLES.indexOf(title) + 1, record: { title } })),
];
const COLLATIONS = using({ file: "f" }, [
  sorts({ numeric: false }, "Ch2", "ch10", "ch2", "zebra", "ärm"),
  sorts({ numeric: true }, "ärm", "ch2", "Ch2", "ch10", "zebra"),
  sorts({ numeric: true, ignoreCase: true }, "ärm", "Ch2", "ch2", "ch10", "zebra"),
  sorts({ locale: "sv" }, "ch10", "ch2", "Ch2", "zebra", "ärm"),
  refuses({ orderBy: { field: "title", locale: "en_US" } }, "orderBy", "language tag"),
]);

contract("numeric and locale sort as a collator does", [
  ["vfile/create", { file: "f", encoding: "json" }],
  ["vfile/append", { file: "f", records: TITLES.map((title) => ({ title })) }],
  ...COLLATIONS,
  ["index/create", { file: "i", source: { file: "f", field: "title" } }],
  ...COLLATIONS,
  ["index/count", { file: "i", match: { glob: "ch?" } }, 1],
  ["index/count", { file: "i", match: { glob: "[" } }, invalid("match.glob")],
]);

contract("an array inside an array is one value, which no operand equals", [
  ["vfile/create", { file: "f", encoding: "json" }],
  ["vfile/append", { file: "f", records: [{ a: [[1, 2]] }, { a: [[{ b: 1 }]] }] }],
  ["vfile/count", { file: "f", where: { a: 1 } }, 0],
  ["vfile/count", { file: "f", where: { a: {} } }, 2],
  ["vfile/count", { file: "f", where: { "a.b": 1 } }, 1],
]);

contract("$rid alone needs no JSON", [
  ["vfile/create", { file: "f", encoding: "text" }],
  ["vfile/append", { file: "f", records: ["a", "b", "c"] }],
  ["vfile/query", { file: "f", where: { $rid: { gt: 2 } } }, [{ rid: 3, record: "c" }]],
  [
    "vfile/count",
    { file: "f", where: { $rid: { in: { file: "f", field: "a" } } } },
    fails("WrongFileKind", { file: "f" }),
  ],
]);

contract("queryPacked answers a query's entries as a flat list", [
  ...FILES,
  [
    "vfile/queryPacked",
    { file: "calls", where: { from: "main" }, select: ["from"], orderBy: "line" },
    [2, ["from", "line"], 0, "main", 3, 1, 0, 1, 9],
  ],
  ["vfile/create", { file: "f", encoding: "text" }],
  ["vfile/queryPacked", { file: "f" }, fails("WrongFileKind", { file: "f" })],
]);
