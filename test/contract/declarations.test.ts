import { describe, expect, test } from "vitest";
import { methods } from "../../protocol/methods.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { call, contract, fails, invalid, RESTART, using } from "./contract.ts";

const file = "notes";
const info = { file, encoding: "json", blockSize: 8192, recordCount: 0 };
const vector = { field: "at", dimensions: 2 };
const ALL = { $rid: { gt: 0 } };

contract(
  "definition answers as define does, with the indexes that serve the declaration",
  using({ file }, [
    ["vfile/definition", {}, fails("FileNotFound", { file })],
    ["vfile/create", { file: "bytes", encoding: "bytes" }],
    ["vfile/definition", { file: "bytes" }, fails("WrongFileKind")],
    ["vfile/create", { encoding: "json" }],
    ["text/create", { file: "words", source: { file, fields: ["body"] } }],
    ["index/create", { file: "mine", source: { file, field: "dir" } }],
    ["vfile/definition", {}, { ...info, indexes: ["mine", "words"], textIndex: "words", previousVersion: 0 }],
    ["vfile/define", { indexes: ["tag"] }],
    ["vfile/definition", {}, { ...info, version: 1, indexes: ["notes-by-tag"], previousVersion: 1 }],
    ["vfile/define", { indexes: ["dir", "tag"] }],
    ["vfile/definition", {}, { ...info, version: 1, indexes: ["mine", "notes-by-tag"], previousVersion: 1 }],
    ["vfile/define", { key: "id", indexes: ["tag"], text: { fields: ["body"] }, vector, version: 2 }],
    RESTART,
    [
      "vfile/definition",
      {},
      {
        ...info,
        key: ["id"],
        version: 2,
        indexes: ["notes-by-id", "notes-by-tag", "words", "notes-vector"],
        textIndex: "words",
        vectorIndex: "notes-vector",
        previousVersion: 2,
      },
    ],
    ["vfile/put", { records: [{ id: 1 }] }, [1]],
  ]),
);

const named = (model, more) => ({ vector: { ...vector, model, ...more } });
const hasModel = (model, metric = "cosine", recordCount = 1) => [
  "vector/info",
  { file: "notes-vector" },
  { file: "notes-vector", source: { file, field: "at" }, dimensions: 2, metric, recordCount, model },
];

contract(
  "a model's name stays for as long as its vectors do",
  using({ file }, [
    ["vfile/define", { vector }],
    ["vfile/append", { records: [{ at: [1, 0] }, {}] }],
    ["vfile/define", named(""), invalid("vector.model")],
    ["vfile/define", named("small")],
    RESTART,
    hasModel("small"),
    ["vfile/define", { ...named("large"), version: 2 }, fails("ExpectationFailed", { file }, '"small"', '"large"')],
    ["vfile/define", named("large", { metric: "dot" }), fails("ExpectationFailed", { file }, '"small"')],
    ["vfile/define", {}],
    ["vfile/define", named("large"), fails("ExpectationFailed", { file }, '"small"')],
    ["vfile/define", named("other", { field: "next" })],
    ["vfile/define", named("large"), fails("ExpectationFailed", { file }, '"small"')],
    ["vfile/define", { vector }],
    ["vector/create", { file: "notes-vector", source: { file, field: "at" }, dimensions: 2, ifMissing: true }],
    hasModel("small"),
    ["vfile/define", { vector: { ...vector, metric: "dot" } }],
    ["store/reindex", {}],
    hasModel("small", "dot"),
    [
      "store/batch",
      {
        file: undefined,
        calls: [
          call("vfile/updateWhere", { file, where: ALL, unset: ["at"] }),
          call("vfile/define", { file, ...named("large") }),
        ],
      },
    ],
    hasModel("large", "cosine", 0),
    ["vfile/append", { records: [{ at: { $float32: "AACAPwAAAAA=" } }] }],
    ["vfile/define", named("small"), fails("ExpectationFailed", { file }, '"large"')],
  ]),
);

