import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { eventually } from "../support/waiting.ts";
import { call, contract, fails, invalid, RESTART, using } from "./contract.ts";

const file = "notes";
const declared = { key: "path", indexes: ["tags", { fields: ["dir", "at.line"] }], text: { fields: ["body"] } };
const NAMES = ["notes-by-path", "notes-by-tags", "notes-by-dir-at-line", "notes-text"];
const info = { file, encoding: "json", blockSize: 8192 };
const exists = (name) => ["store/inspect", { file: name }];
const isGone = (name) => [...exists(name), fails("FileNotFound")];

contract(
  "version 0 leaves a file as never defined",
  using({ file }, [
    ["vfile/define", { version: 0 }, { ...info, recordCount: 0, indexes: [], previousVersion: null }],
    RESTART,
    ["vfile/define", {}, { ...info, recordCount: 0, indexes: [], version: 1, previousVersion: 0 }],
    ["vfile/define", { version: 0 }, fails("ExpectationFailed", { file }, "version 1")],
  ]),
);

contract(
  "define makes the indexes match, and drops only its own",
  using({ file }, [
    [
      "vfile/define",
      declared,
      {
        ...info,
        recordCount: 0,
        key: ["path"],
        version: 1,
        indexes: NAMES,
        textIndex: NAMES[3],
        previousVersion: null,
      },
    ],
    [
      "vfile/put",
      {
        records: [
          { path: "a", dir: "x" },
          { path: "b", dir: "x" },
        ],
      },
      [1, 2],
    ],
    ["index/create", { file: "mine", source: { file, field: "dir" } }],
    ["store/deleteFile", { file: "notes-by-tags" }],
    ["index/create", { file: "notes-by-tags", source: { file, field: "other" } }],
    RESTART,
    ["vfile/create", { encoding: "json", ifMissing: true }, { ...info, recordCount: 2, key: ["path"], version: 1 }],
    ["vfile/get", { key: "b" }, { path: "b", dir: "x" }],
    ["vfile/define", { key: "dir", version: 2 }, fails("ExpectationFailed", { rid: 2, holder: 1 })],
    ...NAMES.map(exists),
    [
      "vfile/define",
      { key: ["dir", "path"], indexes: ["dir", { field: "tags", ignoreCase: true }, "dir"], version: 3 },
      {
        ...info,
        recordCount: 2,
        key: ["dir", "path"],
        version: 3,
        indexes: ["notes-by-dir-path", "mine", "notes-by-tags-2", "mine"],
        previousVersion: 1,
      },
    ],
    ...["notes-by-path", "notes-by-dir-at-line", "notes-text"].map(isGone),
    ["vfile/get", { key: ["x", "a"] }, { path: "a", dir: "x" }],
    ["vfile/get", { key: "x" }, invalid("key", '["dir","path"]')],
    ["vfile/define", { version: 2 }, fails("ExpectationFailed", { file }, "version 3")],
    ["vfile/define", { version: 3 }, { ...info, recordCount: 2, version: 3, indexes: [], previousVersion: 3 }],
    ["vfile/get", { key: "a" }, invalid("file", "vfile/define")],
    ...["mine", "notes-by-tags"].map(exists),
    ["store/deleteFile", {}, fails("ReadOnly", { file }, "withIndexes")],
    ["store/deleteFile", { withIndexes: true }, null],
    ["store/list", { file: undefined }, []],
  ]),
);

