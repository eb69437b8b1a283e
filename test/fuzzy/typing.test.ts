// A query that goes on from the one before skips the strings that were ruled out then.

import { afterEach, expect, test, vi } from "vitest";
import { Automaton } from "../../src/files/fuzzy/automaton.ts";
import { Matcher } from "../../src/files/fuzzy/matcher.ts";
import { FuzzyRanking } from "../../src/files/fuzzy/record-search.ts";
import { BlockReader } from "../../src/files/record-file/block-reader.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { MessageBudget } from "../../src/server/wire/message-budget.ts";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { ALL, createRecords, findIn, named } from "./support.ts";

const numbered = (stem, count) => Array.from({ length: count }, (_, n) => `${stem}${n}`);
const found = async (store, query) => (await findIn(store, "r", query)).map(({ value }) => value);

afterEach(() => vi.restoreAllMocks());

test("the next key looks only at what is left, and a deleted key brings the rest back", () =>
  withMemoryStore(async (store) => {
    await createRecords(store, "r", named(["xabc", "xacb", ...numbered("xcba", 200)]), {});
    const scans = vi.spyOn(Automaton.prototype, "isInOrder");
    expect(await found(store, "ab")).toEqual(["xabc", "xacb"]);
    expect(scans).toHaveBeenCalledTimes(202);
    scans.mockClear();
    expect(await found(store, "abc")).toEqual(["xabc"]);
    expect(scans).toHaveBeenCalledTimes(2);
    expect(await found(store, "ab")).toEqual(["xabc", "xacb"]);
    expect(await found(store, "ab c")).toEqual(["xabc", "xacb"]);
  }));

test("a name that is written between two keys is found", () =>
  withMemoryStore(async (store) => {
    await createRecords(store, "r", named(numbered("xcba", 20)), {});
    const typed = "abcdefgh";
    for (let length = 2; length < typed.length; length++) {
      expect(await found(store, typed.slice(0, length))).toHaveLength(length - 2);
      await store.call("vfile/append", { file: "r", records: [{ name: `x${typed}${length}` }] });
      await store.call("store/checkpoint");
    }
  }));

test("searches that take turns do not rule out each other's strings", () =>
  withMemoryStore(async (store) => {
    await createRecords(store, "r", named([...numbered("xab_", 3000), ...numbered("xba_", 3000)]), {});
    await found(store, "warm");
    const { files } = store.host.store;
    const reader = new BlockReader(new RecordFile(files.get("r")));
    const searches = ["ab", "ab_9999", "ba"].map((query) => {
      const search = { matcher: new Matcher(query), cache: store.host.fuzzyCache, budget: new MessageBudget() };
      return { task: new FuzzyRanking(search, files, reader, "name").best(ALL), hits: undefined };
    });
    while (searches.some(({ hits }) => !hits)) {
      for (const search of searches) search.hits ??= search.task.next().value;
    }
    expect(searches.map(({ hits }) => hits.length)).toEqual([3000, 0, 3000]);
    expect(await findIn(store, "r", "ba_299", { limit: 1 })).toMatchObject([{ value: "xba_299" }]);
  }, ROOMY));
