// The calls that made test/fixtures/format-3/two-unicodes: with release 0.3.0, first under Node 20.16.0 and then 20.20.2.

/** A capital since Unicode 16, and its small letter. */
export const [CAPITAL, SMALL] = ["\ua7cbx", "\u0264x"];

export const DECLARATION = {
  file: "notes",
  indexes: [{ field: "name", ignoreCase: true, unique: true }, "name"],
  text: { fields: ["body"] },
};

export const UNDER_UNICODE_15 = [
  ["vfile/define", DECLARATION],
  [
    "vfile/append",
    { file: "notes", records: [{ name: CAPITAL, body: "☐ buy milk" }, { name: SMALL }, { name: `${CAPITAL} gone` }] },
  ],
  ["index/create", { file: "names", valueType: "string", ignoreCase: true, unique: true }],
  ["index/insertMany", { file: "names", entries: [CAPITAL, SMALL, "Zebra"].map((name, n) => [n + 1, name]) }],
];

/** This leaves the record's pair behind in the index that ignores case. */
export const UNDER_UNICODE_17 = [
  ["vfile/attach", { file: "notes" }],
  ["vfile/delete", { file: "notes", rid: 3 }],
];
