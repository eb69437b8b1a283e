// Full-text search over chunks of real headers, through the Node client, against FTS5 and MiniSearch in process.

import { join } from "node:path";
import { describeRun, installed } from "../report/machine.ts";
import type { Comparison } from "../report/outcomes.ts";
import { comparisonTable } from "../report/tables.ts";
import { takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { type TextInput, writeChunks } from "./workload.ts";

const OURS = "node-client";
const LOAD = "Load a chunk, 100 to a synced commit";

function againstFts5(work: string, sample: string, target?: number): Comparison {
  return { work, ours: [OURS, sample], against: "FTS5", theirs: ["fts5", sample], target };
}

function percentiles(work: string, kind: string, target?: number): Comparison[] {
  return ["p50", "p95"].map((share) => againstFts5(`${work}, ${share}`, `${kind} ${share}`, target));
}

function againstSmaller(work: string, sample: string, target?: number): Comparison {
  const ours: Comparison["ours"] = [OURS, sample, "large"];
  return { work: `Ten times the data: ${work}`, ours, against: "the smaller run", theirs: [OURS, sample], target };
}

const MAIN_ROWS: Comparison[] = [
  againstFts5(LOAD, "load", 0.6),
  { work: LOAD, ours: [OURS, "load"], against: "MiniSearch", theirs: ["minisearch", "load"], target: 1.5 },
  ...percentiles("Best 10, any word", "any", 3),
  ...percentiles("Best 10, all words", "all", 1),
  ...percentiles("Best 10, last word unfinished", "prefix"),
  ...percentiles("Best 10, a quoted phrase", "phrase"),
  againstFts5("Replace one chunk, synced", "replace"),
  { ...againstFts5("Index size, without compaction", "size", 1), unit: "bytes" },
];

const LARGE_ROWS: Comparison[] = [
  {
    work: "Ten times the data: peak resident memory",
    ours: [OURS, "memory", "large"],
    against: "a bound",
    theirs: 256e6,
    target: 1,
    unit: "bytes",
  },
  againstSmaller("load a chunk", "load", 1),
  ...["any", "all"].flatMap((kind) =>
    ["p50", "p95"].map((share) => againstSmaller(`${kind} words, ${share}`, `${kind} ${share}`, 0.1)),
  ),
  againstSmaller("replace one chunk", "replace"),
];

export default function runText(run: Run): Report {
  const chunksPath = join(run.scratch, "chunks.json");
  const { count, bytes } = writeChunks(run.source, run.fraction, chunksPath);
  const results = takeTurns<TextInput>(run, {
    sides: [OURS, "fts5", "minisearch"],
    largeSides: [OURS],
    input: { chunksPath },
  });
  const method = [
    describeRun(run, ["better-sqlite3", "minisearch"].map(installed)),
    `The headers give ${count.toLocaleString("en")} distinct chunks of 30 lines, ${Math.round(bytes / 1e6)} MB; the large run loads them ten times.`,
    "A query is 2 or 3 words of one chunk, and answers whole chunks. The run fails unless ids and scores equal FTS5's.",
  ];
  return { text: `${method.join("\n")}\n\n${comparisonTable([...MAIN_ROWS, ...LARGE_ROWS], results)}` };
}
