import { call, contract, fails, invalid, overLimit, RESTART, range, using } from "./contract.ts";

const FRUIT = ["apple", "apricot", "banana", "Cherry", "grape"];
const fruitAt = (...lrs) => lrs.map((lr) => ({ lr, value: FRUIT[lr - 1] }));
const keysAt = (...ids) => ids.map((keyId) => ({ key: FRUIT[keyId - 1], keyId, recIdCount: 1 }));

/** Each match, and the fruit that it finds in order. */
const MATCHES = [
  [{}, [4, 1, 2, 3, 5]],
  [{ eq: "banana" }, [3]],
  [{ ne: "apricot" }, [4, 1, 3, 5]],
  [{ lt: "apricot" }, [4, 1]],
  [{ le: "apricot" }, [4, 1, 2]],
  [{ gt: "banana" }, [5]],
  [{ ge: "banana" }, [3, 5]],
  [{ startsWith: "ap" }, [1, 2]],
  [{ endsWith: "e" }, [1, 5]],
  [{ contains: "ap" }, [1, 2, 5]],
  [{ ge: "a", lt: "z", ne: "apple", contains: "p", endsWith: "e" }, [5]],
  [{ gt: "b", lt: "a" }, []],
  [{ eq: "apple", ne: "apple" }, []],
  [{ startsWith: "CH", ignoreCase: true }, [4]],
];

contract("scans, counts and ranks take a match and paging", [
  ["index/create", { file: "i", valueType: "string" }],
  ["key/create", { file: "k", recsPerKey: "one" }],
  ["index/insertMany", { file: "i", entries: FRUIT.map((value, n) => [n + 1, value]) }, 5],
  ["key/includeMany", { file: "k", entries: FRUIT.map((key) => [key, 1]) }, 5],
  ...MATCHES.flatMap(([match, found]) =>
    using({ match }, [
      ["index/scan", { file: "i" }, fruitAt(...found)],
      ["index/scan", { file: "i", reverse: true, offset: 1, limit: 2 }, fruitAt(...found.toReversed().slice(1, 3))],
      ["index/count", { file: "i" }, found.length],
      ["key/scan", { file: "k", offset: 1 }, keysAt(...found.slice(1))],
      ["key/count", { file: "k" }, found.length],
    ]),
  ),
  ...Object.entries({ "": 0, apple: 1, b: 3, zoo: 5 }).flatMap(([value, rank]) => [
    ["index/rank", { file: "i", value }, rank],
    ["key/rank", { file: "k", key: value }, rank],
  ]),
  ["key/count", { file: "k", match: { eq: 1 } }, invalid("match.eq", "a string")],
  ...using({ file: "n" }, [
    ["index/create", { valueType: "int16" }],
    ["index/insertMany", { entries: range(1, 1500).map((n) => [n, n]) }, 1500],
    ["index/scan", {}, range(1, 1000).map((n) => ({ lr: n, value: n }))],
    ["index/scan", { limit: 0 }, []],
    ["index/scan", { offset: Number.MAX_SAFE_INTEGER }, []],
    ["index/count", { match: { gt: 1.5 } }, invalid("match.gt", "integer")],
    ["index/count", { match: { contains: "1" } }, fails("WrongFileKind", { file: "n" })],
  ]),
]);

const file = "people";
const PEOPLE = [
  { name: "Ada", age: 36, tags: ["math", "code"], home: { city: "London" } },
  { name: "bob", age: 17, tags: [], home: { city: "Straße" } },
  { name: "Cy", age: null, tags: ["code"], pets: [{ kind: "cat" }, { kind: "dog" }] },
  { name: "ADA", age: 36, admin: true, "e.mail": "a@b" },
  { name: "Eve", scores: [1, 9] },
];
const people = (...rids) => rids.map((rid) => ({ rid, record: PEOPLE[rid - 1] }));
const PEOPLE_FILE = [
  ["vfile/create", { file, encoding: "json" }],
  ["vfile/append", { file, records: PEOPLE }],
];
const bind = (index, field, valueType, options, answer) => [
  "index/create",
  { file: index, valueType, source: { file, field }, ...options },
  answer,
];