contract(
  "put with ifAbsent keeps what is stored",
  using({ file }, [
    ["vfile/define", { key: "id" }],
    ["vfile/put", { records: [{ id: "a", n: 1 }] }, [1]],
    ["vfile/put", { records: ["b", "a", "b"].map((id, n) => ({ id, n: n + 2 })), ifAbsent: true }, [2, 1, 2]],
    ["vfile/put", { records: [{ id: "a", more: true }], ifAbsent: true, merge: true }, [1]],
    [
      "vfile/fetchMany",
      { rids: [1, 2] },
      [
        { id: "a", n: 1 },
        { id: "b", n: 2 },
      ],
    ],
  ]),
);

contract(
  "delete by key removes the very record that get gives",
  using({ file }, [
    ["vfile/define", { key: "id" }],
    ["vfile/append", { records: [{ id: 2 }, { id: 1 }, { id: [7, 8] }] }],
    ["vfile/delete", { key: 1 }, true],
    ["vfile/delete", { key: 1 }, false],
    ["vfile/delete", { key: "2" }, false],
    ["vfile/get", { key: 7 }, null],
    ["vfile/delete", { key: 7 }, false],
    ["vfile/fetchMany", { rids: [1, 2, 3] }, [{ id: 2 }, null, { id: [7, 8] }]],
    ["vfile/delete", {}, invalid("rid", "missing")],
    ["vfile/delete", { rid: 1, key: 2 }, invalid("key")],
    ["vfile/delete", { key: [2, 2] }, invalid("key")],
    ["vfile/define", {}],
    ["vfile/delete", { key: 2 }, invalid("file", "vfile/define")],
  ]),
);

const FIRST = { file, key: "id", vector: { ...vector, model: "small" } };
const RECORD = { id: "a", name: "b" };
const GUARDED = {
  "vfile/get": { key: "a" },
  "vfile/insert": { rid: 9, record: { id: "c", name: "c" } },
  "vfile/restore": { rid: 1, record: RECORD },
  "vfile/delete": { rid: 9 },
  "vfile/append": { records: [{ id: "d", name: "d" }] },
  "vfile/deleteWhere": { where: { id: "d" } },
  "vfile/replaceWhere": { where: { id: "a" }, records: [RECORD] },
  "vfile/put": { records: [RECORD] },
  "vfile/updateWhere": { where: ALL, set: { seen: true } },
  "vfile/clear": {},
};
const put = (window) => window.call("vfile/put", { file, records: [RECORD] });
const stale = (change) => ({ name: "ExpectationFailed", details: { file }, message: expect.stringContaining(change) });

const withWindows = (work) =>
  withMemoryStore(async (first) => {
    await first.call("vfile/define", FIRST);
    await put(first);
    await work(first, first.connect());
  });

