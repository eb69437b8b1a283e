import { expect, test } from "vitest";
import { withMemoryStore } from "../support/memory-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { ALL, createRecords, findIn, hitsAmong, marked, named } from "./support.ts";

const TYPOS = { typos: true };

test.each([
  ["a wrong letter", "confog", "[config].json"],
  ["a wrong first letter", "xonfig", "[config].json"],
  ["a wrong last letter", "confix", "[config].json"],
  ["an extra letter", "connfig", "[config].json"],
  ["swapped letters", "conifg", "load[Config]"],
  ["swapped last letters", "confgi", "[config].json"],
  ["four letters", "flie", "read_[file]"],
  ["inside a word", "connetcion", "http[connection]"],
  ["in an abbreviation", "gfielname", "[g]et_[file]_[name]"],
  ["in each part", "naem flie", "get[FileName]"],
  ["beside a short part", "io flie", "[io]/[file].go"],
  ["in another script", "прввет", "😀 [Привет]"],
])("%s is found only on request", async (_kind, query, expected) => {
  const name = expected.replace(/[[\]]/g, "");
  expect(await hitsAmong([name], query)).toEqual([]);
  expect((await hitsAmong([name], query, TYPOS)).map(marked)).toEqual([expected]);
});

test.each([
  ["three letters", "cut", "cat"],
  ["three letters beside a long part", "cut file", "cat_file"],
  ["a number", "2019", "2018"],
  ["two typos", "cxnfog", "config"],
  ["scattered letters", "abcx", "nanbncn"],
])("no typo is forgiven in %s", async (_kind, query, name) => {
  expect(await hitsAmong([name], query, TYPOS)).toEqual([]);
});

test("hits with a typo follow all the others, in the usual order, in every kind of file", () =>
  withMemoryStore(async (store) => {
    const order = ["form", "platform", `f${"-".repeat(600)}orm`, "from", "fromJson", "copyFrom"];
    await createRecords(store, "r", named(order.toReversed()), {});
    await store.call("key/create", { file: "k", keyLength: 1024, recsPerKey: "one" });
    await store.call("key/includeMany", { file: "k", entries: order.map((name) => [name, 1]) });
    const params = { query: "form", ...TYPOS };
    const hits = await findIn(store, "r", "form", TYPOS);
    expect(hits.map(({ value }) => value)).toEqual(order);
    expect(hits.slice(0, 3)).toEqual(await findIn(store, "r", "form"));
    expect(hits[3].score).toBeLessThan(hits[2].score);
    expect((await store.call("index/fuzzy", { file: "r.name", ...params })).map(({ value }) => value)).toEqual(order);
    expect((await store.call("key/fuzzy", { file: "k", ...params })).map(({ key }) => key)).toEqual(order);
  }));

test("any one typo in a word finds its name, and an index changes no answer as it is typed", () =>
  withMemoryStore(async (store) => {
    const random = new SeededRandom(1);
    const letter = () => random.pick([..."abcdefgя"]);
    const words = random.list(150, () => random.list(random.between(5, 8), letter));
    const names = words.map((word) => random.pick(["", "x", "x_", "dir/"]) + word.join("") + random.pick(["", ".c"]));
    await createRecords(store, "plain", named(names));
    await createRecords(store, "indexed", named(names), {});
    for (let round = 0; round < 16; round++) {
      const word = words[round];
      const at = random.below(word.length - 1);
      const typed = [
        word.with(at, letter()),
        word.toSpliced(at, 1),
        word.toSpliced(at, 0, letter()),
        word.toSpliced(at, 2, word[at + 1], word[at]),
      ][round % 4].join("");
      for (let length = 3; length <= typed.length; length++) {
        const [query, options] = [typed.slice(0, length), { ...TYPOS, limit: random.pick([3, 20]) }];
        expect(await findIn(store, "indexed", query, options), query).toEqual(
          await findIn(store, "plain", query, options),
        );
      }
      const all = await findIn(store, "indexed", typed, { ...TYPOS, limit: ALL });
      expect(
        all.map(({ value }) => value),
        typed,
      ).toContain(names[round]);
    }
  }));
