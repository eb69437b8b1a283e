import { call, contract, fails, invalid, RESTART, using } from "./contract.ts";

const file = "files";
const PIPE = { path: "net/pipe.go", text: "package net\r\n\r\nfunc newReader() {\r\n\treturn Reader{}\r\n}" };
const MAIN = { path: "main.go", text: "\ufeffpackage main\n// 😀 reader, READER\n" };

/** The same rows with the index and without it. */
function grep(title, records, rows) {
  for (const trigrams of [[], ["text"]]) {
    const setUp = [
      ["vfile/define", { trigrams }],
      ["vfile/append", { records }],
    ];
    contract(`${title}, ${trigrams.length > 0 ? "with" : "without"} an index`, using({ file }, [...setUp, ...rows]));
  }
}

const ask = (pattern, options, answer) => ["vfile/grep", { field: "text", pattern, ...options }, answer];
const count = (text, answer) => ["vfile/count", { where: { text } }, answer];
const regex = true;
const line = (rid, number, text, ...ranges) => ({
  rid,
  record: { path: [PIPE, MAIN][rid - 1].path },
  line: number,
  text,
  ranges,
});
const FUNC = (...ranges) => line(1, 3, "func newReader() {", ...ranges);
const RETURN = (...ranges) => line(1, 4, "\treturn Reader{}", ...ranges);
const COMMENT = (...ranges) => line(2, 2, "// 😀 reader, READER", ...ranges);

grep(
  "lines come with their numbers and ranges",
  [PIPE, MAIN],
  [
    ask("func \\w+Reader\\(", { regex }, [FUNC([0, 15])]),
    ask("func \\w+Reader\\(", {}, []),
    ask("Reader", { wholeWord: true }, [RETURN([8, 14])]),
    ask("reader", { ignoreCase: true, where: { path: { glob: "*.go" } } }, [COMMENT([5, 11], [13, 19])]),
    ask("(?i)r, reader$", { regex }, [COMMENT([10, 19])]),
    ask("(?<!^|.)", { regex }, []),
    ask("😀", {}, [COMMENT([3, 4])]),
    ask("^package", { regex, orderBy: "path" }, [
      line(2, 1, "package main", [0, 7]),
      line(1, 1, "package net", [0, 7]),
    ]),
    ask("^$", { regex }, [line(1, 2, "")]),
    ask("net\\s", { regex }, []),
    ask("net\r\n", {}, []),
    ask("}", { context: 1, perRecord: 1 }, [{ ...RETURN([15, 16]), above: ["func newReader() {"], below: ["}"] }]),
    ask("Reader", { limit: 1, after: FUNC() }, [RETURN([8, 14])]),
    ask("Reader", { perRecord: 1, after: FUNC() }, []),
    ask("main", { select: ["text"] }, [{ ...line(2, 1, "package main", [8, 12]), record: { text: MAIN.text } }]),
    ask("main", { select: [], include: { same: { file, field: "path", from: "path", select: [] } } }, [
      { ...line(2, 1, "package main", [8, 12]), record: {}, included: { same: [{ rid: 2, record: {} }] } },
    ]),
    count({ regex: "^func .*\\{$" }, 1),
    count({ regex: "^PACKAGE", ignoreCase: true }, 2),
    count({ regex: "^package", contains: "😀" }, 1),
  ],
);

grep(
  "what people type for ripgrep works",
  [PIPE, MAIN],
  [
    ask("\\/\\/\\ .\\ reader\\,", { regex }, [COMMENT([0, 12])]),
    ask("Reader\\(\\) {", { regex }, [FUNC([8, 18])]),
    ask("Reader\\{}", { regex }, [RETURN([8, 16])]),
    ask('[\\-\\:\\"]|\\[]byte', { regex }, []),
    ask("a\\-(b", { regex }, invalid("pattern", "Unterminated group", "position 5")),
    ask("(?i)\\:😀**b", { regex }, invalid("pattern", "Nothing to repeat", "position 9")),
    ask("^[[:space:]][[:lower:]_]+[^]]\\[?R", { regex }, [RETURN([0, 9])]),
    ask("[]{]}|[][]", { regex }, [RETURN([14, 16])]),
    ask("[a-z&&[^x]]\\[", { regex }, invalid("pattern", "position 10")),
    ask("[[:letter:]]", { regex }, invalid("pattern")),
    ask("\\b{start}net", { regex }, invalid("pattern")),
    ask("\\p{Han}", { regex }, invalid("pattern", "Script=Han")),
    ask("net", { orderBy: "path", after: { rid: 1, line: 1 } }, invalid("after.record")),
    ask("a".repeat(4097), {}, fails("LimitExceeded", { limit: "pattern" }, "4096")),
    ask("\\p{L}".repeat(26), { regex }, fails("LimitExceeded", { limit: "pattern" })),
    ask(`${"(".repeat(2000)}${")".repeat(2000)}`, { regex }, fails("LimitExceeded", { limit: "pattern" }, "nested")),
    count({ regex: "(" }, invalid("where.text.regex", "position 1")),
    count({ regex: "e", ignoreAccents: true }, invalid("where.text.ignoreAccents")),
  ],
);

