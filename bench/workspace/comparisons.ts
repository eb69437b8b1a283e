import type { Comparison, Unit } from "../report/outcomes.ts";

export interface Work {
  work: string;
  sample: string;
  target?: number;
  unit?: Unit;
  /** Where ours comes from, if not from the same sample of the side `sectord`. */
  ours?: Comparison["ours"];
}

export const WORKS: Work[] = [
  { work: "Index a symbol, a commit for each file", sample: "load", target: 2 },
  {
    work: "Index a symbol, 16 files in flight",
    sample: "load",
    ours: ["sectord-concurrent", "loadInFlight"],
    target: 3,
  },
  { work: "Size afterwards, without compaction", sample: "size", unit: "bytes", target: 1 },
  { work: "Replace one file's symbols", sample: "replace", target: 1.5 },
  { work: "Definitions of a name", sample: "definitions", target: 0.6 },
  { work: "Definitions of a name, 16 in flight", sample: "definitionsInFlight", target: 1 },
  { work: "Outline of a file, by line", sample: "outline", target: 1 },
  { work: "Outline of a file, only name and line", sample: "narrowOutline" },
  { work: "Prefix, first 100 in case-folded order", sample: "prefixFolded", target: 0.7 },
  { work: 'Prefix, first 100 with `orderBy: "name"`', sample: "prefixByName", target: 1 },
  { work: "Prefix, first 50 in id order", sample: "prefixById", target: 1 },
  { work: "Count on an unindexed field", sample: "count", target: 0.5 },
  { work: "Top 20 by an unindexed field", sample: "top", target: 0.5 },
  { work: "Group by an indexed field with few values", sample: "group", target: 20 },
  { work: "Build an index on `kind`", sample: "kindIndex", target: 0.5 },
  { work: "Build an index on `scope`", sample: "scopeIndex", target: 0.5 },
];

export const MAIN_ROWS: Comparison[] = WORKS.map(({ sample, ours, ...row }) => ({
  ...row,
  ours: ours ?? ["sectord", sample],
  against: "better-sqlite3",
  theirs: ["better-sqlite3", sample],
}));

export const OTHER_PAIRS: [title: string, ours: string, theirs: string][] = [
  ["The 0.1.0 guide's program, against better-sqlite3", "sectord-released", "better-sqlite3"],
  ["Against better-sqlite3 in a worker thread", "sectord", "sqlite-thread"],
  ["Against node:sqlite, both on the newest LTS", "sectord-lts", "node-sqlite"],
  ["Python client, against sqlite3", "python-client", "python-sqlite3"],
];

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
  ...WORKS.filter(({ sample, ours }) => GROWING.includes(sample) && !ours).map(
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
  ours: ["sectord-concurrent", sample],
  against: "50 ms beyond its parsing",
  theirs: ["sectord-concurrent", `${sample}Bound`],
  target: 1,
}));
