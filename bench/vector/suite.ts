// Exact vector search over real embeddings, through the Node client, against sqlite-vec and USearch in process.
// The sides that `--sides` takes are 256 and 768, since all contenders take turns within one job.

import { writeFileSync } from "node:fs";
import type { Scale } from "../measure.ts";
import { describeRun, installed } from "../report/machine.ts";
import { type Comparison, figure, rounded } from "../report/outcomes.ts";
import { comparisonTable } from "../report/tables.ts";
import type { Results } from "../results.ts";
import { takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { makeCorpus } from "./corpus.ts";
import { cached } from "./embeddings.ts";
import { type Corpus, LARGE_COPIES, type VectorInput, Workload } from "./workload.ts";

const SLOW_MICROSECONDS = 100_000;

function row(work: string, sample: string, target?: number, against = "sqlite-vec", scale?: Scale): Comparison {
  return { work, ours: ["sectord", sample, scale], against, theirs: [against.toLowerCase(), sample, scale], target };
}

function percentiles(work: string, sample: string, target?: number, against?: string, scale?: Scale): Comparison[] {
  return ["p50", "p95"].map((share) => row(`${work}, ${share}`, `${sample} ${share}`, target, against, scale));
}

const ROWS: Record<string, Comparison[]> = {
  256: [
    ...percentiles("Best 10", "all", 10),
    ...percentiles("Best 10", "all", 1.5, "USearch"),
    ...percentiles("With a `where` that leaves a tenth, by an index", "filter", 5),
    ...percentiles("The same, on a field without an index", "unindexed filter", 5),
    row("The first search after a start", "first", 1),
    row("The same, and the start itself", "start and first"),
    row("Load a record, 100 to a synced commit", "load", 0.7),
    { ...row("Size of records and index", "size", 1 / 1.5), unit: "bytes" },
    ...percentiles("Ten times the vectors: best 10", "all", 2, "sqlite-vec", "large"),
    {
      work: "Ten times the vectors: peak resident memory",
      ours: ["sectord", "memory", "large"],
      against: "a bound",
      theirs: 256e6,
      target: 1,
      unit: "bytes",
    },
  ],
  768: [
    ...percentiles("Best 10", "all", 3),
    row("The first search after a start", "first"),
    row("Load a record, 100 to a synced commit", "load"),
    { ...row("Size of records and index", "size"), unit: "bytes" },
  ],
};

function cutoffsPath(corpus: Corpus, scale: Scale): string {
  return cached([corpus.vectorsPath, corpus.queriesPath, corpus.count, scale].join(), (path) =>
    writeFileSync(path, JSON.stringify(new Workload(corpus, scale).findCutoffs())),
  );
}

/** How the search slows as the large run loads, and where a line through two of those times passes 100 ms. */
function describeGrowth(results: Results, step: number): string {
  const times = Array.from(
    { length: LARGE_COPIES },
    (_, n) => results.median(["sectord", `after tenth ${n + 1}`, "large"]) ?? 0,
  );
  const firstSlow = times.findIndex((time) => time > SLOW_MICROSECONDS);
  const [low, high] = firstSlow < 0 ? [LARGE_COPIES / 2 - 1, LARGE_COPIES - 1] : [firstSlow - 1, firstSlow];
  const lowTime = times[low] ?? 0;
  const steps = low + 1 + ((high - low) * (SLOW_MICROSECONDS - lowTime)) / (times[high] - lowTime);
  const how = firstSlow < 0 ? "would pass" : "passes";
  const growth = `After each ${rounded(step)} vectors of the large run, a search takes ${times.map((time) => figure(time)).join(", ")}.`;
  if (times[high] <= lowTime) return `${growth}\nThat is too little growth to say where the scan passes 100 ms.`;
  return `${growth}\nSo the exact scan ${how} 100 ms at about ${rounded(steps * step)} vectors.`;
}

async function reportSpeed(run: Run, side: string): Promise<string> {
  const corpus = makeCorpus(run.source, run.fraction, Number(side), run.scratch);
  const isLarge = side === "256" && run.largeRounds > 0;
  const results = await takeTurns<VectorInput>(run, {
    sides: [side],
    ourSides: [side],
    largeSides: isLarge ? [side] : [],
    input: {
      corpus,
      cutoffsPaths: {
        normal: cutoffsPath(corpus, "normal"),
        large: isLarge ? cutoffsPath(corpus, "large") : undefined,
      },
    },
  });
  const parts = [`${rounded(corpus.count)} vectors of ${side} dimensions:`, comparisonTable(ROWS[side], results)];
  return [...parts, ...(isLarge ? [describeGrowth(results, corpus.count)] : [])].join("\n\n");
}

export default async function runVector(run: Run): Promise<Report> {
  const method = [
    describeRun(run, ["better-sqlite3", "sqlite-vec", "usearch"].map(installed)),
    "A record is a distinct chunk of 15 lines of the headers: its path, its line, one of ten shards, and wordllama's embedding.",
    "That has 256 dimensions; 768 are those of the chunk's three thirds. The large run adds sums of two chunks' vectors.",
    "A query is 8 words of a chunk, or of each third, and answers the path and line of the best 10 by cosine.",
    "sectord has its default cache, and SQLite one that holds everything. The run fails unless each answer is that of a plain scan.",
  ];
  const speeds: string[] = [];
  for (const side of Object.keys(ROWS)) {
    if (run.sides?.includes(side) ?? true) speeds.push(await reportSpeed(run, side));
  }
  return { text: [method.join("\n"), ...speeds].join("\n\n") };
}