const QUERIES = [
  [{ where: { age: { ge: 18 } } }, [1, 4]],
  [{ where: { age: { ne: 36 } } }, [2]],
  [{ where: { age: { gt: 16.5, lt: 1000 }, name: { startsWith: "A" } } }, [1, 4]],
  [{ where: { age: { eq: "36" } } }, []],
  [{ where: { age: {} } }, [1, 2, 4]],
  [{ where: { $not: { age: { eq: 36 } } } }, [2, 3, 5]],
  [{ where: { $or: [{ age: { lt: 18 } }, { tags: { eq: "code" } }, { tags: { eq: "math" } }] } }, [1, 2, 3]],
  [{ where: { $or: [] } }, []],
  [{ where: { tags: { ne: "code" } } }, [1]],
  [{ where: { scores: { gt: 2, lt: 8 } } }, []],
  [{ where: { "pets.kind": { eq: "dog" } } }, [3]],
  [{ where: { "e.mail": { contains: "@" }, admin: { eq: true } } }, [4]],
  [{ where: { "home.city": { eq: "STRASSE", ignoreCase: true } } }, [2]],
  [{ where: { name: { eq: "ada", ignoreCase: true } } }, [1, 4]],
  [{ where: { name: { eq: "Ada" } } }, [1]],
  [{ where: { "name.length": { gt: 0 } } }, []],
  [{ orderBy: "age" }, [3, 5, 2, 1, 4]],
  [{ orderBy: "age", reverse: true, offset: 1, limit: 3 }, [1, 2, 5]],
  [{ orderBy: "name" }, [4, 1, 3, 5, 2]],
  [{ orderBy: "tags" }, [2, 4, 5, 1, 3]],
].flatMap(([query, rids]) => [
  ["vfile/query", { file, ...query }, people(...rids)],
  ...(query.where ? [["vfile/count", { file, ...query }, rids.length]] : []),
]);

contract("where and orderBy answer the same with and without indexes", [
  ...PEOPLE_FILE,
  ...QUERIES,
  bind("by-age", "age", "uint8"),
  bind("by-name", "name", "string", { ignoreCase: true }),
  bind("by-tag", "tags", "string"),
  bind("by-score", "scores", "float32"),
  bind("by-city", "home.city", "string"),
  ...QUERIES,
  [
    "vfile/explain",
    { file, where: { age: { eq: 36 } } },
    { indexes: ["by-age"], scan: "index", candidates: 2, order: "id" },
  ],
  ["vfile/explain", { file, orderBy: "admin" }, { indexes: [], scan: "records", candidates: 5, order: "sort" }],
  ["vfile/query", { file, where: { age: [36] } }, invalid("where.age", "a match")],
  ["vfile/query", { file, where: { $and: [{ age: null }] } }, invalid("where.$and[0].age")],
  ["vfile/query", { file, where: { $or: [{}, { $not: { age: { is: 1 } } }] } }, invalid("where.$or[1].$not.age.is")],
  ["vfile/create", { file: "text", encoding: "text" }],
  ["vfile/query", { file: "text", where: { a: { eq: 1 } } }, fails("WrongFileKind", { file: "text" }, "JSON")],
  ["vfile/query", { file: "text", orderBy: "a" }, fails("WrongFileKind", { file: "text" })],
  bind("x", "a", "int8", { source: { file: "text", field: "a" } }, fails("WrongFileKind", { file: "text" })),
]);

const pairsOf = (index, ...pairs) => ["index/scan", { file: index }, pairs.map(([lr, value]) => ({ lr, value }))];

