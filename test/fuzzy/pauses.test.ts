import { afterEach, expect, test, vi } from "vitest";
import { scratchLetters } from "../../src/files/fuzzy/letters.ts";
import { Matcher } from "../../src/files/fuzzy/matcher.ts";
import { FuzzyRanking } from "../../src/files/fuzzy/record-search.ts";
import { BlockReader } from "../../src/files/record-file/block-reader.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { MessageBudget } from "../../src/server/wire/message-budget.ts";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { createRecords, findIn, named } from "./support.ts";

/** About what one string of the greatest ranked length costs against the longest query. */
const MAX_COMPARISONS = 200_000;

const list = (length, make) => Array.from({ length }, (_, n) => make(n));

afterEach(() => {
  delete scratchLetters.read;
  vi.restoreAllMocks();
});

/** Calls back with the length of each string that is taken apart. */
function onReading(callback) {
  scratchLetters.read = (text) => {
    callback(text.length);
    return Object.getPrototypeOf(scratchLetters).read.call(scratchLetters, text);
  };
}

test.each([
  ["many names", "some_name", list(1500, (n) => `some_longer_name_${n}`)],
  ["one long array", "some_name", [list(1500, (n) => `some_longer_name_${n}`)]],
  ["one long string", "ab", [`${"a".repeat(250_000)}b`]],
  ["the longest query", "a".repeat(256), list(8, (n) => `${n}${"a".repeat(500)}`)],
])("a search of %s pauses by the letters it compares", (_data, query, names) =>
  withMemoryStore(async (store) => {
    await createRecords(store, "plain", named(names));
    await createRecords(store, "indexed", named(names), {});
    await findIn(store, "indexed", "warm");
    const { files } = store.host.store;
    let comparisons = 0;
    onReading((length) => {
      comparisons += length * query.length;
    });
    for (const file of ["plain", "indexed"]) {
      const search = { matcher: new Matcher(query), cache: store.host.fuzzyCache, budget: new MessageBudget() };
      const reader = new BlockReader(new RecordFile(files.get(file)));
      const stretches = [];
      comparisons = 0;
      for (const _ of new FuzzyRanking(search, files, reader, "name").best(50)) {
        stretches.push(comparisons);
        comparisons = 0;
      }
      expect(Math.max(comparisons, ...stretches)).toBeLessThan(MAX_COMPARISONS);
      expect(stretches.reduce((sum, each) => sum + each)).toBeGreaterThan(MAX_COMPARISONS);
    }
  }, ROOMY),
);

test("a cancelled search stops, and the next one is whole", () =>
  withMemoryStore(async (store) => {
    await createRecords(store, "r", named(list(2000, (n) => `some_longer_name_${n}`)), {});
    const token = { isCancellationRequested: false };
    let strings = 0;
    let now = performance.now();
    vi.spyOn(performance, "now").mockImplementation(() => now);
    onReading(() => {
      now += 0.1;
      token.isCancellationRequested = ++strings > 100;
    });
    const params = { file: "r", field: "name", query: "name" };
    await expect(store.call("vfile/fuzzy", params, token)).rejects.toMatchObject({ name: "RequestCancelled" });
    expect(strings).toBeLessThan(1000);
    vi.restoreAllMocks();
    expect(await findIn(store, "r", "n1999")).toMatchObject([{ rid: 2000 }]);
  }, ROOMY));