describe("a connection whose declaration another has changed", () => {
  test("is tested here with every method that writes records", () => {
    const writes = Object.keys(methods).filter((name) => name.startsWith("vfile/") && methods[name].effect === "write");
    expect(Object.keys(GUARDED)).toEqual(expect.arrayContaining(writes));
  });

  test.each([
    [{ key: "name" }, 'key from ["id"] to ["name"]'],
    [{ version: 2 }, "version from 1 to 2"],
    [named("large"), 'model from "small" to "large"'],
  ])("by %j cannot get or write until it asks again", (change, words) =>
    withWindows(async (first, second) => {
      await second.call("vfile/define", { ...FIRST, ...change });
      await first.call("vfile/attach", { file });
      for (const [method, params] of Object.entries(GUARDED)) {
        await expect(first.call(method, { file, ...params }), method).rejects.toMatchObject(stale(words));
      }
      const batch = { calls: [call("vfile/put", { file, records: [RECORD] })] };
      await expect(first.call("store/batch", batch)).rejects.toMatchObject(stale(words));
      expect(await first.call("vfile/query", { file })).toEqual([{ rid: 1, record: RECORD }]);
      await first.call("vfile/definition", { file });
      for (const [method, params] of Object.entries(GUARDED)) await first.call(method, { file, ...params });
    }),
  );

  test("is refused a write that was waiting for that change to commit", () =>
    withWindows(async (first, second) => {
      await second.call("transaction/begin");
      await second.call("vfile/define", { ...FIRST, key: "name" });
      const waiting = expect(put(first)).rejects.toMatchObject(stale("key"));
      await second.call("transaction/commit");
      await waiting;
    }));

  test("goes on if only indexes differ, if it never asked, or in a snapshot from before", () =>
    withWindows(async (first, second) => {
      const classic = first.connect();
      await classic.call("vfile/attach", { file });
      await second.call("vfile/define", { ...FIRST, indexes: ["name"] });
      expect(await put(first)).toEqual([1]);
      const snapshot = await first.call("snapshot/open");
      await second.call("vfile/define", { ...FIRST, key: "name" });
      expect(await first.call("vfile/get", { file, key: "a", snapshot })).toEqual(RECORD);
      expect(await put(classic)).toEqual([1]);
      expect(
        await classic.call("vfile/definition", { file, snapshot: await classic.call("snapshot/open") }),
      ).toMatchObject({ key: ["name"] });
      expect(await first.call("vfile/definition", { file, snapshot })).toMatchObject({ key: ["id"], model: "small" });
    }));

  test("stays stale through a define that fails or is rolled back, and through deleting an index", () =>
    withWindows(async (first, second) => {
      await second.call("vfile/define", { ...FIRST, version: 2 });
      await expect(first.call("vfile/define", FIRST)).rejects.toThrow("older version");
      await first.call("transaction/begin");
      await first.call("vfile/define", { ...FIRST, version: 3 });
      await put(first);
      await first.call("transaction/rollback");
      await first.call("store/deleteFile", { file: "notes-vector" });
      await expect(put(first)).rejects.toMatchObject(stale("version from 1 to 2"));

      await first.call("transaction/begin");
      await first.call("vfile/definition", { file });
      await first.call("transaction/rollback");
      expect(await put(first)).toEqual([1]);
    }));
});

const DELETE = ["store/deleteFile", { file, withIndexes: true }];
const CREATE = ["vfile/create", { file, encoding: "json" }];
const REDEFINE = ["vfile/define", { ...FIRST, key: "name", version: 2 }];
const [BEGIN, COMMIT, ROLLBACK] = ["begin", "commit", "rollback"].map((step) => [`transaction/${step}`]);

test.each([
  ["a new declaration", [REDEFINE]],
  ["a look at a snapshot", [["snapshot/open"], REDEFINE, ["vfile/definition", { file, snapshot: 1 }]]],
  ["one that is committed", [BEGIN, REDEFINE, COMMIT]],
  ["one that is rolled back", [BEGIN, REDEFINE, ROLLBACK, BEGIN, COMMIT]],
  ["deleting the vector index", [["store/deleteFile", { file: "notes-vector" }]]],
  ["a deletion that is rolled back", [BEGIN, DELETE, CREATE, ROLLBACK]],
])("a connection is not made stale by %s of its own, and is still guarded", (_, calls) =>
  withWindows(async (first, second) => {
    for (const own of calls) await first.call(...own);
    expect(await put(first)).toEqual([1]);
    await second.call("vfile/define", { file, version: 9 });
    await expect(put(first)).rejects.toMatchObject(stale("to 9"));
  }),
);

test("a connection that creates a file knows nothing of an earlier one of that name", () =>
  withWindows(async (first, second) => {
    await second.call(...DELETE);
    await first.call(...CREATE);
    expect(await first.call("vfile/append", { file, records: [{}] })).toEqual([1]);
  }));
