import { contract, fails, invalid, overLimit, RESTART, range, using } from "./contract.ts";

const file = "words";
const HIGHEST_ID = Number.MAX_SAFE_INTEGER;
const info = (activeKeys, settings) => ({ file, keyLength: 1024, recsPerKey: "many", activeKeys, ...settings });
const inserts = (...keys) => keys.map((key) => ["key/insert", { key }, true]);

const keyFile = (title, rows, settings) =>
  contract(title, using({ file }, [["key/create", { recsPerKey: "many", ...settings }, info(0, settings)], ...rows]));

keyFile("a key file is attached by create, and must be attached on each new connection", [
  ["key/create", { recsPerKey: "many" }, fails("FileExists", { file }, "ifMissing")],
  ["key/create", { recsPerKey: "one", ifMissing: true }, fails("FileExists", { file }, "other settings")],
  ["key/create", { recsPerKey: "many", keyLength: 9, ifMissing: true }, fails("FileExists", { file })],
  ["key/create", { file: "new" }, invalid("recsPerKey", "missing")],
  ["key/create", { file: "new", recsPerKey: "few" }, invalid("recsPerKey", '"one" or "many"')],
  ["key/create", { file: "new", recsPerKey: "one", keyLength: 0 }, invalid("keyLength")],
  ["key/create", { file: "new", recsPerKey: "one", keyLength: 1025 }, invalid("keyLength", "1024")],
  ...inserts("a"),
  ["key/info", {}, info(1)],
  ["key/detach", {}, null],
  ["key/detach", {}, null],
  ["key/exist", { key: "a" }, fails("NotAttached", { file }, "key/attach")],
  ["key/insert", { key: "b" }, fails("NotAttached", { file })],
  ["key/create", { recsPerKey: "many", keyLength: 1024, ifMissing: true }, info(1)],
  ["key/exist", { key: "a" }, true],
  RESTART,
  ["key/first", {}, fails("NotAttached", { file })],
  ["key/attach", {}, info(1)],
  ["key/attach", {}, info(1)],
  ["key/first", {}, "a"],
  ["key/attach", { file: "absent" }, fails("FileNotFound", { file: "absent" }, "Create")],
  ["key/detach", { file: "absent" }, fails("FileNotFound", { file: "absent" })],
]);

keyFile('look-ups answer "" where there is no key', [
  ...["key/first", "key/last"].map((method) => [method, {}, ""]),
  ...["key/find", "key/next", "key/prev"].map((method) => [method, { key: "a" }, ""]),
  ...inserts("dog", "bee", "cat"),
  ["key/insert", { key: "cat" }, false],
  ["key/insert", { key: "" }, invalid("key", "empty")],
  ["key/exist", { key: "cat" }, true],
  ["key/exist", { key: "ca" }, false],
  ["key/exist", { key: "Cat" }, false],
  ["key/exist", { key: "" }, false],
  ["key/first", {}, "bee"],
  ["key/last", {}, "dog"],
  ["key/find", { key: "cat" }, "cat"],
  ["key/find", { key: "cats" }, "dog"],
  ["key/find", { key: "" }, "bee"],
  ["key/find", { key: "dogs" }, ""],
  ["key/next", { key: "cat" }, "dog"],
  ["key/next", { key: "ca" }, "cat"],
  ["key/next", { key: "" }, "bee"],
  ["key/next", { key: "dog" }, ""],
  ["key/prev", { key: "cat" }, "bee"],
  ["key/prev", { key: "cats" }, "cat"],
  ["key/prev", { key: "bee" }, ""],
  ["key/prev", { key: "" }, ""],
]);