const LONG = `${"😀".repeat(1500)}needle${"-".repeat(1500)}needle`;
grep(
  "of a long line only a part is given",
  [{ text: `${LONG}\nnext` }, { text: "😀".repeat(1000) }],
  [
    ask("needle", {}, [
      {
        rid: 1,
        record: {},
        line: 1,
        text: `${"😀".repeat(200)}needle${"-".repeat(794)}`,
        ranges: [[200, 206]],
        column: 1300,
      },
    ]),
    ask("-needle$", { regex }, [
      { rid: 1, record: {}, line: 1, text: `${"-".repeat(994)}needle`, ranges: [[993, 1000]], column: 2012 },
    ]),
    ask("next", { context: 1 }, [
      { rid: 1, record: {}, line: 2, text: "next", ranges: [[0, 4]], above: ["😀".repeat(1000)], below: [] },
    ]),
    ask("^😀+$", { regex }, [{ rid: 2, record: {}, line: 1, text: "😀".repeat(1000), ranges: [[0, 1000]] }]),
  ],
);

const FAR = `foo foo ${"y".repeat(5000)} bar`;
const shownOfFar = (...ranges) => [{ rid: 1, record: {}, line: 1, text: FAR.slice(0, 1000), ranges, column: 0 }];
grep(
  "a lookahead sees all of a long line",
  [{ text: FAR }],
  [ask("foo(?=.*bar)", { regex }, shownOfFar([0, 3], [4, 7])), ask("foo(?!.*bar)|^foo", { regex }, shownOfFar([0, 3]))],
);

contract("the field may be nested, or a list of strings, and the record has all else", [
  ["vfile/define", { file, trigrams: ["cell.source"] }],
  [
    "vfile/append",
    { file, records: [{ n: 1, cell: { kind: "code", source: ["import os\n", 7, "os.exit()"] } }, "text"] },
  ],
  [
    "vfile/grep",
    { file, field: "cell.source", pattern: "exit" },
    [{ rid: 1, record: { n: 1, cell: { kind: "code" } }, line: 2, text: "os.exit()", ranges: [[3, 7]] }],
  ],
]);

const index = "files-trigrams-text";
const found = (...paths) => [
  "vfile/group",
  { file, by: "path", where: { text: { contains: "Reader" } } },
  paths.map((value) => ({ value, count: 1 })),
];

contract("a trigram index follows every write, and a declaration makes and drops it", [
  ["vfile/define", { file, key: "path" }],
  ["vfile/put", { file, records: [PIPE, MAIN] }],
  [
    "vfile/define",
    { file, key: "path", trigrams: ["text"] },
    {
      file,
      encoding: "json",
      blockSize: 8192,
      recordCount: 2,
      key: ["path"],
      version: 1,
      indexes: ["files-by-path", index],
      previousVersion: 1,
    },
  ],
  [
    "vfile/explain",
    { file, where: { text: { glob: "**newReader**" } } },
    { indexes: [index], scan: "index", candidates: 1, order: "id" },
  ],
  ["vfile/updateWhere", { file, where: { path: MAIN.path }, set: { text: "Reader" } }, 1],
  found(MAIN.path, PIPE.path),
  ["store/batch", { calls: [call("vfile/clear", { file }, 0)] }, fails("ExpectationFailed")],
  RESTART,
  ["vfile/attach", { file }],
  ["vfile/deleteWhere", { file, where: { text: { regex: "^func" } } }, 1],
  found(MAIN.path),
  ["store/reindex", { file: index }, { indexes: [index] }],
  ["store/compact", {}],
  found(MAIN.path),
  ["text/info", { file: index }, fails("WrongFileKind", { file: index }, "a trigram index", "vfile/grep")],
  ["vfile/define", { file, trigrams: [""] }, invalid("trigrams[0]")],
  ["vfile/define", { file, key: "path" }],
  ["store/inspect", { file: index }, fails("FileNotFound")],
  ["vfile/create", { file: "texts", encoding: "text" }],
  ["vfile/grep", { file: "texts", field: "text", pattern: "a" }, fails("WrongFileKind", { file: "texts" })],
]);

contract("a regex is a match on an index and on a key file too", [
  ["index/create", { file: "names", valueType: "string", ignoreCase: true }],
  [
    "index/insertMany",
    {
      file: "names",
      entries: [
        [1, "getName"],
        [2, "setName"],
        [3, "get"],
      ],
    },
  ],
  ["index/count", { file: "names", match: { regex: "^[gs]ETN" } }, 2],
  ["index/count", { file: "names", match: { regex: "^[gs]ETN", ignoreCase: false } }, 0],
  ["index/count", { file: "names", match: { regex: "[" } }, invalid("match.regex")],
  ["key/create", { file: "keys", recsPerKey: "one" }],
  ["key/insert", { file: "keys", key: "a.go" }],
  ["key/count", { file: "keys", match: { regex: "\\.go$" } }, 1],
  ["index/create", { file: "numbers", valueType: "int32" }],
  ["index/count", { file: "numbers", match: { regex: "1" } }, fails("WrongFileKind")],
]);
