import { expect, test } from "vitest";
import { withChunks } from "./support.ts";

const RECORDS = [
  { title: "Garden", text: "tools for v3.7.12", at: [5], isNew: true },
  { title: "Kitchen", text: "a garden, and gardens", at: [1] },
  { title: "Other", text: "gardne", at: [0], isNew: true },
  ...["a", "b", "c", "d", "e"].map((text) => ({ title: text, text })),
];
const DECLARATION = { text: { fields: ["title", "text"], weights: [3, 1], language: "english" } };
const boost = [
  { where: { title: "Kitchen" }, by: 0.5 },
  { where: { isNew: true }, by: 2 },
];

test("an explanation names each word as it was typed, its field, and the boosts", () =>
  withChunks(RECORDS, DECLARATION, async ({ text }) => {
    const hits = await text("the Garden tool", { mode: "any", boost, explain: true });
    expect(hits.map(({ explanation }) => explanation)).toEqual([
      {
        words: [
          { word: "Garden", field: "title", score: expect.any(Number) },
          { word: "tool", field: "text", score: expect.any(Number) },
        ],
        boosts: [{ index: 1, by: 2 }],
      },
      { words: [{ word: "Garden", field: "text", score: 2 * hits[1].score }], boosts: [{ index: 0, by: 0.5 }] },
    ]);
    const [{ explanation }] = await text("Garden tool", { explain: true });
    expect(explanation.words[1].score).toBeCloseTo((await text("tool"))[0].score, 12);
  }));

test.each([
  ["garden", {}],
  ["garden", { typos: true, boost }],
  ["gard", { prefix: true, orderBy: "title", boost }],
  ["3.7.12 garden", { mode: "any", offset: 1 }],
  ["garden", { similar: {}, boost }],
  ["garden", { similar: { weight: 0.3 }, boost }],
])("for %s with %j, the shares and boosts make up the score, and change nothing", (query, options) =>
  withChunks(RECORDS, DECLARATION, async ({ text, hybrid }) => {
    const search = options.similar ? hybrid : text;
    const hits = await search(query, { ...options, explain: true });
    expect(hits.length).toBeGreaterThan(0);
    for (const { score, explanation } of hits) {
      const sum = explanation.words.reduce((sum, share) => sum + share.score, explanation.vector ?? 0);
      expect(explanation.boosts.reduce((product, { by }) => product * by, sum) / score).toBeCloseTo(1, 12);
    }
    expect(hits.map(({ explanation: _, ...hit }) => hit)).toEqual(await search(query, options));
  }),
);
