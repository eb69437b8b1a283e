import { BASELINE, BASELINE_TARGET } from "../baseline.ts";
import type { Comparison, Unit } from "../report/outcomes.ts";

interface Work {
  work: string;
  sample: string;
  /** Against SQLite. */
  target?: number;
  baselineTarget?: number;
  /** Against SQLite in a worker thread. */
  threadTarget?: number;
  unit?: Unit;
}

const THREAD_TARGET = 1.2;

/** What an editor does most. Their targets are set against the baseline. */
const MAIN_WORKS: Work[] = [
  { work: "Save a file", sample: "save", baselineTarget: 1.6 },
  { work: "Save, then look up a name", sample: "saveAndLookUp", baselineTarget: 1.6 },
  { work: "Save with nothing changed", sample: "saveUnchanged", baselineTarget: 3.5 },
  { work: "Definitions of a name", sample: "definitions", baselineTarget: 1.6, threadTarget: THREAD_TARGET },
  { work: "Outline of a file, by line", sample: "outline", baselineTarget: 1.7, threadTarget: THREAD_TARGET },
  { work: 'Prefix, first 100 with `orderBy: "name"`', sample: "prefixByName", baselineTarget: 4 },
  { work: "Count on an unindexed field", sample: "count", baselineTarget: 2.5 },
  { work: "Load a symbol, a commit for each file", sample: "load", baselineTarget: 1.15 },
];

const OTHER_WORKS: Work[] = [
  { work: "Load a symbol, 16 files in flight", sample: "loadInFlight", target: 2 },
  { work: "Size afterwards, without compaction", sample: "size", unit: "bytes", target: 2 },
  { work: "Definitions of a name, 16 in flight", sample: "definitionsInFlight" },
  { work: "Outline of a file, only name and line", sample: "narrowOutline" },
  { work: "Outline of a file that has been saved 50 times", sample: "wornOutline" },
  { work: "Prefix, first 100 in case-folded order", sample: "prefixFolded", target: 0.55, threadTarget: THREAD_TARGET },
  { work: "Prefix, first 50 in id order", sample: "prefixById" },
  { work: "Top 20 by an unindexed field", sample: "lastLines", target: 2 },
  { work: "Group by an indexed field with few values", sample: "group" },
  { work: "Build an index on `kind`", sample: "kindIndex", target: 1 },
  { work: "Build an index on `scope`", sample: "scopeIndex", target: 1 },
  { work: "Nested records: load a symbol", sample: "nestedLoad" },
  { work: "Nested records: size", sample: "nestedSize", unit: "bytes", target: 1.5 },
  { work: "Nested records: count on an unindexed field", sample: "nestedScan", target: 2 },
  { work: "Append one record", sample: "appendOne" },
  { work: "Fetch one record", sample: "fetchOne" },
  { work: "Change an unindexed field of one record", sample: "changeOne" },
  { work: "Change an indexed field of one record", sample: "renameOne" },
];

const WORKS = [...MAIN_WORKS, ...OTHER_WORKS];

function rowsAgainst(
  ours: string,
  theirs: string,
  targetOf?: (work: Work) => number | undefined,
  works = WORKS,
): Comparison[] {
  return works.map((row) => {
    const { work, sample, unit } = row;
    return { work, unit, ours: [ours, sample], against: theirs, theirs: [theirs, sample], target: targetOf?.(row) };
  });
}

const GROWING = ["load", "definitions", "outline", "prefixFolded"];

const TEN_TIMES_ROWS: Comparison[] = [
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

const STALL_ROWS: Comparison[] = Object.entries({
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

/** Each table's rows, by its title. */
export const TABLES: Record<string, Comparison[]> = {
  [`Saves and look-ups, against ${BASELINE}`]: rowsAgainst(
    "sectord",
    BASELINE,
    (work) => work.baselineTarget,
    MAIN_WORKS,
  ),
  [`The other rows, against ${BASELINE}`]: rowsAgainst("sectord", BASELINE, () => BASELINE_TARGET, OTHER_WORKS),
  "Against SQLite": rowsAgainst("sectord", "better-sqlite3", (work) => work.target),
  "Against SQLite in a worker thread": rowsAgainst(
    "sectord-beside-thread",
    "sqlite-thread",
    (work) => work.threadTarget,
  ),
  "The program of the 0.1.0 guide": rowsAgainst("first-guide", "first-guide-sqlite"),
  "Both on the newest LTS": rowsAgainst("sectord-lts", "node-sqlite"),
  [`From Python, against ${BASELINE}`]: rowsAgainst("python-client", "python-baseline", () => BASELINE_TARGET),
  "From Python, against SQLite": rowsAgainst("python-client", "python-sqlite3"),
  "Ten times the records": TEN_TIMES_ROWS,
  "A second window's longest wait": STALL_ROWS,
};
