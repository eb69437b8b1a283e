import { expect, test } from "vitest";
import { withMemoryStore } from "../support/memory-store.ts";
import { createRecords, findIn, marked, named } from "./support.ts";

test("a hit has the selected fields, and the string that its ranges are in", () =>
  withMemoryStore(async (store) => {
    const records = [{ line: 1, names: [{ text: "profile" }, { text: "getFile" }, { text: 5 }] }, { line: 2 }, "file"];
    await createRecords(store, "r", records);
    expect(await findIn(store, "r", "file", { field: "names.text", select: ["line"] })).toEqual([
      { rid: 1, record: { line: 1 }, value: "getFile", score: expect.any(Number), ranges: [[3, 7]] },
    ]);
  }));

test("a hit has the records that it includes", () =>
  withMemoryStore(async (store) => {
    await createRecords(store, "r", named(["getFile", "fileName"]), {});
    await createRecords(store, "calls", [{ to: "open" }, { to: "getFile", line: 4 }]);
    const include = { callers: { file: "calls", field: "to", from: "name", select: ["line"] } };
    const hits = await findIn(store, "r", "file", { include, select: [] });
    expect(hits.map(({ value, included }) => [value, included])).toEqual([
      ["fileName", { callers: [] }],
      ["getFile", { callers: [{ rid: 2, record: { line: 4 } }] }],
    ]);
  }));

test("the limit is 50 unless it is given, and counts records", () =>
  withMemoryStore(async (store) => {
    const many = Array.from({ length: 500 }, (_, n) => `a${n}`);
    await createRecords(store, "r", named([many, ...Array(60).fill("the_a_list")]), {});
    expect((await findIn(store, "r", "a")).map(({ rid }) => rid)).toEqual(Array.from({ length: 50 }, (_, n) => n + 1));
    expect(await findIn(store, "r", "a", { limit: 0 })).toEqual([]);
    expect(await store.call("index/fuzzy", { file: "r.name", query: "a", limit: 0 })).toEqual([]);
    expect(await store.call("index/fuzzy", { file: "r.name", query: "list" })).toMatchObject([{ count: 60 }]);
  }));

test("an index that folds strings does not hide the better spelling in an array", () =>
  withMemoryStore(async (store) => {
    await createRecords(store, "r", named([["PARSE", "parse"]]), { ignoreCase: true });
    expect((await findIn(store, "r", "parse")).map(marked)).toEqual(["[parse]"]);
  }));

test.each([
  ["vfile/fuzzy", { file: "notes", field: "name" }, "WrongFileKind"],
  ["vfile/fuzzy", { file: "missing", field: "name" }, "FileNotFound"],
  ["index/fuzzy", { file: "numbers" }, "WrongFileKind"],
  ["index/fuzzy", { file: "both" }, "WrongFileKind"],
  ["key/fuzzy", { file: "r" }, "WrongFileKind"],
  ["vfile/fuzzy", { file: "r", field: "name", query: "😀".repeat(257) }, "LimitExceeded"],
])("%s refuses what it cannot search (%#)", (method, params, name) =>
  withMemoryStore(async (store) => {
    await createRecords(store, "r", named(["😀".repeat(256)]));
    await store.call("vfile/create", { file: "notes", encoding: "text" });
    await store.call("index/create", { file: "numbers", valueType: "int32" });
    await store.call("index/create", { file: "both", source: { file: "r", fields: ["name", "line"] } });
    await expect(store.call(method, { query: "a", ...params })).rejects.toMatchObject({ name });
    expect(await findIn(store, "r", "😀".repeat(256))).toHaveLength(1);
  }),
);