contract("a bound index follows every write, and takes none of its own", [
  ...PEOPLE_FILE,
  bind("by-age", "name", "uint8", {}, fails("InvalidParams", { file: "by-age", field: "name" }, "record 1")),
  bind("by-age", "", "uint8", {}, invalid("source.field")),
  bind("by-age", "a".repeat(1025), "uint8", {}, invalid("source.field")),
  bind("by-age", "age", "uint8", { ignoreCase: true }, invalid("ignoreCase")),
  bind("by-age", "age", "uint8", { source: { file: "absent", field: "a" } }, fails("FileNotFound", { file: "absent" })),
  bind("by-age", "age", "uint8"),
  bind("by-age", "age", "uint8", { ifMissing: true, unique: false }),
  bind("by-age", "years", "uint8", { ifMissing: true }, fails("FileExists", { file: "by-age" })),
  bind("by-tag", "tags", "string", { maxLength: 4 }),
  pairsOf("by-age", [2, 17], [1, 36], [4, 36]),
  pairsOf("by-tag", [1, "code"], [3, "code"], [1, "math"]),
  RESTART,
  ...using({ file }, [
    ["vfile/attach", {}],
    ["vfile/restore", { rid: 1, record: { age: 37, tags: ["art", null, "art"] } }, true],
    ["vfile/insert", { rid: 1, record: { age: 1 } }, false],
    ["vfile/insert", { rid: 9, record: { age: [3, 2] } }, true],
    ["vfile/delete", { rid: 2 }, true],
    ...["36", 256, 1.5, true, {}, [[1]], [1, "x"], `x${"😀".repeat(99)}`, "😀".repeat(99)].map((age) => [
      "vfile/restore",
      { rid: 4, record: { age } },
      fails("InvalidParams", { file: "by-age", field: "age" }, "record 4"),
    ]),
    [
      "vfile/append",
      { records: [{ age: 1 }, { tags: ["sport"] }] },
      overLimit("maxLength", "by-tag", '"tags" of record 11'),
    ],
    ["vfile/fetch", { rid: 4 }, PEOPLE[3]],
  ]),
  pairsOf("by-age", [9, 2], [9, 3], [4, 36], [1, 37]),
  pairsOf("by-tag", [1, "art"], [3, "code"]),
  ...using({ file: "by-age" }, [
    ["index/insert", { lr: 1, value: 1 }, fails("ReadOnly", { file: "by-age" }, file)],
    ["index/insertMany", { entries: [[1, 1]] }, fails("ReadOnly")],
    ["index/delete", { lr: 0, value: 36 }, fails("ReadOnly")],
  ]),
  ["store/deleteFile", { file }, fails("ReadOnly", { file }, '"by-age"', '"by-tag"')],
  ["store/deleteFile", { file: "by-age" }, null],
  ["vfile/append", { file, records: [{ age: "any" }] }, [10]],
  ["store/deleteFile", { file: "by-tag" }, null],
  ["store/deleteFile", { file }, null],
]);

contract("unique refuses a second record, and ignoreCase keeps the spelling", [
  ...PEOPLE_FILE,
  bind(
    "by-name",
    "name",
    "string",
    { unique: true, ignoreCase: true },
    fails("ExpectationFailed", { file: "by-name" }),
  ),
  ["vfile/delete", { file, rid: 4 }, true],
  bind("by-name", "name", "string", { unique: true, ignoreCase: true }),
  ...using({ file }, [
    [
      "vfile/append",
      { records: [{ name: "Zed" }, { name: "BOB" }] },
      fails("ExpectationFailed", { item: 1 }, "record 2"),
    ],
    ["vfile/restore", { rid: 3, record: { name: "eve" } }, fails("ExpectationFailed", { file: "by-name" })],
    ["vfile/restore", { rid: 2, record: { name: "Bob" } }, true],
    ["vfile/append", { records: [{}, {}, { name: ["Maße", "MASSE"] }, { name: "ΟΔΟΣ" }] }, [6, 7, 8, 9]],
  ]),
  pairsOf("by-name", [1, "Ada"], [2, "Bob"], [3, "Cy"], [5, "Eve"], [8, "Maße"], [9, "ΟΔΟΣ"]),
  ["vfile/count", { file, where: { name: { eq: "MASSE" } } }, 1],
  ...using({ file: "by-name" }, [
    ["index/getValues", { cond: "EQ", value: "οδος" }, [9]],
    ["index/getRange", { low: "b", lowCond: "GE", high: "D", highCond: "LT" }, [2, 3]],
    ["index/getSubstring", { cond: "CO", value: "SS" }, [8]],
    ["index/getSubstringAt", { position: 4, value: "E" }, [8]],
    ["index/count", { match: { eq: "ada" } }, 1],
    ["index/count", { match: { eq: "ada", ignoreCase: false } }, 0],
    ["cursor/open", {}, 1],
  ]),
  ["cursor/seek", { cursor: 1, value: "bOB" }, { lr: 2, value: "Bob" }],
  ["cursor/next", { cursor: 1 }, { lr: 3, value: "Cy" }],
  ["vfile/append", { file, records: [{ name: "İ".repeat(512) }, { name: "\u0390".repeat(500) }] }, [10, 11]],
  ["vfile/append", { file, records: [{ name: "\u0390".repeat(512) }] }, [12]],
]);

