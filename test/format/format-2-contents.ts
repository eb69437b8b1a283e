// What the stores under test/fixtures/format-2 hold. They stand for the ones that users have, so these values must not change.

const numbers = (first, count) => Array.from({ length: count }, (_, position) => first + position);
const file = "records";

/** Too long for a cell, and alike in all that fits in one. */
const [LONG_A, LONG_B] = [`${"L".repeat(4500)}a`, `${"l".repeat(1000)}z`];
/** More than one run holds. */
const COMMON_IDS = [...numbers(10, 130), 70_000];
/** Enough for several blocks of postings. */
const MANY_WORDS = numbers(1000, 300).map((number) => `w${number}x`);

export const RECORDS = [
  [1, { name: "Café", value: true, line: 2, body: "getFileName reads the naïve 東京都" }],
  [2, { name: "CAFÉ", value: [-1.5, "É", "e", {}], line: 1, body: ["the file", "the_name"] }],
  [3, { name: "apple", value: LONG_B, body: MANY_WORDS.join(" ") }],
  [4, { value: LONG_A }],
  [5, { name: "File", value: "x\ud83d" }],
  [6, "not an object"],
  ...COMMON_IDS.map((rid) => [rid, { value: 7, body: "common" }]),
];

/** It is added with the common records and then deleted, which leaves a dead document in their segment. */
export const DELETED = [500, { name: "gone", body: "common gone" }];

/** Each index's settings, and its rows as `readRows` answers them. */
export const INDEXES = {
  typed: [
    { valueType: "string", ignoreCase: true, source: { file, field: "name" } },
    [
      ["apple", 3],
      ["Café", 1],
      ["CAFÉ", 2],
      ["File", 5],
    ],
  ],
  any: [
    { ignoreCase: true, ignoreAccents: true, source: { file, field: "value" } },
    [[true, 1], [-1.5, 2], ...COMMON_IDS.map((rid) => [7, rid]), ["É", 2], [LONG_A, 4], [LONG_B, 3], ["x\ud83d", 5]],
  ],
  compound: [
    { unique: true, source: { file, fields: ["line", "name"] } },
    [
      ...[4, 6, ...COMMON_IDS].map((rid) => [[null, null], rid]),
      [[null, "File"], 5],
      [[null, "apple"], 3],
      [[1, "CAFÉ"], 2],
      [[2, "Café"], 1],
    ],
  ],
};

/** Each text index's settings, and the records that some queries find, best first. */
export const TEXT_INDEXES = {
  words: [
    { source: { file, fields: ["name", "body"] }, weights: [10, 1], tokenizer: "words" },
    { file: [5, 2], cafe: [2, 1], naive: [1], 京都: [1], '"the file"': [2], w1299x: [3], common: COMMON_IDS, gone: [] },
  ],
  code: [
    { source: { file, fields: ["body"] }, weights: [1], tokenizer: "code" },
    { file: [2, 1], getFileName: [1], theName: [2], w1000x: [3] },
  ],
};
