import { open, type RecordFile, type Store } from "sectord";
import { residentBytes } from "../footprint.ts";
import type { Samples } from "../measure.ts";
import { randomBelow, shuffled } from "../random.ts";
import { readSymbols, type SourceSymbol } from "../symbols.ts";
import { type FuzzyJob, keystrokesFor, LIMIT, microsecondsOf, readCorpora, timeKeystrokes } from "./job.ts";

/** Each copy of the ten-times run has names of its own, so there are ten times as many to search. */
const COPY_SUFFIXES = ["", ..."abcdefghi".split("").map((letter) => `_${letter}`)];
const FILES_PER_COMMIT = 100;
const SCATTERED_KEYSTROKES = 300;
const UNINDEXED_KEYSTROKES = 5;
const SEED = 12;

type Symbols = RecordFile<SourceSymbol>;

async function load({ directory, scale }: FuzzyJob, files: SourceSymbol[][]): Promise<void> {
  const store = await open(directory);
  const symbols = await store.createRecordFile<SourceSymbol>("symbols", { encoding: "json" });
  await store.createIndex("by-name", { source: { file: "symbols", field: "name" }, ignoreCase: true });
  await store.createIndex("by-path", { source: { file: "symbols", field: "path" } });
  for (const suffix of scale === "large" ? COPY_SUFFIXES : [""]) {
    for (let first = 0; first < files.length; first += FILES_PER_COMMIT) {
      const records = files.slice(first, first + FILES_PER_COMMIT).flat();
      await symbols.append(records.map((each) => ({ ...each, name: each.name + suffix, path: each.path + suffix })));
    }
  }
  await store.close();
}

async function inNewDaemon<Result>(
  job: FuzzyJob,
  use: (store: Store, symbols: Symbols) => Promise<Result>,
): Promise<Result> {
  const store = await open(job.directory);
  try {
    return await use(store, await store.openRecordFile<SourceSymbol>("symbols"));
  } finally {
    await store.close();
  }
}

async function peakOf(store: Store): Promise<number> {
  return residentBytes((await store.stats()).ownerProcessId);
}

export async function measureSectord(job: FuzzyJob): Promise<Samples> {
  const files = readSymbols(job.symbolsPath);
  const keystrokes = keystrokesFor(readCorpora(job)[0].names);
  await load(job, files);

  const peakWithoutFuzzy = await inNewDaemon(job, async (store, symbols) => {
    for (const startsWith of keystrokes) {
      await symbols.query({ where: { name: { startsWith, ignoreCase: true } }, limit: LIMIT });
    }
    return peakOf(store);
  });

  return inNewDaemon(job, async (store, symbols) => {
    const search = (query: string): Promise<unknown> => symbols.fuzzy("name", query, { limit: LIMIT });
    const first = await microsecondsOf(() => search(keystrokes[0]));
    const typing = await timeKeystrokes("keystroke", keystrokes, search);
    const peak = await peakOf(store);
    const samples = {
      ...typing,
      first: { value: first },
      peak: { value: peak },
      added: { value: peak - peakWithoutFuzzy },
      kept: { value: (await store.stats()).fuzzyCache.usedBytes },
    };
    if (job.scale === "large") return samples;

    const random = randomBelow(SEED);
    const replaceFile = (): Promise<unknown> => {
      const records = files[random(files.length)];
      return store.batch(() => [symbols.deleteWhere({ path: { eq: records[0].path } }), symbols.append(records)]);
    };
    const scattered = shuffled(keystrokes, SEED).slice(0, SCATTERED_KEYSTROKES);
    const unrelated = await timeKeystrokes("unrelated", scattered, search);
    const edited = await timeKeystrokes("edited", keystrokes, search, replaceFile);
    await store.deleteFile("by-name");
    const unindexed = await timeKeystrokes("unindexed", scattered.slice(0, UNINDEXED_KEYSTROKES), search);
    return { ...samples, ...unrelated, ...edited, ...unindexed };
  });
}
