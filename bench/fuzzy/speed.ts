import fuzzysort from "fuzzysort";
import { open, type RecordFile, type Store } from "sectord";
import { residentBytes } from "../footprint.ts";
import type { Samples } from "../measure.ts";
import { randomBelow, shuffled } from "../random.ts";
import { readSymbols, type SourceSymbol } from "../symbols.ts";
import { hasTwin, yieldToTwin } from "../twin.ts";
import {
  FUZZYSORT_OPTIONS,
  type FuzzyJob,
  LIMIT,
  microsecondsOf,
  readCorpora,
  timeSearches,
  typingFor,
} from "./job.ts";
import { drawTypos, type TypoTrial } from "./queries.ts";

/** Each copy of the ten-times run has names of its own, so there are ten times as many to search. */
const COPY_SUFFIXES = ["", ..."abcdefghi".split("").map((letter) => `_${letter}`)];
const FILES_PER_COMMIT = 100;
const SCATTERED_KEYSTROKES = 300;
const UNINDEXED_KEYSTROKES = 5;
const TYPOS = 400;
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

function liveBytes(): number {
  (globalThis.gc as () => void)();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

interface Peer {
  run(query: string): unknown;
  samples(): Samples;
}

/** In its snapshot mode, which is its fastest. */
async function prepareFuzzysort(names: string[]): Promise<Peer> {
  const before = liveBytes();
  let run = (_query: string): unknown => undefined;
  const preparing = await microsecondsOf(() => {
    const targets = fuzzysort.snapshot(names);
    run = (query) => fuzzysort.go(query, targets, FUZZYSORT_OPTIONS);
    // A snapshot prepares itself in the background, or at its first search.
    run("");
  });
  // It keeps more as it searches, so its memory is counted afterwards.
  const samples = (): Samples => ({
    "fuzzysort/preparing": { value: preparing },
    "fuzzysort/kept": { value: liveBytes() - before },
  });
  return { run, samples };
}

export async function measureSpeed(job: FuzzyJob): Promise<Samples> {
  const files = readSymbols(job.symbolsPath);
  const { names } = readCorpora(job)[0];
  const typing = typingFor(names);
  await load(job, files);

  const peakWithoutFuzzy = await inNewDaemon(job, async (store, symbols) => {
    for (const startsWith of typing.flat()) {
      await symbols.query({ where: { name: { startsWith, ignoreCase: true } }, limit: LIMIT });
    }
    return peakOf(store);
  });

  return inNewDaemon(job, async (store, symbols) => {
    const run = (query: string, typos?: boolean): Promise<unknown> =>
      symbols.fuzzy("name", query, { limit: LIMIT, typos });
    yieldToTwin();
    const first = await microsecondsOf(() => run(typing[0][0]));
    const peer = job.scale === "large" || hasTwin ? undefined : await prepareFuzzysort(names);
    const keystrokes = await timeSearches({ keystroke: { run }, ...(peer && { "fuzzysort/keystroke": peer }) }, typing);
    const peak = await peakOf(store);
    const samples = {
      ...keystrokes,
      ...peer?.samples(),
      first: { value: first },
      peak: { value: peak },
      added: { value: peak - peakWithoutFuzzy },
      kept: { value: (await store.stats()).fuzzyCache.usedBytes },
    };
    if (job.scale === "large") return samples;

    const scattered = shuffled(typing.flat(), SEED)
      .slice(0, SCATTERED_KEYSTROKES)
      .map((query) => [query]);
    const unrelated = await timeSearches(
      { unrelated: { run }, ...(peer && { "fuzzysort/unrelated": peer }) },
      scattered,
    );
    const typos = await timeSearches<TypoTrial>(
      { correct: { run: ({ correct }) => run(correct) }, typo: { run: ({ query }) => run(query, true) } },
      drawTypos(names, TYPOS, SEED).map((trial) => [trial]),
    );
    const random = randomBelow(SEED);
    const replaceFile = (): Promise<unknown> => {
      const records = files[random(files.length)];
      return store.batch(() => [symbols.deleteWhere({ path: { eq: records[0].path } }), symbols.append(records)]);
    };
    const edited = await timeSearches({ edited: { run, before: replaceFile } }, typing);
    await store.deleteFile("by-name");
    const unindexed = await timeSearches({ unindexed: { run } }, scattered.slice(0, UNINDEXED_KEYSTROKES));
    return { ...samples, ...unrelated, ...typos, ...edited, ...unindexed };
  });
}
