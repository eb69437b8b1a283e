/** @module-tag slow */

import { describe, expect, onTestFinished, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { openHosted } from "../support/hosted-store.ts";
import { brief, request, startRawDaemon } from "../support/raw-daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";

const MEBIBYTE = 2 ** 20;
const RECORD_BYTES = 16 * MEBIBYTE;
const nodeArgs = ["--max-old-space-size=256"];

const refusal = ({ id, error }) => [id, error?.data.name, error?.data.limit];
const overLimit = (limit) => ({ name: "LimitExceeded", data: { limit } });

async function expectGoesOn(daemon) {
  expect((await daemon.ask(request("next", "store/list"))).id).toBe("next");
  expect(await daemon.finish()).toEqual({ status: 0, messages: [] });
}

describe("under a 256 MB heap", () => {
  test("a huge Content-Length is refused before its body comes", async () => {
    const daemon = await startRawDaemon({ nodeArgs });
    daemon.write(`Content-Length: ${"9".repeat(30)}\r\n\r\n`);
    expect((await daemon.take(1)).map(refusal)).toEqual([[null, "LimitExceeded", "message"]]);
    daemon.write(`Content-Length: ${64 * MEBIBYTE + 1}\r\n\r\n{"id":5,"method":`);
    expect((await daemon.take(1)).map(refusal)).toEqual([[5, "LimitExceeded", "message"]]);
    await expectGoesOn(daemon);
  });

  test.each([
    ["header", "headers", "X-Filler: ", "x", [null, "LimitExceeded", "header"]],
    ["run of headers", "headers", "", "X-Filler: value\n", [null, "LimitExceeded", "header"]],
    ["line", "lines", '{"id":5,"params":"', "x", [5, "LimitExceeded", "message"]],
  ])("an endless %s is cut off", async (_, framing, start, filler, expected) => {
    const daemon = await startRawDaemon({ framing, nodeArgs });
    daemon.write(start);
    const piece = Buffer.alloc(MEBIBYTE, filler);
    for (let sent = 0; sent < 70; sent++) await daemon.write(piece);
    expect((await daemon.take(1)).map(refusal)).toEqual([expected]);
    daemon.write("\n");
    await expectGoesOn(daemon);
  });

  test("a message of exactly 64 MiB is taken", async () => {
    const daemon = await startRawDaemon({ nodeArgs });
    const message = Buffer.alloc(64 * MEBIBYTE, " ");
    message.write(JSON.stringify(request(1, "store/list")));
    expect(brief(await daemon.ask(message))).toEqual([1, []]);
  });

  test("nesting is taken up to 256, and refused at any depth beyond", async () => {
    const daemon = await startRawDaemon({ nodeArgs });
    await daemon.ask(request(1, "vfile/create", { file: "json", encoding: "json" }));
    const nested = (depth) => `${"[".repeat(depth)}${"]".repeat(depth)}`;
    const withJson = (message, json) => JSON.stringify(message).replace('"JSON"', json);
    const append = { method: "vfile/append", params: { file: "json", records: ["JSON"] } };
    const deepest = await daemon.ask(withJson([request(2, "store/batch", { calls: [append] })], nested(256)));
    expect(deepest.map(brief)).toEqual([[2, [[1]]]]);

    for (const depth of [257, 100_000, 600_000]) {
      const where = `${'{"$not":'.repeat(depth / 2 + 140)}{}${"}".repeat(depth / 2 + 140)}`;
      daemon.send(
        withJson({ id: 3, ...append }, nested(depth)),
        withJson(request(3, "store/batch", { calls: [append] }), nested(depth)),
        withJson(request(3, "vfile/count", { file: "json", where: "JSON" }), where),
      );
      expect((await daemon.take(3)).map(refusal)).toEqual(Array(3).fill([3, "LimitExceeded", "nesting"]));
    }
    await expectGoesOn(daemon);
  });

  test("messages that would not fit in the heap, and overlong batch arrays, are refused", async () => {
    const daemon = await startRawDaemon({ nodeArgs });
    const crowded = `{"id":1,"method":"vfile/append","params":{"records":[${"{},".repeat(3e6)}{}]}}`;
    expect(refusal(await daemon.ask(crowded))).toEqual([1, "LimitExceeded", "heap"]);
    const wide = Buffer.alloc(56 * MEBIBYTE, " ");
    wide.write(JSON.stringify(request(2, "key/find", { key: "€" })));
    expect(refusal(await daemon.ask(wide))).toEqual([2, "LimitExceeded", "heap"]);
    expect(refusal(await daemon.ask(Array(100_001).fill(1)))).toEqual([null, "LimitExceeded", "batch"]);
    await expectGoesOn(daemon);
  });

  test("the 10,001st handle and the 1,025th byte of a key are refused", async () => {
    const daemon = await startDaemon(scratchDirectory(), { nodeArgs });
    await daemon.call("index/create", { file: "index", valueType: "string" });
    const insert = (bytes) => daemon.call("index/insert", { file: "index", lr: 1, value: "x".repeat(bytes) });
    expect(await insert(1024)).toBe(true);
    await expect(insert(1025)).rejects.toMatchObject({ name: "LimitExceeded" });

    const calls = Array(10_000).fill({ method: "cursor/open", params: { file: "index" } });
    const [cursor] = await daemon.call("store/batch", { calls });
    await expect(daemon.call("cursor/open", { file: "index" })).rejects.toMatchObject(overLimit("handles"));
    await expect(daemon.call("snapshot/open")).rejects.toMatchObject(overLimit("handles"));
    await expect(daemon.call("store/watch")).rejects.toMatchObject(overLimit("handles"));
    await daemon.call("cursor/close", { cursor });
    expect(await daemon.call("snapshot/open")).toBe(10_001);
  });

  test("a 16 MiB record of wide text goes through a follower and back, and one byte more is refused", async () => {
    const owner = await startDaemon(scratchDirectory(), { nodeArgs });
    const follower = await startDaemon(owner.directory, { nodeArgs });
    const file = "large";
    await follower.call("vfile/create", { file, encoding: "text" });
    const record = `€${"x".repeat(RECORD_BYTES - 3)}`;
    expect(await follower.call("vfile/insert", { file, rid: 1, record })).toBe(true);
    const fetched = await follower.call("vfile/fetchMany", { file, rids: [1, 1, 1] });
    expect(fetched.map((copy) => copy === record)).toEqual([true, true, true]);
    await owner.call("vfile/attach", { file });
    const tooLarge = owner.call("vfile/insert", { file, rid: 2, record: `${record}x` });
    await expect(tooLarge).rejects.toMatchObject(overLimit("record"));
  });

  test("a result or a batch array too big for one message says to page, however JSON spells it", async () => {
    const daemon = await startRawDaemon({ nodeArgs });
    const file = "text";
    const records = ["".padEnd(MEBIBYTE, "€".padEnd(1021, "x")), "\0".repeat(MEBIBYTE)];
    await daemon.ask(request(1, "vfile/create", { file, encoding: "text" }));
    await daemon.ask(request(1, "vfile/append", { file, records }));
    const fetchMany = (rid, count) => request(2, "vfile/fetchMany", { file, rids: Array(count).fill(rid) });
    const calls = [
      { method: "vfile/delete", params: { file, rid: 1 } },
      { method: "vfile/fetchMany", params: fetchMany(2, 60).params },
    ];
    for (const message of [fetchMany(1, 10_000), fetchMany(2, 60), request(2, "store/batch", { calls })]) {
      const answer = await daemon.ask(message);
      expect(refusal(answer)).toEqual([2, "LimitExceeded", "message"]);
      expect(answer.error.message).toMatch(/page/i);
    }

    const answers = await daemon.ask(Array(65).fill(fetchMany(1, 1)));
    expect(answers[0].result[0] === records[0]).toBe(true);
    expect(refusal(answers[64])).toEqual([2, "LimitExceeded", "message"]);
    await expectGoesOn(daemon);
  });
});

test("records that would not fit in the heap once parsed still go out, as they are never parsed", async () => {
  const daemon = await startDaemon(scratchDirectory(), { nodeArgs: ["--max-old-space-size=64"] });
  const file = "shapes";
  await daemon.call("vfile/create", { file, encoding: "json" });
  await daemon.call("vfile/append", { file, records: [Array(50_000).fill({})] });
  const records = await daemon.call("vfile/fetchMany", { file, rids: Array(30).fill(1) });
  expect(records.map((record) => record.length)).toEqual(Array(30).fill(50_000));
});

test("a result that is refused for the heap's size says so", async () => {
  const daemon = await startDaemon(scratchDirectory(), { nodeArgs: ["--max-old-space-size=64"] });
  const file = "text";
  await daemon.call("vfile/create", { file, encoding: "text" });
  await daemon.call("vfile/append", { file, records: ["x".repeat(MEBIBYTE)] });
  const fetched = daemon.call("vfile/fetchMany", { file, rids: Array(50).fill(1) });
  await expect(fetched).rejects.toMatchObject({ ...overLimit("heap"), message: expect.stringContaining("heap") });
});

test("a cursor stays put when what it fetched cannot be sent", async () => {
  const store = await openHosted({ directory: scratchDirectory() });
  onTestFinished(() => store.closeStore());
  store.session.peer.takesJsonBytes = true;
  const value = "\0".repeat(1024);
  await store.call("index/create", { file: "index", valueType: "string" });
  await store.call("index/insertMany", {
    file: "index",
    entries: Array.from({ length: 11_000 }, (_, n) => [n + 1, value]),
  });
  const cursor = await store.call("cursor/open", { file: "index" });
  await store.call("cursor/first", { cursor });
  await expect(store.call("cursor/fetch", { cursor, count: 11_000 })).rejects.toMatchObject({ name: "LimitExceeded" });
  expect((await store.call("cursor/current", { cursor })).lr).toBe(1);
});
