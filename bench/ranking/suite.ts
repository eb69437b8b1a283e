// How good hybrid search's order is, and what capping and boosting cost. The sides are `cranfield` and `steering`.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeRun } from "../report/machine.ts";
import type { Comparison } from "../report/outcomes.ts";
import { comparisonTable } from "../report/tables.ts";
import { takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { prepareSymbols } from "../symbols.ts";
import { CRANFIELD_CREDIT } from "../text/cranfield.ts";
import { queriesFrom, readChunks } from "../vector/corpus.ts";
import { embed } from "../vector/embeddings.ts";
import { type CranfieldInput, textsOf, WEIGHT } from "./cranfield.ts";
import type { SteeringInput, Texts } from "./steering.ts";

const SEARCHES = {
  all: "Text, two words",
  any: "Text, any of eight",
  hybrid: "Hybrid",
  vector: "Vector",
  fuzzy: "A fuzzy keystroke",
};
const STEERINGS = { per: "2 for each file", common: "a boost for many", rare: "a boost for one file" };

const STEERING_ROWS = Object.entries(SEARCHES).flatMap(([search, work]) =>
  Object.entries(STEERINGS).flatMap(([side, how]) =>
    ["p50", "p95"].map(
      (share): Comparison => ({
        work: `${work}, with ${how}, ${share}`,
        ours: [side, `${search} ${share}`],
        against: "without",
        theirs: ["plain", `${search} ${share}`],
        target: share === "p50" ? 0.5 : undefined,
      }),
    ),
  ),
);

function qualityRows(work: string, sample: string, bound: number): Comparison[] {
  const row = {
    work: `Hybrid with the weight ${WEIGHT}: ${work}`,
    ours: ["by score", sample],
    unit: "score",
  } satisfies Partial<Comparison>;
  const others = { "by rank": "without a weight", text: "text alone", vector: "vectors alone" };
  return [
    { ...row, against: "a bound", theirs: bound, target: 1 },
    ...Object.entries(others).map(([side, against]): Comparison => ({ ...row, against, theirs: [side, sample] })),
  ];
}

const CRANFIELD_ROWS: Comparison[] = [
  ...qualityRows("nDCG@10", "ndcg", 0.405),
  ...qualityRows("the only abstract with a word comes first", "first", 0.95),
  { work: "Text alone: nDCG@10", ours: ["text", "ndcg"], against: "a bound", theirs: 0.39, target: 1, unit: "score" },
];

async function reportCranfield(run: Run): Promise<string> {
  const { cranfield } = run;
  if (!cranfield) return "The order was not judged. Name the Cranfield collection's folder with --cranfield.";
  const input = { cranfield, cranfieldVectorsPath: embed(textsOf(cranfield)) };
  const results = await takeTurns<CranfieldInput>(run, { sides: [], onceSides: ["cranfield"], input });
  const method = `The vectors are wordllama's. ${results.median(["rare", "count"])} searches ask for "flow" and a word that one abstract has.`;
  return `${method} ${CRANFIELD_CREDIT}\n\n${comparisonTable(CRANFIELD_ROWS, results)}`;
}

async function reportSteering(run: Run): Promise<string> {
  const places = readChunks(run.source);
  const texts = [...places.keys()];
  const chunks = [...places]
    .slice(0, Math.ceil(run.fraction * places.size))
    .map(([text, place]) => ({ ...place, text }));
  const queries = queriesFrom(texts, 1);
  const textsPath = join(run.scratch, "texts.json");
  writeFileSync(textsPath, JSON.stringify({ chunks, queries } satisfies Texts));
  const input = {
    textsPath,
    vectorsPath: embed(texts),
    queryVectorsPath: embed(queries),
    symbolsPath: await prepareSymbols(run),
  };
  const results = await takeTurns<SteeringInput>(run, { sides: ["steering"], input });
  const method = [
    `The searches answer the best 10 of ${chunks.length.toLocaleString("en")} chunks of 15 lines. A query is words of one chunk.`,
    "Fuzzy search answers the best 50 symbols, at each of the first 8 letters of a name.",
    "A boost for many is 1.5 for the newest tenth of the files, by an index, or for the symbols that are functions, without one.",
    "A boost for one file is 2, by an index.",
  ];
  return `${method.join("\n")}\n\n${comparisonTable(STEERING_ROWS, results)}`;
}

export default async function runRanking(run: Run): Promise<Report> {
  const parts = [describeRun(run, [])];
  if (run.sides?.includes("cranfield") ?? true) parts.push(await reportCranfield(run));
  if (run.sides?.includes("steering") ?? true) parts.push(await reportSteering(run));
  return { text: parts.join("\n\n") };
}
