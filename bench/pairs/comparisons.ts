import type { Comparison, Unit } from "../report/outcomes.ts";

export interface EngineRow {
  work: string;
  sample: string;
  /** How many times better than a peer sectord has to be. */
  targets: Partial<Record<string, number>>;
  unit?: Unit;
}

export const ENGINE_PEERS = ["better-sqlite3", "lmdb", "classic-level"];

export const ENGINE_ROWS: EngineRow[] = [
  { work: "Load a pair, 1,000 to a synced commit", sample: "load", targets: { "better-sqlite3": 5, lmdb: 4 } },
  { work: "Seek", sample: "seek", targets: { "better-sqlite3": 2, lmdb: 1 } },
  { work: "Page of 50", sample: "page", targets: { "better-sqlite3": 2.5, lmdb: 1.2 } },
  { work: "Full scan", sample: "scan", targets: { "better-sqlite3": 3, lmdb: 1.2 } },
  { work: "Contains, over all values", sample: "contains", targets: { "better-sqlite3": 3 } },
  { work: "Count a wide range", sample: "count", targets: { "better-sqlite3": 1000, lmdb: 1000 } },
  { work: "Jump to entry 900,000", sample: "jump", targets: { "better-sqlite3": 1000, lmdb: 1000 } },
  { work: "One synced commit", sample: "commit", targets: { "better-sqlite3": 1, lmdb: 2 } },
  { work: "Fetch a 200-byte record by id", sample: "fetch", targets: { "better-sqlite3": 2, lmdb: 1 } },
  { work: "Size after compaction", sample: "size", unit: "bytes", targets: { "better-sqlite3": 1 } },
];

const STOCK_PAIR = "do-nothing vscode-jsonrpc pair";

export const DAEMON_ROWS: Comparison[] = [
  {
    work: "Look-up, 256 in flight",
    ours: ["node-client", "seek"],
    against: STOCK_PAIR,
    theirs: ["stock-jsonrpc", "pipelined"],
    target: 3,
  },
  {
    work: "Look-up, 256 in flight, the first 100,000",
    ours: ["node-client", "early"],
    against: STOCK_PAIR,
    theirs: ["stock-jsonrpc", "early"],
  },
  {
    work: "Look-up, 256 in flight",
    ours: ["node-client", "seek"],
    against: "better-sqlite3",
    theirs: ["better-sqlite3", "seek"],
  },
  {
    work: "Look-up, one at a time",
    ours: ["node-client", "single"],
    against: STOCK_PAIR,
    theirs: ["stock-jsonrpc", "single"],
    target: 1,
  },
  {
    work: "Look-up, one at a time",
    ours: ["node-client", "single"],
    against: "better-sqlite3",
    theirs: ["better-sqlite3", "seek"],
  },
  {
    work: "Load a pair from Node",
    ours: ["node-client", "load"],
    against: "better-sqlite3",
    theirs: ["better-sqlite3", "load"],
    target: 2,
  },
  {
    work: "Load a pair from Python",
    ours: ["python-client", "load"],
    against: "sqlite3",
    theirs: ["python-sqlite3", "load"],
    target: 2,
  },
  {
    work: "Synced write, 256 in flight",
    ours: ["node-client", "writes"],
    against: "better-sqlite3, a commit each",
    theirs: ["better-sqlite3", "commit"],
    target: 10,
  },
  {
    work: "Iterate a pair in Python",
    ours: ["python-client", "iterate"],
    against: "sqlite3",
    theirs: ["python-sqlite3", "iterate"],
    target: 1 / 1.5,
  },
  {
    work: "Start to first answer",
    ours: ["node-client", "start"],
    against: "an empty Node script",
    theirs: ["node-client", "emptyStart"],
  },
  {
    work: "Second window's look-up during a load, p99",
    ours: ["node-client", "window"],
    against: "one frame",
    theirs: 16_000,
    target: 1,
  },
  {
    work: "10M: peak resident memory",
    ours: ["node-client", "memory", "large"],
    against: "the bound",
    theirs: 256e6,
    unit: "bytes",
    target: 1,
  },
  {
    work: "10M: look-up, 256 in flight",
    ours: ["node-client", "seek", "large"],
    against: "the same at 1M",
    theirs: ["node-client", "seek"],
    target: 1 / 3,
  },
  {
    work: "10M: look-up, 256 in flight",
    ours: ["node-client", "seek", "large"],
    against: "better-sqlite3",
    theirs: ["better-sqlite3", "seek", "large"],
    target: 1,
  },
  {
    work: "10M: load a pair from Node",
    ours: ["node-client", "load", "large"],
    against: "better-sqlite3",
    theirs: ["better-sqlite3", "load", "large"],
    target: 1,
  },
  {
    work: "10M: seek, engine alone",
    ours: ["sectord", "seek", "large"],
    against: "the same at 1M",
    theirs: ["sectord", "seek"],
    target: 1 / 3,
  },
  {
    work: "10M: seek, engine alone",
    ours: ["sectord", "seek", "large"],
    against: "better-sqlite3",
    theirs: ["better-sqlite3", "seek", "large"],
    target: 1,
  },
];
