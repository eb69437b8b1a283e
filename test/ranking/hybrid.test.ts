import { expect, test } from "vitest";
import { ALL, chunks, ridsOf, withChunks } from "./support.ts";

const textsOf = (hits) => hits.map(({ record }) => record.text);
const MANY = Array.from({ length: 450 }, (_, n) => ({
  text: n % 10 ? `pear ${"x ".repeat(n % 97)}` : "plum",
  at: n % 7 ? [(n * 37) % 211] : null,
  number: n,
}));

test.each([undefined, 0, 0.3, 1])("with the weight %s, pages neither repeat nor skip", (weight) =>
  withChunks(MANY, {}, async ({ hybrid }) => {
    const options = { similar: { weight }, select: ["number"], explain: true };
    const whole = await hybrid("pear", { ...options, limit: ALL });
    expect(new Set(ridsOf(whole)).size).toBe(MANY.filter(({ text, at }) => text !== "plum" || at).length);
    const scores = whole.map(({ score }) => score);
    expect(scores).toEqual(scores.toSorted((a, b) => b - a));
    const paged = [];
    for (let offset = 0; offset < 460; offset += 20) paged.push(...(await hybrid("pear", { ...options, offset })));
    expect(paged).toEqual(whole);
  }),
);

test("the weights 0 and 1 give one side's order, and then what only the other finds", () =>
  withChunks(MANY, {}, async ({ hybrid, text, vector }) => {
    for (const [weight, side] of [await text("pear", { limit: ALL }), await vector({ limit: ALL })].entries()) {
      const merged = await hybrid("pear", { similar: { weight }, limit: ALL });
      expect(ridsOf(merged.slice(0, side.length))).toEqual(ridsOf(side));
    }
  }));

const FOUR = [
  { text: "ticket zx81", at: [9] },
  { text: "ticket and some other words", at: [1] },
  { text: "nothing", at: [0] },
  { text: "ticket, without a vector but with a long text" },
  ...["a", "b", "c", "d", "e"].map((text) => ({ text })),
];

test("by rank, two middling places beat a first; by score, the exact hit stays first", () =>
  withChunks([...FOUR, { text: "f", at: [2] }, { text: "g", at: [3] }], {}, async ({ hybrid }) => {
    const byRank = await hybrid("ticket zx81", { mode: "any" });
    expect(ridsOf(byRank).slice(0, 3)).toEqual([2, 1, 3]);
    expect(byRank[2].score).toBe(1 / 61);
    expect(ridsOf(await hybrid("ticket zx81", { mode: "any", similar: { weight: 0.3 } }))[0]).toBe(1);
  }));

test("the best of a side gets that side's whole share", () =>
  withChunks([{ text: "soup" }, { text: "bread", at: [1] }, { text: "salt", at: [5] }], {}, async ({ hybrid }) => {
    expect(await hybrid("soup", { similar: { weight: 0.25 }, limit: 2 })).toMatchObject([
      { rid: 1, score: 0.75 },
      { rid: 2, score: 0.25 },
    ]);
    expect(ridsOf(await hybrid("", { similar: { weight: 0.25 } }))).toEqual([2, 3]);
  }));

test("each hit has both sides' own scores, and a floor holds for the vectors alone", () =>
  withChunks(FOUR, {}, async ({ hybrid, text, vector }) => {
    const byWords = new Map((await text("ticket")).map(({ rid, score }) => [rid, score]));
    const hits = await hybrid("ticket", { similar: { weight: 0.3, minScore: -1 }, orderBy: "$rid" });
    expect(hits.map(({ scores }) => scores)).toEqual([
      { text: byWords.get(1), vector: null },
      { text: byWords.get(2), vector: -1 },
      { text: null, vector: 0 },
      { text: byWords.get(4), vector: null },
    ]);
    expect(ridsOf(await vector({ minScore: -1 }))).toEqual([3, 2]);
    expect(await vector({ minScore: 0.5 })).toEqual([]);
    expect(await hybrid("absent", { similar: { minScore: 0.5 } })).toEqual([]);
    expect((await text("ticket"))[0]).not.toHaveProperty("scores");
  }));

