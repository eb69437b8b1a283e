// Full-text search over chunks of real headers, through the Node client, against FTS5 and MiniSearch in process.

import { join } from "node:path";
import { describeRun, installed } from "../report/machine.ts";
import type { Comparison } from "../report/outcomes.ts";
import { comparisonTable } from "../report/tables.ts";
import { takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { CRANFIELD_CREDIT } from "./cranfield.ts";
import { type TextInput, writeChunks } from "./workload.ts";

const OURS = "node-client";
const SAVES = 1875;
const LOAD = "Load a chunk, 100 to a synced commit";

function againstFts5(work: string, sample: string, target?: number): Comparison {
  return { work, ours: [OURS, sample], against: "FTS5", theirs: ["fts5", sample], target };
}

function percentiles(work: string, kind: string, targets: number[] = []): Comparison[] {
  return ["p50", "p95"].map((share, place) => againstFts5(`${work}, ${share}`, `${kind} ${share}`, targets[place]));
}

function againstSmaller(work: string, sample: string, target?: number): Comparison {
  const ours: Comparison["ours"] = [OURS, sample, "large"];
  return { work: `Ten times the data: ${work}`, ours, against: "the smaller run", theirs: [OURS, sample], target };
}

const MAIN_ROWS: Comparison[] = [
  againstFts5(LOAD, "load", 0.6),
  { work: LOAD, ours: [OURS, "load"], against: "MiniSearch", theirs: ["minisearch", "load"], target: 1.5 },
  ...percentiles("Best 10, any word", "any", [3, 3]),
  ...percentiles("Best 10, all words", "all", [0.6, 1]),
  ...percentiles("Best 10, last word unfinished", "prefix"),
  ...percentiles("Best 10, a quoted phrase", "phrase", [0.6, 1]),
  againstFts5("Replace one chunk, synced", "replace"),
  {
    work: "Save a file with text and vector indexes, one chunk changed",
    ours: [OURS, "save"],
    against: "FTS5 and sqlite-vec",
    theirs: ["fts5-and-vec", "save"],
    target: 1,
  },
  { ...againstFts5("Index size, without compaction", "size", 1), unit: "bytes" },
];

const TYPO_ROWS: Comparison[] = [
  {
    work: "One typo: share of queries with the intended chunk in the best 10",
    ours: ["typos", "found"],
    against: "a bound",
    theirs: 0.9,
    target: 1,
    unit: "score",
  },
  ...["p50", "p95"].map(
    (share): Comparison => ({
      work: `One typo, ${share}`,
      ours: ["typos", `typo ${share}`],
      against: "the query as meant",
      theirs: ["plain", `typo ${share}`],
      target: 0.2,
    }),
  ),
];

const STEMMED = 'Cranfield, nDCG@10, `language: "english"`';
const RANKING_ROWS: Comparison[] = [
  { ...againstFts5("Cranfield, nDCG@10, no language", "plain"), unit: "score" },
  { ...againstFts5(STEMMED, "stemmed"), against: "FTS5 with Porter", unit: "score" },
  { work: STEMMED, ours: [OURS, "stemmed"], against: "a bound", theirs: 0.39, target: 1, unit: "score" },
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

export default async function runText(run: Run): Promise<Report> {
  const { cranfield } = run;
  const chunksPath = join(run.scratch, "chunks.json");
  const { count, bytes } = writeChunks(run.source, run.fraction, chunksPath);
  const results = await takeTurns<TextInput>(run, {
    sides: ["speed", "saves", "minisearch"],
    onceSides: cranfield ? ["ranking"] : [],
    largeSides: ["speed"],
    ourSides: ["speed", "ranking"],
    input: { chunksPath, cranfield, saveCount: Math.max(5, Math.floor(run.fraction * SAVES)) },
  });
  const method = [
    describeRun(run, ["better-sqlite3", "sqlite-vec", "minisearch"].map(installed)),
    `The headers give ${count.toLocaleString("en")} distinct chunks of 30 lines, ${Math.round(bytes / 1e6)} MB; the large run loads them ten times.`,
    "A query is 2 or 3 words of one chunk, and answers whole chunks. sectord and FTS5 take turns within each row.",
    "The run fails unless ids and scores equal FTS5's, except for an unfinished word and for one that some chunk spells with a hyphen, an apostrophe or a `v` before it.",
    "In a save, SQLite replaces all of the file's chunks, and sectord merges them by hash. Embedding is not timed.",
    "A typo is in a word of six or more letters, and the intended chunk is the best hit of the query without it.",
    cranfield
      ? `nDCG@10 measures how early the relevant abstracts come, from 0 to 1. ${CRANFIELD_CREDIT}`
      : "The ranking rows are left out, as `--cranfield` named no folder.",
  ];
  return {
    text: `${method.join("\n")}\n\n${comparisonTable([...MAIN_ROWS, ...TYPO_ROWS, ...RANKING_ROWS, ...LARGE_ROWS], results)}`,
  };
}
