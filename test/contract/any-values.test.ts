import { contract, fails, invalid, overLimit, RESTART, using } from "./contract.ts";

const file = "symbols";
const create = ["vfile/create", { file, encoding: "json" }];
const bind = (name, source, settings, ...answer) => [
  "index/create",
  { file: name, source: { file, ...source }, ...settings },
  ...answer,
];
const scan = (name, match, ...pairs) => [
  "index/scan",
  { file: name, match },
  pairs.map(([lr, value]) => ({ lr, value })),
];
const entries = (...pairs) => pairs.map(([rid, record]) => ({ rid, record }));

const LONG = "n".repeat(1025);
const HUGE = `${"n".repeat(200_000)}É`;
const HALF = "a😀".slice(0, 2);
const NOT_UTF8 = "caf\udce9.txt";

contract("an index without a type takes every ordinary record, and answers whole values", [
  create,
  bind("names", { field: "name" }, { ignoreCase: true }),
  [
    "index/info",
    { file: "names" },
    {
      file: "names",
      valueType: "any",
      maxLength: null,
      source: { file, field: "name" },
      ignoreCase: true,
      entryCount: 0,
    },
  ],
  bind("names", { field: "name" }, { ignoreCase: true, valueType: "any", ifMissing: true }),
  [
    "vfile/append",
    {
      file,
      records: [HUGE, LONG, ["x", 2024], true, HALF, NOT_UTF8, { an: "object" }, null, -0.5].map((name) => ({ name })),
    },
  ],
  RESTART,
  ["vfile/attach", { file }],
  scan("names", {}, [4, true], [9, -0.5], [3, 2024], [5, HALF], [6, NOT_UTF8], [2, LONG], [1, HUGE], [3, "x"]),
  scan("names", { gt: 0 }, [3, 2024]),
  scan("names", { in: [true, HUGE.toUpperCase(), "2024"] }, [4, true], [1, HUGE]),
  ["index/getSubstring", { file: "names", cond: "EN", value: "é" }, [1]],
  ["index/rank", { file: "names", value: `${LONG}a` }, 6],
  ["index/rank", { file: "names", value: ["x"] }, invalid("value")],
  ["vfile/query", { file, where: { name: { eq: NOT_UTF8 } } }, entries([6, { name: NOT_UTF8 }])],
  ["vfile/count", { file, where: { name: {} } }, 8],
  ["vfile/deleteWhere", { file, where: { name: { startsWith: LONG } } }, 2],
  ["index/count", { file: "names" }, 6],
]);

contract("a compound index has arrays, and a shorter array stands for all that start with it", [
  create,
  [
    "vfile/append",
    {
      file,
      records: [{ path: "b", line: 2 }, { path: "a", line: 9 }, { path: "b" }, {}, {}, { path: "a", line: [1, 3] }],
    },
  ],
  bind("places", { fields: ["path", "line"] }, { unique: true }),
  scan(
    "places",
    {},
    [4, [null, null]],
    [5, [null, null]],
    [6, ["a", 1]],
    [6, ["a", 3]],
    [2, ["a", 9]],
    [3, ["b", null]],
    [1, ["b", 2]],
  ),
  scan("places", { eq: ["b"] }, [3, ["b", null]], [1, ["b", 2]]),
  scan("places", { gt: ["a", 3], le: ["b", null] }, [2, ["a", 9]], [3, ["b", null]]),
  scan("places", { in: [["A", 9], ["B"]], ignoreCase: true }, [2, ["a", 9]], [3, ["b", null]], [1, ["b", 2]]),
  ["index/count", { file: "places", match: { eq: "a" } }, invalid("match.eq", "array")],
  ["index/count", { file: "places", match: { in: [["a"], ["a", 1, 1]] } }, invalid("match.in[1]")],
  ["index/count", { file: "places", match: { startsWith: "a" } }, fails("WrongFileKind")],
  [
    "vfile/append",
    {
      file,
      records: [
        { path: "b", line: 9 },
        { path: "a", line: 3 },
      ],
    },
    fails("ExpectationFailed", { file: "places", field: "records[1]", rid: 8 }, "record 6"),
  ],
  ["vfile/append", { file, records: [{ path: "b" }] }, fails("ExpectationFailed")],
  // 300 by 300 values are more combinations than an index lists, and queries still find the record.
  [
    "vfile/append",
    {
      file,
      records: [
        { path: Array.from({ length: 300 }, (_, n) => `p${n}`), line: Array.from({ length: 300 }, (_, n) => n) },
      ],
    },
    [7],
  ],
  ["index/count", { file: "places" }, 7],
  ["vfile/query", { file, where: { path: { eq: "p7" }, line: { eq: 8 } }, select: [] }, entries([7, {}])],
]);

