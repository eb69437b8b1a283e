import { beforeAll, describe, expect, test } from "vitest";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { SECTOR_BYTES } from "../../src/storage/format.ts";
import { runTask } from "../../src/storage/task.ts";
import { readRows, readStore } from "../support/hosted-store.ts";
import { assertSound, openInMemory } from "../support/memory-store.ts";
import { BOUND_FILES, makeSpecimen, open, pathOf, withFile } from "./specimen.ts";

/** The report of a damaged index. */
const blames = (file) => ({
  name: "Corrupt",
  details: { file },
  message: expect.stringMatching(/^(?!.*(delet|restor)).*reindex/i),
});

let specimen;
beforeAll(async () => {
  specimen = await makeSpecimen();
});

const INJURIES = {
  "is missing": () => undefined,
  "has lost its header": (bytes) => Buffer.from(bytes).fill(0, 0, SECTOR_BYTES),
  "has lost its sectors": (bytes) => Buffer.from(bytes).fill(0, SECTOR_BYTES),
};

describe.each(["closed", "killed"])("in a store that was %s", (ending) => {
  test.each(Object.keys(INJURIES))("an index that %s asks for reindex, which mends it", async (injury) => {
    let disk = specimen[ending];
    for (const file of BOUND_FILES) disk = withFile(disk, file, INJURIES[injury](disk.contentsOf(pathOf(file))));
    const client = await open(disk);
    for (const listed of await client.call("store/list")) {
      if (BOUND_FILES.includes(listed.file))
        await expect(readRows(client, listed)).rejects.toMatchObject(blames(listed.file));
    }
    const { problems } = await client.call("store/verify");
    for (const { file, message } of problems) expect(message, file).toEqual(blames(file).message);
    expect([...new Set(problems.map(({ file }) => file))]).toEqual(BOUND_FILES);

    expect(await client.call("store/reindex", { file: "search" })).toEqual({ indexes: ["search"] });
    expect(await client.call("store/verify", { file: "search" })).toMatchObject({ ok: true });
    expect(await client.call("store/reindex", { file: "records" })).toEqual({ indexes: BOUND_FILES });
    const restarted = await open(disk.afterKill());
    expect(await readStore(restarted)).toEqual(specimen.contents);
    await assertSound(restarted);
  });
});

test("a stranger's file in the place of an index is left alone, and reindex works once it is moved away", async () => {
  const disk = withFile(specimen.closed, "bound", Buffer.from("not an index"));
  const client = await open(disk);
  const refusal = { name: "UnsupportedFormat", message: expect.stringMatching(/move this one away.*reindex/) };
  await expect(client.call("store/reindex", { file: "bound" })).rejects.toMatchObject(refusal);
  expect(disk.contentsOf(pathOf("bound")).toString()).toBe("not an index");
  disk.replace(pathOf("bound"), undefined);
  await client.call("store/reindex", { file: "bound" });
  expect(await readStore(client)).toEqual(specimen.contents);
});

test("reindex names a damaged record file, and leaves its indexes as they are", async () => {
  const { closed, contents } = specimen;
  const client = await open(
    withFile(closed, "records", INJURIES["has lost its sectors"](closed.contentsOf(pathOf("records")))),
  );
  const refusal = { name: "Corrupt", details: { file: "records" } };
  await expect(client.call("store/reindex", { file: "bound" })).rejects.toMatchObject(refusal);
  expect(await readRows(client, { file: "bound", kind: "index" })).toEqual(contents.bound);
});

const file = "notes";
const NOTES = ["a", "b", "c"].map((name) => ({ name, tag: "t", body: `word ${name}`, at: [1, 2] }));
const QUESTIONS = [
  ["notes-by-name", "vfile/query", { file, where: { name: "b" } }],
  ["notes-by-name", "vfile/query", { file, orderBy: "name", limit: 2 }],
  ["notes-by-name", "vfile/fuzzy", { file, field: "name", query: "b" }],
  ["notes-text", "text/search", { file: "notes-text", query: "word" }],
  ["notes-vector", "vector/search", { file: "notes-vector", vector: [1, 2] }],
];

test.each(QUESTIONS)("%s is blamed for a record that only it still lists, by %s", async (index, method, params) => {
  const client = await openInMemory();
  const declaration = {
    key: "name",
    indexes: ["tag"],
    text: { fields: ["body"] },
    vector: { field: "at", dimensions: 2 },
  };
  const { indexes } = await client.call("vfile/define", { file, ...declaration });
  // Enough others that the index is worth using.
  const others = Array.from({ length: 300 }, (_, n) => ({ name: `z${n}` }));
  await client.call("vfile/append", { file, records: [...NOTES, ...others] });
  await runTask(client.host.store.write((transaction) => new RecordFile(transaction.edit(file)).write([{ rid: 2 }])));
  for (const other of indexes) if (other !== index) await client.call("store/reindex", { file: other });

  await expect(client.call(method, params)).rejects.toMatchObject(blames(index));
  await client.call("store/reindex", { file: index });
  expect(JSON.stringify(await client.call(method, params))).not.toContain("word b");
  await assertSound(client);
});

test("reindex is part of a transaction or a batch, and can be cancelled", async () => {
  const { closed, contents } = specimen;
  const client = await open(withFile(closed, "bound", undefined));
  const rows = () => readRows(client, { file: "bound", kind: "index" });
  const reindex = { method: "store/reindex", params: { file: "bound" } };
  await client.call("transaction/begin");
  await client.call(reindex.method, reindex.params);
  expect(await rows()).toEqual(contents.bound);
  await client.call("transaction/rollback");

  const failing = client.call("store/batch", { calls: [reindex, { method: "store/list", expect: [] }] });
  await expect(failing).rejects.toMatchObject({ name: "ExpectationFailed" });

  const token = { isCancellationRequested: false };
  const { slice } = client.session;
  let pauses = 0;
  client.session.slice = {
    isOver: true,
    async giveWay() {
      token.isCancellationRequested = ++pauses > 1;
    },
  };
  await expect(client.call(reindex.method, reindex.params, token)).rejects.toMatchObject({ name: "RequestCancelled" });
  client.session.slice = slice;
  await expect(rows()).rejects.toMatchObject(blames("bound"));

  await client.call("vfile/attach", { file: "records" });
  await client.call("store/batch", {
    calls: [reindex, { method: "vfile/append", params: { file: "records", records: [{}] } }],
  });
  await assertSound(client);
});

test.each(["keys", "words"])("reindex refuses %s, which no records could bring back", async (own) => {
  const client = await open(specimen.closed.afterKill());
  await expect(client.call("store/reindex", { file: own })).rejects.toMatchObject({ name: "WrongFileKind" });
  expect(await readStore(client)).toEqual(specimen.contents);
});
