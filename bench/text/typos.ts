import type { Samples } from "../measure.ts";
import { randomBelow } from "../random.ts";
import { timePercentiles } from "../turns.ts";
import type { OurContender } from "./sectord.ts";
import type { Workload } from "./workload.ts";

const QUERY_COUNT = 1000;
const LONG_WORD = /^[a-z]{6,}$/;
const LETTERS = "abcdefghijklmnopqrstuvwxyz";

interface Trial {
  meant: string[];
  typed: string[];
  /** The best hit of what was meant. */
  rid: number;
}

/** A letter is wrong, missing, extra or swapped, at any place. */
function mistype(word: string, random: (below: number) => number): string {
  const at = random(word.length);
  const letter = LETTERS[random(LETTERS.length)];
  const [before, rest] = [word.slice(0, at), word.slice(at + 1)];
  const swapped = before + rest.slice(0, 1) + word[at] + rest.slice(1);
  const typed = [before + letter + rest, before + rest, before + letter + word[at] + rest, swapped][random(4)];
  return typed === word ? mistype(word, random) : typed;
}

/** Queries for all words, with one typo in a long word, against the same queries as they were meant. */
export async function measureTypos(ours: OurContender, workload: Workload): Promise<Samples> {
  const random = randomBelow(4);
  const trials: Trial[] = [];
  for (const meant of workload.queries(4 * QUERY_COUNT, false)) {
    const place = meant.findIndex((word) => LONG_WORD.test(word));
    if (place < 0 || trials.length === QUERY_COUNT) continue;
    const [{ rid }] = await ours.search(meant, "all");
    trials.push({ meant, typed: meant.with(place, mistype(meant[place], random)), rid });
  }
  let found = 0;
  const sides = {
    plain: ({ meant }: Trial) => ours.search(meant, "all"),
    typos: async ({ typed, rid }: Trial) => {
      if ((await ours.searchWithTypos(typed)).some((hit) => hit.rid === rid)) found++;
    },
  };
  const samples = await timePercentiles("typo", sides, trials, async (search, trial) => {
    await search(trial);
    return 0;
  });
  return { ...samples, "typos/found": { value: found / trials.length } };
}
