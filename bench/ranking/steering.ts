// What `per` and `boost` add to the time of each search.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { open, type Store } from "sectord";
import type { Job, Samples } from "../measure.ts";
import { randomBelow } from "../random.ts";
import { readSymbols, type SourceSymbol } from "../symbols.ts";
import { timePercentiles } from "../turns.ts";
import { MODEL_DIMENSIONS } from "../vector/embeddings.ts";
import { BEST, type Place, readVectors } from "../vector/workload.ts";
import { WEIGHT } from "./cranfield.ts";

const COMMIT_RECORDS = 1000;
const DAYS = 1000;
const NAMES = 300;
const TYPED_LETTERS = 8;
const PER_FILE = { per: { field: "path", limit: 2 } } as const;

export interface SteeringInput {
  /** JSON of `Texts`. */
  textsPath: string;
  vectorsPath: string;
  queryVectorsPath: string;
  symbolsPath: string;
}

export interface Texts {
  chunks: (Place & { text: string })[];
  queries: string[];
}

type Chunk = Texts["chunks"][number] & { day: number; embedding: Float32Array };

async function measureChunks(
  store: Store,
  { textsPath, vectorsPath, queryVectorsPath }: SteeringInput,
): Promise<Samples> {
  const { chunks, queries }: Texts = JSON.parse(readFileSync(textsPath, "utf8"));
  const [vectors, queryVectors] = [vectorsPath, queryVectorsPath].map((path) => readVectors(path, MODEL_DIMENSIONS));
  const file = await store.define<Chunk>("chunks", {
    indexes: ["path", "day"],
    text: { fields: ["text"] },
    vector: { field: "embedding", dimensions: MODEL_DIMENSIONS },
  });
  const random = randomBelow(4);
  const days = new Map(chunks.map(({ path }) => [path, random(DAYS)]));
  const records = chunks.map((chunk, at) => ({
    ...chunk,
    day: days.get(chunk.path) as number,
    embedding: vectors[at],
  }));
  for (let first = 0; first < records.length; first += COMMIT_RECORDS)
    await file.append(records.slice(first, first + COMMIT_RECORDS));
  await store.checkpoint();

  const sides = {
    plain: {},
    per: PER_FILE,
    common: { boost: [{ where: { day: { ge: 0.9 * DAYS } }, by: 1.5 }] },
    rare: { boost: [{ where: { path: chunks[0].path }, by: 2 }] },
  };
  const page = { select: ["path", "line", "text"], limit: BEST } as const;
  const numbers = [...queries.keys()];
  const twoWordsOf = (at: number): string => queries[at].split(" ", 2).join(" ");
  const ignore = (): number => 0;
  return {
    ...(await timePercentiles(
      "all",
      sides,
      numbers,
      (side, at) => file.search(twoWordsOf(at), { ...page, ...side }),
      ignore,
    )),
    ...(await timePercentiles(
      "any",
      sides,
      numbers,
      (side, at) => file.search(queries[at], { mode: "any", ...page, ...side }),
      ignore,
    )),
    ...(await timePercentiles(
      "vector",
      { plain: {}, per: PER_FILE },
      numbers,
      (side, at) => file.nearest(queryVectors[at], { ...page, ...side }),
      ignore,
    )),
    ...(await timePercentiles(
      "hybrid",
      sides,
      numbers,
      (side, at) => {
        const similar = { vector: queryVectors[at], weight: WEIGHT };
        return file.search(queries[at], { mode: "any", similar, ...page, ...side });
      },
      ignore,
    )),
  };
}

async function measureSymbols(store: Store, { symbolsPath }: SteeringInput): Promise<Samples> {
  const symbols = readSymbols(symbolsPath).flat();
  const file = await store.define<SourceSymbol>("symbols", { indexes: [{ field: "name", ignoreCase: true }, "path"] });
  for (let first = 0; first < symbols.length; first += COMMIT_RECORDS)
    await file.append(symbols.slice(first, first + COMMIT_RECORDS));
  await store.checkpoint();

  const sides = {
    plain: {},
    per: PER_FILE,
    common: { boost: [{ where: { kind: "function" }, by: 1.5 }] },
    rare: { boost: [{ where: { path: symbols[0].path }, by: 2 }] },
  };
  const random = randomBelow(5);
  const keystrokes = Array.from({ length: NAMES }, () =>
    symbols[random(symbols.length)].name.slice(0, TYPED_LETTERS),
  ).flatMap((name) => Array.from(name, (_, last) => name.slice(0, last + 1)));
  return timePercentiles(
    "fuzzy",
    sides,
    keystrokes,
    (side, query) => file.fuzzy("name", query, side),
    () => 0,
  );
}

export async function measureSteering(job: Job & SteeringInput): Promise<Samples> {
  const samples: Samples = {};
  for (const measure of [measureChunks, measureSymbols]) {
    const store = await open(join(job.directory, measure.name));
    Object.assign(samples, await measure(store, job));
    await store.close();
  }
  return samples;
}