const replaceAdults = (record) => ({
  calls: [
    call("vfile/deleteWhere", { file, where: { age: { eq: 36 } } }, 2),
    call("vfile/append", { file, records: [record] }, [6]),
  ],
});

contract("deleteWhere needs a condition, and with append replaces records in one batch", [
  ...PEOPLE_FILE,
  bind("by-age", "age", "uint8", {}),
  ...[{}, { name: {} }, { name: { ignoreCase: true } }, { $or: [{ age: { eq: 1 } }, {}] }].map((where) => [
    "vfile/deleteWhere",
    { file, where },
    invalid("where", "empty"),
  ]),
  ["vfile/deleteWhere", { file, where: { name: { eq: null } } }, invalid("where.name.eq")],
  ["vfile/deleteWhere", { file, where: { name: null } }, invalid("where.name")],
  ["vfile/deleteWhere", { file, where: { $or: [] } }, 0],
  ["store/batch", replaceAdults({ age: "old" }), fails("InvalidParams", { call: 1, item: 0 })],
  ["vfile/query", { file }, people(1, 2, 3, 4, 5)],
  ["store/batch", replaceAdults({ age: 36 }), [2, [6]]],
  pairsOf("by-age", [2, 17], [6, 36]),
  ["vfile/deleteWhere", { file, where: { $not: { age: {} } } }, 2],
  ["vfile/count", { file }, 2],
]);

contract(
  "__proto__ and constructor are ordinary fields",
  ["__proto__", "constructor"].flatMap((field) => {
    // A computed name makes an own property, even of `__proto__`.
    const records = [{ [field]: "b" }, {}, { [field]: "a" }, { inner: { [field]: { name: "c" } } }];
    const found = (...rids) => rids.map((rid) => ({ rid, record: records[rid - 1] }));
    const queries = [
      ["vfile/query", { where: { [field]: { ne: "a" } } }, found(1)],
      ["vfile/query", { where: { [field]: [] } }, found(1, 3)],
      ["vfile/query", { where: { [`inner.${field}.name`]: { ge: "" } } }, found(4)],
      ["vfile/query", { where: { [`${field}.name`]: { ge: "" } } }, []],
      ["vfile/query", { orderBy: field }, found(2, 4, 3, 1)],
      ["vfile/query", { where: { [field]: "a" } }, found(3)],
      ["vfile/query", { where: { [field]: null } }, invalid(`where.${field}`)],
    ];
    return using({ file: field }, [
      ["vfile/create", { encoding: "json" }],
      ["vfile/append", { records }],
      ...queries,
      ["index/create", { file: `by${field}`, valueType: "string", source: { file: field, field } }],
      pairsOf(`by${field}`, [3, "a"], [1, "b"]),
      ...queries,
      ["vfile/deleteWhere", { where: { [field]: { eq: "b" } } }, 1],
    ]);
  }),
);
