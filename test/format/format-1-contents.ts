// What the stores under test/fixtures/format-1 hold, in the shape that `readStore` answers.
// Those stores stand for the ones that users have, so these values must not change.

const MAX_ID = Number.MAX_SAFE_INTEGER;
const numbers = (count) => Array.from({ length: count }, (_, position) => position + 1);
const base64 = (bytes) => Buffer.from(bytes).toString("base64");
const pairsOf = (values) => values.map((value, position) => [value, position + 1]);
const source = (field) => ({ file: "json", field });

/** Each file's kind, settings and rows. Key files get their keys in the order of their ids. */
export const FILES = {
  "one-each": [
    "key",
    { recsPerKey: "one", keyLength: 8 },
    [
      ["a\0b", 3, [0]],
      ["\ufffd", 1, [MAX_ID]],
      ["😀", 2, []],
    ],
  ],
  "many-each": [
    "key",
    { recsPerKey: "many", keyLength: 1024 },
    [
      ["few", 2, [1, 300]],
      ["k".repeat(1024), 1, numbers(2500)],
    ],
  ],
  bytes: [
    "vfile",
    { encoding: "bytes" },
    [
      [1, ""],
      [MAX_ID, base64(numbers(256))],
    ],
  ],
  text: [
    "vfile",
    { encoding: "text" },
    [
      [7, "é\0😀"],
      [300, numbers(4000).join()],
    ],
  ],
  json: [
    "vfile",
    { encoding: "json" },
    [
      [1, { name: "Straße", tags: [3, -1] }],
      [2, { name: "apple" }],
      [3, [1.5, "x"]],
    ],
  ],
  uint8: ["index", { valueType: "uint8" }, pairsOf([0, 128, 255])],
  int8: ["index", { valueType: "int8" }, pairsOf([-128, 0, 127])],
  uint16: ["index", { valueType: "uint16" }, pairsOf([0, 256, 65535])],
  int16: ["index", { valueType: "int16" }, pairsOf([-32768, -1, 32767])],
  int32: ["index", { valueType: "int32" }, pairsOf([-(2 ** 31), 5, 5, 2 ** 31 - 1])],
  int64: ["index", { valueType: "int64" }, pairsOf(["-9223372036854775808", -1, MAX_ID, "9223372036854775807"])],
  float32: ["index", { valueType: "float32" }, pairsOf([-1.5, 0, 2 ** 100])],
  float64: ["index", { valueType: "float64" }, pairsOf([-Number.MAX_VALUE, 0, Number.MIN_VALUE, 0.1])],
  string: [
    "index",
    { valueType: "string", maxLength: 300 },
    pairsOf(["", "\0", "\u0001", ...numbers(70).map((number) => `w${100 + number}`.padEnd(300, "-")), "\ufffd", "😀"]),
  ],
  "byte-index": ["index", { valueType: "bytes", maxLength: 4 }, pairsOf([[], [0], [0, 0], [255, 1]].map(base64))],
  "by-name": [
    "index",
    { valueType: "string", source: source("name"), unique: true, ignoreCase: true },
    [
      ["apple", 2],
      ["Straße", 1],
    ],
  ],
  "by-tag": [
    "index",
    { valueType: "int32", source: source("tags") },
    [
      [-1, 1],
      [3, 1],
    ],
  ],
};

/** A key and a record that were added and deleted again, and whose ids must not be given out a second time. */
export const USED_UP = { keyFile: "many-each", keyId: 3, recordFile: "text", rid: 900 };

/** The files of the store whose last commits are only in its log. */
export const LOGGED_FILES = ["many-each", "text", "json", "string", "by-name", "by-tag"];
