import { expect, test } from "vitest";
import { LeafSummary } from "../../src/files/fuzzy/leaf-summary.ts";
import { groupsOf } from "../../src/files/fuzzy/letter-bitmaps.ts";
import { scratchLetters } from "../../src/files/fuzzy/letters.ts";
import { parsePattern } from "../../src/files/fuzzy/pattern.ts";
import { NO_MATCH, Tier, tierOf } from "../../src/files/fuzzy/penalty.ts";
import { Prefilter } from "../../src/files/fuzzy/prefilter.ts";
import { rank } from "../../src/files/fuzzy/ranking.ts";
import { SeededRandom } from "../support/seeded-random.ts";

test("a prefilter lets each match through when its own penalty is the worst that is wanted", () => {
  const random = new SeededRandom(1);
  const tiers = new Set();
  const lost = [];
  for (let round = 0; round < 300; round++) {
    const alphabet = [...(round % 3 === 0 ? "aabbABß_/ я" : "aaabbbccABC1_/.")];
    const word = (length) => random.list(random.between(1, length), () => random.pick(alphabet)).join("");
    const query = word(4);
    const pattern = parsePattern(query);
    const prefilter = new Prefilter(pattern);
    const names = [query, ...random.list(31, () => word(14))];
    const [group] = groupsOf(new LeafSummary(names));
    for (const name of names) {
      const penalty = rank(pattern, scratchLetters.read(name), 0, Tier.Distant);
      if (penalty === NO_MATCH) continue;
      const picked = [];
      prefilter.pick(group, penalty, picked);
      if (!picked.includes(name)) lost.push({ query, name });
      tiers.add(tierOf(penalty));
    }
  }
  expect(lost).toEqual([]);
  expect(tiers.size).toBe(Tier.Distant);
});
