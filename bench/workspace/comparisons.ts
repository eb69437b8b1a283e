import type { Comparison, Unit } from "../report/outcomes.ts";

export interface Work {
  work: string;
  sample: string;
  target?: number;
  /** Against SQLite in a worker thread. */
  threadTarget?: number;
  unit?: Unit;
}

const LOOK_UP_TARGETS = { target: 0.55, threadTarget: 1.2 };

export const WORKS: Work[] = [
  { work: "Index a symbol, a commit for each file", sample: "load", target: 1.3 },
  { work: "Index a symbol, 16 files in flight", sample: "loadInFlight", target: 2 },
  { work: "Size afterwards, without compaction", sample: "size", unit: "bytes", target: 2 },
  { work: "Replace one file's symbols", sample: "replace", target: 1.2 },
  { work: "Definitions of a name", sample: "definitions", ...LOOK_UP_TARGETS },
  { work: "Definitions of a name, 16 in flight", sample: "definitionsInFlight" },
  { work: "Outline of a file, by line", sample: "outline", ...LOOK_UP_TARGETS },
  { work: "Outline of a file, only name and line", sample: "narrowOutline" },
  { work: "Prefix, first 100 in case-folded order", sample: "prefixFolded", ...LOOK_UP_TARGETS },
  { work: 'Prefix, first 100 with `orderBy: "name"`', sample: "prefixByName" },
  { work: "Prefix, first 50 in id order", sample: "prefixById" },
  { work: "Count on an unindexed field", sample: "count", target: 4 },
  { work: "Top 20 by an unindexed field", sample: "lastLines", target: 2 },
  { work: "Group by an indexed field with few values", sample: "group" },
  { work: "Build an index on `kind`", sample: "kindIndex", target: 1 },
  { work: "Build an index on `scope`", sample: "scopeIndex", target: 1 },
  { work: "Nested records: index a symbol", sample: "nestedLoad" },
  { work: "Nested records: size", sample: "nestedSize", unit: "bytes", target: 1.5 },
  { work: "Nested records: count on an unindexed field", sample: "nestedScan", target: 2 },
];

export function rowsAgainst(ours: string, theirs: string, targetOf: (work: Work) => number | undefined): Comparison[] {
  return WORKS.map((row) => {
    const { work, sample, unit } = row;
    return { work, unit, ours: [ours, sample], against: theirs, theirs: [theirs, sample], target: targetOf(row) };
  });
}

export const OTHER_PAIRS: [title: string, ours: string, theirs: string][] = [
  ["The program of the 0.1.0 guide", "first-guide", "first-guide-sqlite"],
  ["Both on the newest LTS", "sectord-lts", "node-sqlite"],
  ["From Python, one side after the other", "python-client", "python-sqlite3"],
];

export const ONE_BY_ONE_ROWS: Comparison[] = Object.entries({
  appendOne: "Append one record",
  fetchOne: "Fetch one record",
  changeOne: "Change an unindexed field of one record",
  renameOne: "Change an indexed field of one record",
}).map(([sample, work]) => ({
  work,
  ours: ["sectord", sample],
  against: "0.2.0",
  theirs: ["released", sample],
  target: 1,
}));

const GROWING = ["load", "definitions", "outline", "prefixFolded"];

export const TEN_TIMES_ROWS: Comparison[] = [
  {
    work: "Peak resident memory",
    ours: ["sectord", "memory", "large"],
    against: "the bound",
    theirs: 256e6,
    target: 1,
    unit: "bytes",
  },
  ...WORKS.filter(({ sample }) => GROWING.includes(sample)).map(
    ({ work, sample }): Comparison => ({
      work,
      ours: ["sectord", sample, "large"],
      against: "the smaller run",
      theirs: ["sectord", sample],
      target: 1 / 3,
    }),
  ),
];

export const STALL_ROWS: Comparison[] = Object.entries({
  manyWords: "Appending 64 records of 25,000 indexed words",
  lastPage: "The last page under an unindexed `orderBy`",
  hugeOr: "An `$or` of 100,000 names beside another condition",
  hugeResult: "A whole index as one result",
  hugeBatch: "A batch of 100,000 calls",
}).map(([sample, work]) => ({
  work,
  ours: ["concurrent", sample],
  against: "50 ms beyond its parsing",
  theirs: ["concurrent", `${sample}Bound`],
  target: 1,
}));