test("a boost lifts a good match however many are a little better, and its words count", () => {
  const padded = (count, more) => ({ text: `parse${" x".repeat(count)}`, ...more });
  const records = [...Array(150).fill(padded(50)), padded(51, { kind: "definition" }), padded(52, { at: [0] })];
  return withChunks([...records, ...Array(400).fill({ text: "bread" })], {}, async ({ hybrid }) => {
    const boost = [{ where: { kind: "definition" }, by: 2 }];
    const hits = await hybrid("parse", { similar: { weight: 0.3 }, boost, explain: true, limit: 3 });
    expect(ridsOf(hits)).toEqual([151, 152, 1]);
    expect(hits[1].explanation).toMatchObject({ words: [{ word: "parse" }], vector: 0.3 });
  });
});

test("typos count only while the words have fewer than 100 hits, whatever the page", () =>
  withChunks([{ text: "suop", at: [0] }, ...Array(120).fill({ text: "soup" })], {}, async ({ hybrid }) => {
    const textScoreOf = async (options) =>
      (await hybrid("soup", { typos: true, ...options })).find(({ rid }) => rid === 1).scores.text;
    for (const limit of [10, 200]) {
      expect(await textScoreOf({ limit })).toBeNull();
      expect(await textScoreOf({ limit, where: { $rid: { lt: 50 } } })).toBeGreaterThan(0);
    }
  }));

test("excluded words hold for both sides", () => {
  const records = ["soup cold", "soup hot", "cold tea", "stew"].map((text, at) => ({ text, at: [at] }));
  return withChunks(records, {}, async ({ hybrid }) => {
    for (const similar of [{}, { weight: 0.9 }]) {
      expect(textsOf(await hybrid("soup -cold", { operators: true, similar }))).toEqual(["soup hot", "stew"]);
      expect(textsOf(await hybrid('-"cold tea" -hot', { operators: true, similar }))).toEqual(["soup cold", "stew"]);
    }
  });
});

test("orderBy sorts the best 100 of each side, or with a floor all that reach it", () =>
  withChunks(MANY, {}, async ({ hybrid, text, vector }) => {
    const union = (...lists) => [...new Set(lists.flatMap(ridsOf))].sort((a, b) => a - b);
    const heads = union(await text("pear", { limit: 100 }), await vector({ limit: 100 }));
    expect(ridsOf(await hybrid("pear", { orderBy: "number", limit: ALL }))).toEqual(heads);
    expect(ridsOf(await hybrid("pear", { orderBy: "number", offset: 120 }))).toEqual(heads.slice(120, 140));
    const all = union(await text("plum", { limit: ALL }), await vector({ minScore: -150, limit: ALL }));
    expect(ridsOf(await hybrid("plum", { orderBy: "number", similar: { minScore: -150 }, limit: ALL }))).toEqual(all);
  }));

test("a where holds for both sides, and only a hit with the words has a snippet", () =>
  withChunks(FOUR, {}, async ({ hybrid }) => {
    const hits = await hybrid("ticket", { where: { $rid: { in: [1, 3] } }, snippet: true });
    expect(hits.map(({ rid, snippet }) => [rid, snippet?.text])).toEqual([
      [1, "ticket zx81"],
      [3, undefined],
    ]);
  }));

test("a bad similar is refused by name", () =>
  withChunks(FOUR, {}, async ({ hybrid, store }) => {
    const refusal = (similar) => hybrid("ticket", { similar }).catch((error) => error);
    await store.call("vfile/create", { file: "other", encoding: "json" });
    await store.call("vector/create", { file: "far", source: { file: "other", field: "at" }, dimensions: 1 });
    expect((await refusal({ file: "far" })).message).toContain("similar.file");
    expect((await refusal({ vector: [1, 2] })).message).toContain("similar.vector");
    expect((await refusal({ weight: 1.5 })).message).toMatch(/similar\.weight.*a number from 0 to 1/);
    expect((await refusal(chunks)).name).toBe("WrongFileKind");
  }));
