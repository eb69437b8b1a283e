import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { marked, withIndex, words } from "./support.ts";

const fields = ["title", "body"];
const RECORDS = [
  { title: "red fox", body: "quick brown dog" },
  { title: "brown dog", body: "red or green" },
  { title: "green frog", body: "dog brown, --force 🔥" },
  { title: "note: foxes", body: "http://host 3.7 add-on" },
];

test("operators exclude, join, finish and choose a field, and all else is text", () =>
  withIndex(RECORDS, { fields }, async (search) => {
    for (const [query, expected, options] of [
      ["dog -red", [3]],
      ['dog -"brown dog"', [3]],
      ["dog -title:red", [2, 3]],
      ["dog -gr*", [1]],
      ["dog -gr", [1, 2, 3], { prefix: true }],
      ["dog -🔥", [1, 2]],
      ["dog -brown-dog", [3]],
      ["dog -gren", [1, 2, 3], { typos: true }],
      ["fox frog -quick", [3], { mode: "any" }],
      ["-red", []],
      ["fox OR frog", [1, 3]],
      ["green fox OR frog", [3]],
      ['quick OR "green frog" OR host', [1, 3, 4]],
      ["fox or frog", []],
      ["OR red", [2]],
      ["red OR", [2]],
      ["red OR -quick", [2]],
      ["fox* note", [4]],
      ['"brown d"* red', [1, 2]],
      ["title:red", [1]],
      ['body:"brown dog"', [1]],
      ["title:fox* OR body:green", [1, 2, 4]],
      ["title:red", [], { fields: ["body"] }],
      ["title: red", []],
      ["note:foxes http://host", [4]],
      ["--force - * add-on", [3, 4], { mode: "any" }],
      ["dog -red", [1, 2], { operators: false }],
      ["fox* OR", [1, 2], { operators: false, mode: "any" }],
    ]) {
      const hits = await search(query, { operators: true, ...options });
      expect(hits.map(({ rid }) => rid).sort(), query).toEqual(expected);
    }
    const [{ snippet }] = await search("body:brown -quick -title:brown", { operators: true, snippet: true });
    expect([snippet.field, marked(snippet)]).toEqual(["body", ["brown"]]);
  }));

const SCRAPS = [
  ...`- -- " “ ” * OR or title: body: : red fox dog brown the gren fr C++ # ++ _ . ' getFileName URLs 3.7 add-on
    東 京 학 ｶ ﾞ 🔥 🇳 \u200d \u200c \u00ad \u0301 \ud83d \0 ﷺ`.split(/\s+/),
  ...Array(12).fill(" "),
  "x".repeat(260),
];

test.each([{ tokenizer: "words" }, { tokenizer: "code", language: "english" }])(
  "any query is answered, counted alike and highlighted, with %o",
  { tags: ["slow"], timeout: PROPERTY_TIMEOUT_MS },
  (settings) =>
    checkProperty(1, fc.noShrink(fc.nat()), (seed) => {
      const random = new SeededRandom(seed);
      const scraps = (most) =>
        random
          .list(random.below(most), () => random.pick(SCRAPS))
          .join("")
          .slice(0, 1024);
      const records = random.list(20, () => ({ title: scraps(9), body: [scraps(40), scraps(9)] }));
      return withIndex([...RECORDS, ...records], { fields, ...settings }, async (search, connection) => {
        let found = 0;
        for (let round = 0; round < 150; round++) {
          const query = scraps(8);
          const [operators, prefix, typos] = random.list(3, () => random.chance(0.6));
          const options = { operators, prefix, typos, mode: random.pick(["all", "any"]) };
          const label = JSON.stringify({ query, ...options });
          const hits = await search(query, { ...options, limit: 99, select: [], snippet: true });
          assert.equal(await connection.call("text/count", { ...words, query, ...options }), hits.length, label);
          for (const [place, { score, snippet }] of hits.entries()) {
            assert.ok(score > 0 && score <= (hits[place - 1]?.score ?? score), label);
            assert.ok(snippet && marked(snippet).length > 0 && !marked(snippet).includes(""), label);
          }
          found += hits.length;
        }
        assert.ok(found > 100);
      });
    }),
);
