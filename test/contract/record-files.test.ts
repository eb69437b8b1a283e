import { contract, fails, invalid, overLimit, RESTART, range, using } from "./contract.ts";

const file = "notes";
const HIGHEST_ID = Number.MAX_SAFE_INTEGER;
const RECORD_LIMIT = 16 * 1024 * 1024;
const info = (encoding, recordCount) => ({ file, encoding, blockSize: 8192, recordCount });

const recordFile = (title, encoding, rows) =>
  contract(title, using({ file }, [["vfile/create", { encoding }, info(encoding, 0)], ...rows]));

const roundTrip = (rid, record, size) => [
  ["vfile/insert", { rid, record }, true],
  ["vfile/fetch", { rid }, record],
  ["vfile/getBufSize", { rid }, size],
];

recordFile("a record file is attached by create, and must be attached on each new connection", "text", [
  ["vfile/create", { encoding: "text" }, fails("FileExists", { file })],
  ["vfile/create", { encoding: "json", ifMissing: true }, fails("FileExists", { file })],
  ["vfile/create", { file: "new", encoding: "utf8" }, invalid("encoding", '"bytes" or "text" or "json"')],
  ["vfile/append", { records: ["a"] }, [1]],
  ["vfile/detach", {}, null],
  ["vfile/fetch", { rid: 1 }, fails("NotAttached", { file }, "vfile/attach")],
  ["vfile/append", { records: ["b"] }, fails("NotAttached", { file })],
  ["vfile/create", { encoding: "text", ifMissing: true }, info("text", 1)],
  ["vfile/info", {}, info("text", 1)],
  RESTART,
  ["vfile/count", {}, fails("NotAttached", { file })],
  ["vfile/attach", {}, info("text", 1)],
  ["vfile/attach", {}, info("text", 1)],
  ["vfile/fetch", { rid: 1 }, "a"],
]);

recordFile("records are found, replaced and deleted by id", "text", [
  ["vfile/exist", { rid: 5 }, false],
  ["vfile/getBufSize", { rid: 5 }, -1],
  ["vfile/fetch", { rid: 5 }, null],
  ["vfile/restore", { rid: 5, record: "x" }, false],
  ["vfile/delete", { rid: 5 }, false],
  ...roundTrip(5, "", 0),
  ["vfile/exist", { rid: 5 }, true],
  ["vfile/insert", { rid: 5, record: "x" }, false],
  ...roundTrip(1_000_000, "\ufeffé\0😀", 10),
  ...[20_000, 1, 4064, 4065, 8128, 8129, 0].flatMap((size) => [
    ["vfile/restore", { rid: 5, record: "y".repeat(size) }, true],
    ["vfile/getBufSize", { rid: 5 }, size],
    ["vfile/fetch", { rid: 5 }, "y".repeat(size)],
  ]),
  ...roundTrip(6, `x${"😀".repeat(3000)}`, 12_001),
  ["vfile/delete", { rid: 6 }, true],
  ["vfile/fetchMany", { rids: [6, 5, 5, 7] }, [null, "", "", null]],
  ["vfile/fetchMany", { rids: [] }, []],
  ["vfile/info", {}, info("text", 2)],
  ["vfile/insert", { rid: 7, record: 7 }, invalid("record", "string", file)],
  ["vfile/insert", { rid: 7, record: "\udc00" }, invalid("record", "lone surrogate")],
  ["vfile/insert", { rid: 7 }, invalid("record", "missing")],
  ["vfile/restore", { rid: 5, record: null }, invalid("record")],
  ["vfile/fetch", { rid: 5 }, ""],
]);

recordFile("append goes above every id ever used, up to 2^53-1", "text", [
  ["vfile/append", { records: [] }, []],
  ["vfile/append", { records: ["a", "b"] }, [1, 2]],
  ["vfile/insert", { rid: 100, record: "c" }, true],
  ["vfile/delete", { rid: 100 }, true],
  ["vfile/append", { records: ["lost", 5] }, fails("InvalidParams", { item: 1 }, "records[1]")],
  RESTART,
  ["vfile/attach", {}],
  ["vfile/append", { records: ["d"] }, [101]],
  ...[0, -1, 1.5, 2 ** 53, "1", null].map((rid) => ["vfile/insert", { rid, record: "x" }, invalid("rid")]),
  ...roundTrip(HIGHEST_ID - 1, "e", 1),
  ["vfile/append", { records: ["fits", "does not"] }, overLimit("id", file)],
  ["vfile/exist", { rid: HIGHEST_ID }, false],
  ["vfile/append", { records: ["last"] }, [HIGHEST_ID]],
  ["vfile/query", { reverse: true, limit: 1 }, [{ rid: HIGHEST_ID, record: "last" }]],
  ["vfile/delete", { rid: HIGHEST_ID }, true],
  ["vfile/append", { records: ["x"] }, overLimit("id")],
  ...roundTrip(HIGHEST_ID, "z".repeat(9000), 9000),
  ...roundTrip(3, "still open", 10),
]);

recordFile("bytes travel as checked base64", "bytes", [
  ...roundTrip(1, Buffer.from(range(0, 255)).toString("base64"), 256),
  ...roundTrip(2, "", 0),
  ...["A", "AA", "AA=", "A A=", "AA==\n", "-_-_", "AA==AA==", "é", 5, [1]].map((record) => [
    "vfile/insert",
    { rid: 3, record },
    invalid("record", "base64"),
  ]),
]);

const nested = (depth) => JSON.parse("[".repeat(depth) + "]".repeat(depth));

recordFile("a JSON record is any value but null", "json", [
  ...[false, 0, "", [], {}, [null], 5e-324, 1.7976931348623157e308, { a: { é: [1, "\0"] } }].flatMap((record, n) =>
    roundTrip(n + 1, record, Buffer.byteLength(JSON.stringify(record))),
  ),
  ["vfile/insert", { rid: 20, record: null }, invalid("record", "null")],
  ["vfile/append", { records: [1, null] }, fails("InvalidParams", { item: 1, field: "records[1]" }, "null")],
  ...roundTrip(30, { "\ud800": 1 }, 12),
  ...roundTrip(31, { a: ["a\ud83d"] }, 17),
  ...roundTrip(21, nested(256), 512),
  ["vfile/insert", { rid: 22, record: nested(257) }, overLimit("nesting")],
  ["vfile/append", { records: [nested(1000)] }, overLimit("nesting")],
]);

recordFile("a record may be 16 MiB, and not one byte more", "text", [
  ...roundTrip(1, `é${"r".repeat(RECORD_LIMIT - 2)}`, RECORD_LIMIT),
  ["vfile/restore", { rid: 1, record: `é${"r".repeat(RECORD_LIMIT - 1)}` }, overLimit("record", file, "16 MiB")],
  ["vfile/getBufSize", { rid: 1 }, RECORD_LIMIT],
]);
