// What the stores under test/fixtures/format-3 hold. They stand for the ones that users have, so these values must not change.

const MAX_ID = Number.MAX_SAFE_INTEGER;
const numbers = (first, count) => Array.from({ length: count }, (_, position) => first + position);
const bytes = (count) => ({ $bytes: Buffer.from(numbers(0, count)).toString("base64") });
const floats = (...values) => ({ $float32: Buffer.from(Float32Array.from(values).buffer).toString("base64") });
const members = (prefix, count, valueFor) =>
  Object.fromEntries(numbers(0, count).map((n) => [prefix + n, valueFor(n)]));
const numbered = (first, records) => records.map((record, position) => [first + position, record]);

/** Integers of each width, with a negative base and with absent rows; dictionaries of each coding; nested objects. */
const REGULAR = numbers(0, 128).map((n) => ({
  n,
  below: -300 * n,
  far: 2 ** 40 + 70_000 * n,
  farther: 30_000_000 * n,
  ...(n % 3 === 0 && { sometimes: n }),
  same: "same",
  kind: ["a", "é", null, 1.5, true][n % 5],
  name: `n${n}`,
  at: { start: { line: n % 7 } },
}));

const MIXED = [
  { a: 1, b: "x\ud83d" },
  { b: [1, { c: null }], a: { deep: {} } },
  JSON.parse('{"__proto__":1,"":"","a.b":2,"é":3}'),
  "not an object",
  [bytes(3), { inner: floats(1.5) }],
  { a: bytes(5), b: { $bytes: "AB==" } },
  -7,
  {},
];

/** Their names differ so much that the objects stay whole. */
const MAPS = numbers(0, 20).map((n) => ({ counts: members(`w${n}_`, 3, (count) => count) }));

/** A large value of each type, some over several chunks. */
const LARGE = { small: 1, ascii: numbers(0, 700).join(), in: { text: "é".repeat(600), list: numbers(0, 200) } };

/** The column of its block does not fit in a cell. */
const WIDE = members("m", 400, (n) => `v${n}`);

/** Groups of records that are written together. */
export const SHAPES = [
  numbered(1, REGULAR),
  MIXED.map((record, position) => [140 + position * position, record]),
  numbered(200, MAPS),
  numbered(300, [WIDE]),
  [[70_000, { ...LARGE, binary: bytes(900) }]],
  [[MAX_ID, { last: true }]],
];

/** The longest that fits in a cell, and some that lie in chunks. */
export const TEXTS = numbered(1, ["é\0😀", "x".repeat(4064), "y".repeat(4065), numbers(0, 1200).join()]);

/** Too long for a cell of an index. */
const LONG_NAME = `Z${"z".repeat(1100)}`;
/** Enough for several blocks of a dictionary, and two pages of a body. */
const MANY_WORDS = numbers(1000, 600).map((number) => `w${number}x`);

export const NOTES = numbered(1, [
  { id: "a", name: "Café", body: "The runners were running", code: "getFileName(URLs)", at: floats(1, 0, 0) },
  { id: "b", name: ["CAFÉ", "cafe", {}], body: ["running were", "an add-on for C++ in 東京都"], at: [0, 2, 0] },
  { id: "c", name: LONG_NAME, body: MANY_WORDS.join(" "), code: "file_name", at: floats(3, 4, 0) },
  { id: "d", body: "runs" },
  { id: "e", name: 7, code: "name file" },
]);

/** It is written with the notes and then deleted, which leaves a dead document in their segments. */
export const DELETED_NOTE = [6, { id: "gone", body: "running gone", code: "gone", at: [1, 1, 1] }];

export const DECLARATION = {
  file: "notes",
  key: "id",
  version: 2,
  indexes: [{ field: "name", ignoreCase: true, ignoreAccents: true }],
  text: { fields: ["body", "id"], weights: [1, 2], language: "english" },
  vector: { field: "at", dimensions: 3 },
};

export const CODE_INDEX = { file: "code", source: { file: "notes", fields: ["code"] }, tokenizer: "code" };

/** The rows of the index on `name`, as `readRows` answers them. */
export const NAMES = [
  [7, 5],
  ["Café", 1],
  ["CAFÉ", 2],
  [LONG_NAME, 3],
];

/** The notes that some searches find, by id. */
export const PROSE_SEARCHES = [
  [{ query: "run" }, [1, 2, 4]],
  [{ query: '"were running"' }, [1]],
  [{ query: '"were an"' }, []],
  [{ query: "addon c++ 京都" }, [2]],
  [{ query: '"w1598x w1599x"' }, [3]],
  [{ query: "urnners", typos: true }, [1]],
  [{ query: "gone" }, []],
];
export const CODE_SEARCHES = [
  [{ query: "file" }, [1, 3, 5]],
  [{ query: '"file name"' }, [1, 3]],
  [{ query: "urls" }, [1]],
];

/** A vector, and each note's cosine with it, best first. */
export const NEAREST = [
  [0, 1, 0],
  [
    [2, 1],
    [3, 0.8],
    [1, 0],
  ],
];
