import { contract, invalid, using } from "./contract.ts";

const file = "notes";
const NOTES = [
  { folder: "food", title: "Soup", body: "hot soup", at: [1, 0] },
  { folder: "food", title: "Gazpacho", body: "cold soup", at: [0, 1] },
  { folder: "work", title: "Budget", body: "soup costs", at: [1, 1] },
  { folder: "work", title: "Plan", body: "cold calls", at: [0, 1] },
];
const SET_UP = using({ file }, [
  [
    "vfile/define",
    { indexes: ["folder"], text: { fields: ["title", "body"] }, vector: { field: "at", dimensions: 2 } },
  ],
  ["vfile/append", { records: NOTES }],
]);

const entries = (...rids) => rids.map((rid) => ({ rid, record: {} }));
const finds = (where, answer) => [
  "vfile/query",
  { file, where, select: [] },
  Array.isArray(answer) ? entries(...answer) : answer,
];
const soup = { $text: { query: "soup" } };

contract("$text stands anywhere in a where, with the options of a search", [
  ...SET_UP,
  finds(soup, [1, 2, 3]),
  finds({ ...soup, folder: "work" }, [3]),
  finds({ $not: soup }, [4]),
  finds({ $or: [{ $text: { query: "hot" } }, { folder: "work" }] }, [1, 3, 4]),
  finds({ $or: [{ $text: { query: "hot" } }, { title: "Plan" }] }, [1, 4]),
  finds({ $or: [{ $text: { query: "hot" } }, { title: "Gazpacho" }, { $text: { query: "calls" } }] }, [1, 2, 4]),
  finds({ $and: [soup, { $text: { query: "cold" } }] }, [2]),
  finds({ $text: { query: "soup -cold", operators: true, where: { folder: "food" } } }, [1]),
  finds({ $text: { query: "hot cal", mode: "any", prefix: true } }, [1, 4]),
  finds({ $text: { query: "budgte", typos: true, fields: ["title"] } }, [3]),
  finds({ $text: { query: "" } }, []),
  finds({ folder: { in: { file, field: "folder", where: { $text: { query: "calls" } } } } }, [3, 4]),
  ["vfile/query", { file, where: soup, select: [], reverse: true, after: entries(3)[0] }, entries(2, 1)],
  ["vfile/count", { file, where: soup }, 3],
  [
    "vfile/group",
    { file, where: soup, by: "folder" },
    [
      { value: "food", count: 2 },
      { value: "work", count: 1 },
    ],
  ],
  [
    "vector/search",
    { file: "notes-vector", vector: [0, 1], where: soup, select: [], limit: 1 },
    [{ rid: 2, record: {}, score: 1 }],
  ],
  ["text/count", { file: "notes-text", query: "cold", where: { $not: soup } }, 1],
  ["vfile/deleteWhere", { file, where: soup }, 3],
]);

contract("$text takes the defined index, the only one, or the one it names", [
  ...SET_UP,
  ["text/create", { file: "titles", source: { file, fields: ["title"] } }],
  finds(soup, [1, 2, 3]),
  finds({ $text: { query: "soup", index: "titles" } }, [1]),
  finds({ $text: { query: "soup", fields: ["folder"] } }, invalid("$text.fields[0]")),
  finds({ $text: { query: "soup", limit: 3 } }, invalid("where.$text.limit")),
  finds({ $text: { query: "soup", where: { a: { no: 1 } } } }, invalid("where.$text.where.a.no")),
  finds({ $text: { mode: "any" } }, invalid("where.$text.mode", '{"query": "..."}')),
  ["vfile/define", { file }],
  finds(soup, [1]),
  ["text/create", { file: "bodies", source: { file, fields: ["body"] } }],
  finds(soup, invalid("$text.index", "titles", "bodies")),
  ["vfile/define", { file: "other" }],
  ["vfile/count", { file: "other", where: soup }, invalid("$text", "has none")],
  ["vfile/count", { file: "other", where: { $text: { query: "a", index: "titles" } } }, invalid("$text.index")],
]);

contract("without a query, $text is a field like any other", [
  ["vfile/define", { file }],
  ["vfile/append", { file, records: [{ $text: "soup" }, { $text: "salad" }] }],
  finds({ $text: "soup" }, [1]),
  finds({ $text: { startsWith: "sa" } }, [2]),
]);

const part = (kind, name, indexes, scan, candidates) => ({
  part: kind,
  ...(name && { name }),
  file,
  indexes,
  scan,
  candidates,
});
const BY_FOLDER = ["notes-by-folder"];

contract("explain accounts for subqueries, includes and text searches", [
  ...SET_UP,
  ...using({ file }, [
    ["vfile/explain", { where: soup }, { indexes: ["notes-text"], scan: "index", candidates: 3, order: "id" }],
    [
      "vfile/explain",
      { where: { folder: { in: { file, field: "folder", where: { title: "Plan" } } } } },
      {
        indexes: BY_FOLDER,
        scan: "records",
        candidates: 6,
        order: "id",
        parts: [part("query", "", BY_FOLDER, "index", 2), part("subquery", "folder", [], "records", 4)],
      },
    ],
    [
      "vfile/explain",
      { where: { folder: "work" }, include: { alike: { file, field: "title", from: "title" } } },
      {
        indexes: BY_FOLDER,
        scan: "records",
        candidates: 6,
        order: "id",
        parts: [part("query", "", BY_FOLDER, "index", 2), part("include", "alike", [], "records", 4)],
      },
    ],
    [
      "vfile/explain",
      {
        where: { folder: "none" },
        include: { alike: { file, field: "title", from: "title", where: { $rid: { ge: 3 } } } },
      },
      {
        indexes: BY_FOLDER,
        scan: "records",
        candidates: 2,
        order: "id",
        parts: [part("query", "", BY_FOLDER, "index", 0), part("include", "alike", [], "records", 2)],
      },
    ],
    [
      "vfile/explain",
      { where: { folder: "work" }, limit: 1, include: { self: { file, field: "$rid", from: "$rid" } } },
      {
        indexes: BY_FOLDER,
        scan: "index",
        candidates: 3,
        order: "id",
        parts: [part("query", "", BY_FOLDER, "index", 2), part("include", "self", [], "ids", 1)],
      },
    ],
  ]),
]);