contract("index/create refuses settings that do not go together, and a typed index names the record it refuses", [
  create,
  ["index/create", { file: "bad" }, invalid("valueType", "source")],
  ["index/create", { file: "bad", valueType: "any" }, invalid("valueType", "source")],
  bind("bad", {}, {}, invalid("source.field")),
  bind("bad", { field: "a", fields: ["b"] }, {}, invalid("source.fields")),
  bind("bad", { fields: [] }, {}, fails("InvalidParams")),
  bind("bad", { fields: ["a", "a"] }, {}, invalid("source.fields")),
  bind("bad", { fields: ["a", ""] }, {}, invalid("source.fields[1]")),
  bind("bad", { fields: ["a", "b"] }, { valueType: "string" }, invalid("valueType")),
  bind("bad", { field: "a" }, { maxLength: 5 }, invalid("maxLength")),
  bind("bad", { field: "a" }, { valueType: "int32", ignoreAccents: true }, invalid("ignoreAccents")),
  bind("pair", { fields: ["a", "b"] }),
  bind("pair", { fields: ["b", "a"] }, { ifMissing: true }, fails("FileExists")),
  bind("names", { field: "name" }, { valueType: "string" }),
  [
    "vfile/append",
    { file, records: [{}, { name: HALF }] },
    fails("InvalidParams", { field: "records[1].name", item: 1, rid: 2 }, "lone surrogate"),
  ],
  [
    "vfile/append",
    { file, records: [{}, {}, { name: LONG }] },
    fails("LimitExceeded", { field: "records[2].name", item: 2 }),
  ],
  ["vfile/count", { file }, 0],
  ["index/create", { file: "words", valueType: "string", ignoreAccents: true }],
  [
    "index/insertMany",
    {
      file: "words",
      entries: [
        [1, "été"],
        [2, "e\u0301te\u0301"],
        [3, "Ete"],
        [4, "が"],
        [5, "か"],
      ],
    },
    5,
  ],
  scan("words", { eq: "ete" }, [1, "été"], [2, "e\u0301te\u0301"]),
  scan("words", { startsWith: "か" }, [5, "か"]),
  scan("words", { eq: "か\u3099" }, [4, "が"]),
  scan("words", { eq: "ete", ignoreAccents: false }),
]);

const RANGE = { start: { line: 1, column: 2 }, end: { line: 3 } };

contract("select, after and group on the wire", [
  create,
  ...using({ file }, [
    [
      "vfile/append",
      {
        records: [
          { name: "b", range: RANGE, refs: [{ at: 1, by: 2 }, { by: 3 }], "x.y": 1 },
          { name: "a", $and: 5 },
          { name: "B" },
          7,
        ],
      },
    ],
    [
      "vfile/query",
      { select: ["refs.at", "range.start.line", "x.y", "range.absent"], limit: 1 },
      entries([1, { range: { start: { line: 1 } }, refs: [{ at: 1 }], "x.y": 1 }]),
    ],
    ["vfile/query", { select: [], offset: 2 }, entries([3, {}], [4, {}])],
    [
      "vfile/query",
      { select: [], orderBy: [{ field: "name", ignoreCase: true, descending: true }], limit: 2 },
      entries([1, { name: "b" }], [3, { name: "B" }]),
    ],
    ["vfile/count", { where: { $and: { eq: 5 } } }, 1],
    ["vfile/count", { where: { name: { in: [] } } }, 0],
    ["vfile/deleteWhere", { where: { $and: [{ name: {} }] } }, invalid("where")],
    ["vfile/deleteWhere", { where: { name: { in: [] } } }, 0],
    ["vfile/query", { orderBy: Array(65).fill("name") }, overLimit("orderBy")],
    [
      "vfile/group",
      { by: "name", reverse: true, limit: 2 },
      [
        { value: "b", count: 1 },
        { value: "a", count: 1 },
      ],
    ],
    ["vfile/delete", { rid: 2 }, true],
    [
      "vfile/query",
      { select: [], orderBy: "name", after: { rid: 2, record: { name: "a" } } },
      entries([1, { name: "b" }]),
    ],
  ]),
  ["vfile/create", { file: "notes", encoding: "text" }],
  ...using({ file: "notes" }, [
    ["vfile/append", { records: ["one", "two"] }],
    ["vfile/append", { records: ["three", HALF] }, invalid("records[1]", "lone surrogate")],
    ["vfile/query", { after: { rid: 1, record: "one" } }, entries([2, "two"])],
    ["vfile/query", { select: [] }, fails("WrongFileKind")],
    ["vfile/group", { by: "a" }, fails("WrongFileKind")],
  ]),
]);