contract(
  "define names what is wrong with a declaration, and ifMissing what differs",
  using({ file }, [
    ["vfile/define", { indexes: ["a", ""] }, invalid("indexes[1]")],
    ["vfile/define", { indexes: [{ unique: true }] }, invalid("indexes[0].field")],
    ["vfile/define", { indexes: [{ field: "a", maxLength: 3 }] }, invalid("indexes[0].maxLength")],
    ["vfile/define", { text: { fields: ["a"], weights: [1, 2] } }, invalid("text.weights")],
    ["vfile/define", { text: { fields: [] } }, invalid("text.fields")],
    ["vfile/define", { vector: { field: "", dimensions: 2 } }, invalid("vector.field")],
    ["vfile/define", { version: -1 }, invalid("version")],
    ["vfile/define", { file: "a/b" }, invalid("file")],
    ["vfile/create", { file: "plain", encoding: "text" }],
    ["vfile/define", { file: "plain" }, fails("WrongFileKind", { file: "plain" })],
    [
      "vfile/create",
      { file: "plain", encoding: "json", ifMissing: true },
      fails("FileExists", {}, 'encoding is "text", not "json"', "another name"),
    ],
    ["vfile/create", { encoding: "json" }],
    [
      "vfile/define",
      { indexes: ["a"] },
      { ...info, recordCount: 0, version: 1, indexes: ["notes-by-a"], previousVersion: 0 },
    ],
    [
      "index/create",
      { file: "notes-by-a", source: { file, field: "a" }, unique: true, ifMissing: true },
      fails("FileExists", {}, "unique is unset, not true", "loses no record"),
    ],
    ["vfile/define", { file: "é".repeat(60), indexes: ["a/b", "A:b", "c".repeat(200)] }],
  ]),
);

test("define is atomic with the migration in its transaction or batch", () =>
  withMemoryStore(async (store) => {
    const fill = [call("vfile/define", { file, ...declared }), call("vfile/put", { file, records: [{ path: "a" }] })];
    const failing = store.call("store/batch", { calls: [...fill, call("vfile/count", { file }, 7)] });
    await expect(failing).rejects.toMatchObject({ name: "ExpectationFailed" });
    expect(await store.call("store/list")).toEqual([]);
    await store.call("store/batch", { calls: fill });

    for (const end of ["rollback", "commit"]) {
      await store.call("transaction/begin");
      const changed = { file, key: "path", indexes: [{ field: "tags", ignoreCase: true }], version: 2 };
      expect(await store.call("vfile/define", changed)).toMatchObject({
        previousVersion: 1,
        indexes: NAMES.slice(0, 2),
      });
      await store.call("vfile/updateWhere", { file, where: { path: { eq: "a" } }, set: { tags: ["X"] } });
      await store.call(`transaction/${end}`);
    }
    expect(await store.call("index/count", { file: "notes-by-tags", match: { eq: "x" } })).toBe(1);
  }));

test("a define that changes nothing works read-only", async () => {
  const writer = await startDaemon();
  await writer.call("vfile/define", { file, ...declared });
  await writer.close();
  const reader = await startDaemon(writer.directory, { args: ["--read-only"] });
  expect(await reader.call("vfile/define", { file, ...declared })).toMatchObject({ previousVersion: 1 });
  expect(await reader.call("vfile/count", { file })).toBe(0);
  await expect(reader.call("vfile/define", { file })).rejects.toMatchObject({ name: "ReadOnly" });
});

test("a write wakes only the watchers of the indexes whose fields it changes", () =>
  withMemoryStore(async (store) => {
    const note = { path: "a", tags: ["x", "y"], at: { line: 1, column: 1 }, body: "some words" };
    const where = { path: { eq: "a" } };
    await store.call("vfile/define", { file, ...declared });
    await store.call("vfile/put", { file, records: [note] });
    await store.call("store/watch", {});
    for (const [method, params, indexes] of [
      ["updateWhere", { where, add: { views: 1, "at.column": 1 } }, []],
      ["restore", { rid: 1, record: structuredClone(note) }, []],
      ["put", { records: [{ ...note, tags: ["x"] }] }, ["notes-by-tags"]],
      ["put", { records: [{ path: "a", body: "other words" }], merge: true }, ["notes-text"]],
      ["updateWhere", { where, unset: ["at"] }, ["notes-by-dir-at-line"]],
    ]) {
      await store.call(`vfile/${method}`, { file, ...params });
      await eventually(() => expect(store.notifications).toHaveLength(1));
      expect(store.notifications.pop().params.files.toSorted()).toEqual([file, ...indexes]);
    }
  }));
