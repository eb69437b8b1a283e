import { expect, test } from "vitest";
import { marked, notes, withIndex } from "./support.ts";

const FILLER = ["one", "two", "three", "four", "five", "six", "seven", "eight"];
const textsOf = (hits) => hits.map(({ record }) => record.text);
const idsOf = (hits) => hits.map(({ rid }) => rid);

test("C++ and C# find only their language", () =>
  withIndex(["plan c", "cats", "I write C++ daily", "C# or F#"], {}, async (search) => {
    for (const prefix of [false, true]) {
      for (const query of ["C++", "C#"]) {
        const hits = await search(query, { prefix, snippet: true });
        expect(hits.map(({ snippet }) => marked(snippet))).toEqual([[query]]);
      }
    }
  }));

test("each field is weighed by its own length, however many records lack it", () => {
  const long = { title: "Budget", body: "words ".repeat(2000) };
  const short = ["budget", "budget budget budget", "the budget"].map((body) => ({ title: "Other note", body }));
  const records = [...short, long, ...FILLER.flatMap((body) => [{ body }, {}, {}, {}])];
  return withIndex(records, { fields: ["title", "body"], weights: [3, 1] }, async (search) => {
    const [best] = await search("budget", { snippet: true });
    expect(best).toMatchObject({ rid: 4, snippet: { field: "title", ranges: [[0, 6]] } });
  });
});

test("the finished word comes before longer ones, and a space finishes it", () => {
  const car = `a car ${"and more ".repeat(50)}`;
  return withIndex(["cartoon cartoon", "carbon", car, ...FILLER], {}, async (search) => {
    const hits = await search("car", { prefix: true, snippet: true });
    expect(hits.map(({ snippet }) => marked(snippet)[0])).toEqual(["car", "cartoon", "carbon"]);
    expect(textsOf(await search("car ", { prefix: true }))).toEqual([car]);
  });
});

test.each([
  ["3.7.12", "12 7 3 3 12 7"],
  ["ADR-0042", "0042 0042 x adr adr"],
  ["well-known", "known known as well well"],
])("the literal %s comes before its scattered parts", (query, scattered) =>
  withIndex([scattered, `see ${query} ${"and more ".repeat(50)}`, ...FILLER], {}, async (search) => {
    for (const options of [{}, { mode: "any" }, { prefix: true }]) {
      const hits = await search(query, { ...options, snippet: true });
      expect(idsOf(hits)).toEqual([2, 1]);
      expect(marked(hits[0].snippet)).toEqual([query]);
    }
  }),
);

test("one more match never costs", () => {
  const texts = ["getFileName getFileName some thing", "getFileName getFileName fileName", ...FILLER];
  return withIndex(texts, { tokenizer: "code" }, async (search) => {
    const hits = await search("fileName", { snippet: true });
    expect(idsOf(hits)).toEqual([2, 1]);
    expect(marked(hits[0].snippet)).toEqual(["FileName", "FileName", "fileName"]);
  });
});

test("hits with a typo come after all the others, on every page", () => {
  const texts = ["form form form", `from ${"x ".repeat(99)}`, "farm", "frog", "from form", ...FILLER];
  return withIndex(texts, {}, async (search, connection) => {
    const hits = await search("from", { typos: true });
    expect(idsOf(hits)).toEqual([5, 2, 1, 4]);
    expect(hits.slice(0, 2)).toEqual(await search("from"));
    expect(hits.map(({ score }) => score)).toEqual(hits.map(({ score }) => score).sort((a, b) => b - a));
    for (const offset of [0, 1, 2, 3])
      expect(await search("from", { typos: true, offset, limit: 1 })).toEqual([hits[offset]]);
    expect(await connection.call("text/count", { file: "words", query: "from", typos: true })).toBe(4);
  });
});

test("orderBy sorts every hit as a query would, and keeps its score", () => {
  const records = [3, 10, 1, 3].map((number, n) => ({ text: "a ".repeat(n + 1), name: `ch${number}` }));
  return withIndex([...records, { text: "b", name: "ch0" }], {}, async (search) => {
    const byScore = await search("a");
    const sorted = await search("a", { orderBy: { field: "name", numeric: true } });
    expect(sorted).toEqual([3, 1, 4, 2].map((rid) => byScore.find((hit) => hit.rid === rid)));
    expect(idsOf(await search("a", { orderBy: "name", offset: 1, limit: 2 }))).toEqual([2, 1]);
  });
});

test("a hit includes related records", () =>
  withIndex([{ text: "child", parent: 2 }, { text: "adult" }], {}, async (search) => {
    const include = { parents: { ...notes, field: "$rid", from: "parent" } };
    expect(await search("child", { include })).toMatchObject([{ included: { parents: [{ rid: 2 }] } }]);
  }));
