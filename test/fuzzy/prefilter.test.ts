import { expect, test } from "vitest";
import { LeafSummary } from "../../src/files/fuzzy/leaf-summary.ts";
import { Matcher } from "../../src/files/fuzzy/matcher.ts";
import { WORST_OF_PASS } from "../../src/files/fuzzy/passes.ts";
import { NO_MATCH, Tier, tierOf } from "../../src/files/fuzzy/penalty.ts";
import { Prefilter } from "../../src/files/fuzzy/prefilter.ts";
import { runAtOnce } from "../../src/storage/task.ts";
import { SeededRandom } from "../support/seeded-random.ts";

test("a prefilter lets each match through when its own penalty is the worst that is wanted", () => {
  const random = new SeededRandom(1);
  const tiers = new Set();
  const lost = [];
  for (let round = 0; round < 300; round++) {
    const alphabet = [...(round % 3 === 0 ? "aabbABß_/ я" : "aaabbbccABC1_/.")];
    const word = (length) => random.list(random.between(1, length), () => random.pick(alphabet)).join("");
    const query = word(6);
    const matcher = new Matcher(query, true);
    const names = [query, `${query}.ab`, `${query}/ab`, ...random.list(29, () => word(14))];
    const summary = new LeafSummary(names);
    for (const name of names) {
      const penalty = runAtOnce(matcher.penaltyOf(name, matcher.worst));
      if (penalty === NO_MATCH) continue;
      const pass = WORST_OF_PASS.findIndex((worst) => penalty <= worst);
      const prefilter = Prefilter.forPasses(matcher.pattern, pass)[pass];
      const picked = [];
      prefilter.pick(prefilter.groupsIn(summary)[0], penalty, picked);
      if (!picked.includes(name)) lost.push({ query, name });
      tiers.add(tierOf(penalty));
    }
  }
  expect(lost).toEqual([]);
  // Every tier but the distant one, with a typo and without.
  expect(tiers.size).toBe(2 * Tier.Distant);
});
