import fuzzysort from "fuzzysort";
import type { Measurer } from "../measure.ts";
import { type FuzzyJob, keystrokesFor, LIMIT, microsecondsOf, readCorpora, timeKeystrokes } from "./job.ts";

/** Its default threshold leaves out poor matches. */
export const FUZZYSORT_OPTIONS = { limit: LIMIT, threshold: 0 };

type Search = (query: string) => unknown;

function liveBytes(): number {
  (globalThis.gc as () => void)();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function measurerOf(prepare: (names: string[]) => Search): Measurer<FuzzyJob> {
  return async (job) => {
    const { names } = readCorpora(job)[0];
    const keystrokes = keystrokesFor(names);
    const before = liveBytes();
    let search: Search = () => {};
    const preparing = await microsecondsOf(() => {
      search = prepare(names);
    });
    const typing = await timeKeystrokes("keystroke", keystrokes, search);
    const kept = liveBytes() - before;
    // Using these once more keeps them from being collected before they are counted.
    search(names[0]);
    return { ...typing, preparing: { value: preparing }, kept: { value: kept } };
  };
}

export const measurePrepared = measurerOf((names) => {
  const targets = names.map((name) => fuzzysort.prepare(name));
  return (query) => fuzzysort.go(query, targets, FUZZYSORT_OPTIONS);
});

export const measureSnapshot = measurerOf((names) => {
  const targets = fuzzysort.snapshot(names);
  // A snapshot prepares itself in the background, or at its first search.
  fuzzysort.go("", targets, FUZZYSORT_OPTIONS);
  return (query) => fuzzysort.go(query, targets, FUZZYSORT_OPTIONS);
});