keyFile("key ids are permanent and never reused", [
  ...inserts("b", "a"),
  ["key/insert", { key: "a" }, false],
  ...inserts("c"),
  ["key/getKeyId", { key: "c" }, 3],
  ["key/getKeyId", { key: "z" }, -1],
  ["key/getKey", { keyId: 1 }, "b"],
  ...[0, -1, 4, HIGHEST_ID, 1e300].map((keyId) => ["key/getKey", { keyId }, ""]),
  ["key/getKey", { keyId: 1.5 }, invalid("keyId")],
  ["key/includeRecId", { key: "b", rid: 7 }, true],
  ["key/change", { oldKey: "b", newKey: "a" }, false],
  ["key/change", { oldKey: "b", newKey: "b" }, false],
  ["key/change", { oldKey: "y", newKey: "z" }, false],
  ["key/change", { oldKey: "b", newKey: "" }, invalid("newKey")],
  ["key/change", { oldKey: "b", newKey: "z" }, true],
  ["key/exist", { key: "b" }, false],
  ["key/getKey", { keyId: 1 }, "z"],
  ["key/getRecIds", { key: "z" }, [7]],
  ["key/delete", { key: "b" }, false],
  ["key/delete", { key: "z", ifEmpty: true }, false],
  ["key/delete", { key: "c", ifEmpty: true }, true],
  ["key/delete", { key: "z" }, true],
  ["key/getKey", { keyId: 3 }, ""],
  RESTART,
  ["key/attach", {}, info(1)],
  ...inserts("z"),
  ["key/getKeyId", { key: "z" }, 4],
  ["key/getRecIds", { key: "z" }, []],
]);

keyFile('a "many" file keeps record ids ascending', [
  ["key/includeRecId", { key: "k", rid: 1 }, false],
  ["key/removeRecId", { key: "k", rid: 1 }, false],
  ["key/getRecIdCount", { key: "k" }, 0],
  ["key/getRecId", { key: "k", n: 1 }, -1],
  ["key/getRecIds", { key: "k" }, []],
  ...inserts("k"),
  ...[256, HIGHEST_ID, 0, 255, 256, 2 ** 32].map((rid) => ["key/includeRecId", { key: "k", rid }, true]),
  ...[-1, 2 ** 53, 0.5, "1"].map((rid) => ["key/includeRecId", { key: "k", rid }, invalid("rid")]),
  ["key/getRecIdCount", { key: "k" }, 5],
  ["key/getRecIds", { key: "k" }, [0, 255, 256, 2 ** 32, HIGHEST_ID]],
  ["key/getRecIds", { key: "k", offset: 1, limit: 2 }, [255, 256]],
  ["key/getRecIds", { key: "k", offset: 5 }, []],
  ["key/getRecIds", { key: "k", limit: 0 }, []],
  ["key/getRecId", { key: "k", n: 1 }, 0],
  ["key/getRecId", { key: "k", n: 5 }, HIGHEST_ID],
  ...[0, -1, 6, 1e300].map((n) => ["key/getRecId", { key: "k", n }, -1]),
  ["key/removeRecId", { key: "k", rid: 99 }, true],
  ["key/removeRecId", { key: "k", rid: 0 }, true],
  ["key/getRecId", { key: "k", n: 1 }, 255],
  [
    "key/includeMany",
    {
      entries: [
        ["k", 255],
        ["k", 3],
        ["new", 3],
        ["new", 3],
      ],
    },
    2,
  ],
  ["key/includeMany", { entries: [] }, 0],
  [
    "key/includeMany",
    {
      entries: [
        ["lost", 1],
        ["", 1],
      ],
    },
    fails("InvalidParams", { item: 1 }, "entries[1]"),
  ],
  ["key/includeMany", { entries: [["lost", 1], ["x"]] }, invalid("entries[1]")],
  [
    "key/scan",
    {},
    [
      { key: "k", keyId: 1, recIdCount: 5 },
      { key: "new", keyId: 2, recIdCount: 1 },
    ],
  ],
]);

keyFile(
  'a "one" file holds one record id for each key, and ignores n',
  [
    ...inserts("k"),
    ["key/getRecId", { key: "k", n: 1 }, -1],
    ["key/includeRecId", { key: "k", rid: 0 }, true],
    ["key/includeRecId", { key: "k", rid: 0 }, false],
    ["key/includeRecId", { key: "k", rid: 6 }, false],
    ...[1, 0, -3, 99].map((n) => ["key/getRecId", { key: "k", n }, 0]),
    ["key/removeRecId", { key: "k", rid: 6 }, true],
    ["key/getRecIdCount", { key: "k" }, 1],
    ["key/removeRecId", { key: "k", rid: 0 }, true],
    [
      "key/includeMany",
      {
        entries: [
          ["k", 8],
          ["k", 9],
          ["l", 1],
        ],
      },
      2,
    ],
    ["key/getRecIds", { key: "k" }, [8]],
  ],
  { recsPerKey: "one" },
);

const BY_CODE_POINT = ["\0", "\0\0", "\0a", "\x01", "\x02", "a", "a\0", "a\0b", "a\x01", "ab", "\x7f", "e\u0301", "é"]
  .concat(["\ud7ff", "\ue000", "\ufeffa", "\ufffd", "\uffff", "\u{10000}", "😀", "\u{10ffff}"])
  .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));

