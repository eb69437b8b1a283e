import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Analyzer } from "../../src/files/analysis/analyzer.ts";
import { classOf, MARK, SEPARATOR } from "../../src/files/analysis/characters.ts";
import { foldCharacter } from "../../src/files/analysis/folding.ts";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { isWithinTypo, tokensOf } from "./plain-scan.ts";
import { withIndex } from "./support.ts";

const SCRAPS = [..."abzABZ07éÉßλΛ𐐀𐐨ｚ東京か학𠮷😀_--#.,'@   ", "++", " v7.", "v0", "e\u0301", "a\u00ad"];

test.each(["words", "code"])(
  "the %s tokenizer splits as a plain scan does, across its batches too",
  (tokenizer) =>
    checkProperty(40, fc.noShrink(fc.nat()), async (seed) => {
      const random = new SeededRandom(seed);
      const scraps = random.chance(0.5) ? SCRAPS : SCRAPS.filter((scrap) => scrap < "\x7f");
      const text = " ".repeat(random.pick([0, 1950])) + random.list(200, () => random.pick(scraps)).join("");
      const tokens = [];
      for (const batch of new Analyzer({ tokenizer }).batchesOf(text)) {
        tokens.push(...batch.tokens.map((token) => ({ ...token, term: batch.termOf(token) })));
      }
      const shown = ({ term, start, end, from, to }) => [term, start, end, from, to].join();
      assert.deepEqual(tokens.map(shown), tokensOf(text, tokenizer).map(shown), text);
    }),
  PROPERTY_TIMEOUT_MS,
);

test("every character that can start a token folds to a short term without the bytes that keys use", {
  tags: ["slow"],
}, () => {
  const unfit = [];
  for (let codePoint = 0; codePoint < 0x32000; codePoint++) {
    const character = String.fromCodePoint(codePoint);
    const folded = foldCharacter(character);
    const startsToken = classOf(codePoint) !== SEPARATOR && classOf(codePoint) !== MARK;
    if ([...folded].length > 3 * character.length || (startsToken && !/^[!-\u{10ffff}]+$/u.test(folded)))
      unfit.push(character);
  }
  expect(unfit).toEqual([]);
});

test(
  "typos find the words that a table of edit distances does",
  () =>
    checkProperty(2, fc.noShrink(fc.nat()), (seed) => {
      const random = new SeededRandom(seed);
      const word = (least) =>
        random.pick([..."abжз"]) + random.list(random.between(least, 5), () => random.pick([..."aabbжз𐐨1"])).join("");
      const texts = [...new Set(random.list(700, () => word(1)))];
      return withIndex(texts, {}, async (search) => {
        let found = 0;
        for (let round = 0; round < 25; round++) {
          const query = word(3);
          const prefix = random.chance(0.3);
          const isLong = [...query.replace(/\d/g, "")].length >= 4;
          const head = [...query].slice(0, 2).join("");
          const startsOf = (text) =>
            prefix && text.startsWith(head) ? [...text].map((_, last, all) => all.slice(0, last + 1).join("")) : [text];
          const isFound = (text) =>
            startsOf(text).some((start) => (isLong ? isWithinTypo(query, start) : start === query));
          const hits = await search(query, { typos: true, prefix, limit: 999 });
          assert.deepEqual(
            hits.map(({ record }) => record.text).sort(),
            texts.filter(isFound).sort(),
            `${query} ${prefix}`,
          );
          found += hits.length;
        }
        assert.ok(found > 20);
      });
    }),
  PROPERTY_TIMEOUT_MS,
);