keyFile("keys are any Unicode, stored exactly and ordered by code point", [
  ...inserts(...BY_CODE_POINT.toReversed()),
  ...BY_CODE_POINT.flatMap((key, rank) => [
    ["key/next", { key }, BY_CODE_POINT[rank + 1] ?? ""],
    ["key/getKey", { keyId: BY_CODE_POINT.length - rank }, key],
    ["key/rank", { key }, rank],
  ]),
  ["key/prev", { key: "\u{10000}" }, "\uffff"],
  ["key/count", { match: { gt: "\ufffd" } }, 4],
  ["key/count", { match: { startsWith: "a\0" } }, 2],
  ["key/count", { match: { contains: "\0" } }, 5],
  ["key/count", { match: { endsWith: "\x01" } }, 2],
  ...["\ud83d", "a\ude00", "\ude00\ud83d"].flatMap((key) => [
    ["key/insert", { key }, invalid("key", "lone surrogate")],
    ["key/find", { key }, invalid("key")],
    ["key/includeMany", { entries: [[key, 1]] }, invalid("entries[0][0]")],
    ["key/scan", { match: { startsWith: key } }, invalid("match.startsWith")],
  ]),
]);

const LONGEST = "x".repeat(1024);

keyFile("a key may be as long as the limit, and a look-up longer", [
  ...inserts(LONGEST, "\0".repeat(1024), "😀".repeat(256), "y"),
  ["key/insert", { key: `${LONGEST}x` }, overLimit("keyLength", file, "1025")],
  ["key/insert", { key: `${"😀".repeat(256)}x` }, overLimit("keyLength")],
  ["key/change", { oldKey: "y", newKey: `${LONGEST}x` }, overLimit("keyLength")],
  ["key/includeMany", { entries: [[`${LONGEST}x`, 1]] }, overLimit("keyLength")],
  ...[`${LONGEST}x`, `${LONGEST}\0`, "x".repeat(100_000), LONGEST + "😀".repeat(9000)].flatMap((key) => [
    ["key/exist", { key }, false],
    ["key/find", { key }, "y"],
    ["key/next", { key }, "y"],
    ["key/prev", { key }, LONGEST],
    ["key/getKeyId", { key }, -1],
    ["key/getRecIdCount", { key }, 0],
    ["key/includeRecId", { key, rid: 1 }, false],
    ["key/delete", { key }, false],
    ["key/change", { oldKey: key, newKey: "z" }, false],
    ["key/rank", { key }, 2],
    ["key/count", { match: { startsWith: key } }, 0],
    ["key/count", { match: { contains: key } }, 0],
  ]),
  ["key/prev", { key: "\0".repeat(100_000) }, "\0".repeat(1024)],
  ["key/last", {}, "😀".repeat(256)],
]);

keyFile(
  "keyLength counts UTF-8 bytes, and nothing is truncated",
  [
    ...inserts("abcd", "éé", "😀"),
    ...["abcde", "ééa"].map((key) => ["key/insert", { key }, overLimit("keyLength", file)]),
    ["key/exist", { key: "abcde" }, false],
    ["key/info", {}, info(3, { keyLength: 4 })],
  ],
  { keyLength: 4 },
);

keyFile("one key holds 100,000 record ids", [
  ["key/includeMany", { entries: [["before", 1]] }, 1],
  ["key/includeMany", { entries: range(1, 100_000).map((n) => ["big", 1 + ((n * 7919) % 100_000)]) }, 100_000],
  ["key/includeMany", { entries: [["later", 2]] }, 1],
  ["key/getRecIdCount", { key: "big" }, 100_000],
  ...[1, 32_768, 65_536, 100_000].map((n) => ["key/getRecId", { key: "big", n }, n]),
  ["key/getRecId", { key: "big", n: 100_001 }, -1],
  ["key/getRecIds", { key: "big" }, range(1, 100_000)],
  ["key/getRecIds", { key: "big", offset: 99_998, limit: 5 }, [99_999, 100_000]],
  ["key/delete", { key: "big" }, true],
  [
    "key/scan",
    {},
    [
      { key: "before", keyId: 1, recIdCount: 1 },
      { key: "later", keyId: 3, recIdCount: 1 },
    ],
  ],
]);
