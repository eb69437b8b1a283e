/** @module-tag slow */

import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { ENDLESS_READ, prepareEndlessRead, untilReading } from "../support/long-calls.ts";
import { eventually, fastClock, preload } from "../support/waiting.ts";
import { changesSeenBy, insertKey, keysOf, outcomeOf, ownerOf, pipelined, startWindows } from "../support/windows.ts";

const NOWHERE = { lr: 0, value: null };

describe.each([
  ["exits", (owner) => owner.close()],
  ["is killed", (owner) => owner.kill()],
])("when the owner %s", (_, remove) => {
  test("attachments, cursors and watches go on, in the new owner and behind it", async () => {
    const [owner, ...survivors] = await startWindows(3);
    const file = "numbers";
    await owner.call("index/create", { file, valueType: "int32" });
    await owner.call("index/insertMany", { file, entries: [1, 2, 3, 4].map((n) => [n, 10 * n]) });
    await owner.call("vfile/create", { file: "unattached", encoding: "text" });
    const [onEntry, inGap, invalid, closed, watch] = [1, 2, 3, 4, 5];
    for (const window of survivors) {
      for (let opened = 0; opened < 4; opened++) await window.call("cursor/open", { file });
      await window.call("cursor/seek", { cursor: onEntry, value: 20 });
      await window.call("cursor/seek", { cursor: inGap, value: 30 });
      await window.call("cursor/close", { cursor: closed });
      await window.call("store/watch", { files: ["keys"] });
    }
    await owner.call("index/delete", { file, lr: 3, value: 30 });
    await remove(owner);

    // Nobody calls, so the survivors must notice by themselves.
    const fired = { watch, files: ["keys"] };
    for (const window of survivors) await eventually(() => expect(changesSeenBy(window)).toEqual([fired]));
    for (const window of survivors) {
      const outcomes = await pipelined(window, () => [
        keysOf(window),
        window.call("vfile/count", { file: "unattached" }),
        window.call("cursor/current", { cursor: onEntry }),
        window.call("cursor/current", { cursor: inGap }),
        window.call("cursor/next", { cursor: inGap }),
        window.call("cursor/next", { cursor: invalid }),
        window.call("cursor/next", { cursor: closed }),
        window.call("cursor/open", { file }),
      ]);
      const [second, fourth] = [2, 4].map((n) => ({ lr: n, value: 10 * n }));
      expect(outcomes).toEqual([[], "NotAttached", second, NOWHERE, fourth, NOWHERE, "UnknownHandle", 6]);
    }
    await insertKey(survivors[0], "after");
    for (const window of survivors) await eventually(() => expect(changesSeenBy(window)).toEqual([fired, fired]));

    const successor = await ownerOf(survivors[0]);
    const [next, last] = survivors[0].process.pid === successor ? survivors : survivors.reverse();
    await remove(next);
    expect(await last.call("cursor/prev", { cursor: inGap })).toEqual({ lr: 2, value: 20 });
    expect(await last.close()).toBe(0);
    expect(changesSeenBy(last)).toEqual([fired, fired, fired]);
    expect(readdirSync(last.directory).filter((name) => name.includes("lock"))).toEqual([]);
  });

  test("transactions and snapshots expire, and no later write of the transaction commits by itself", async () => {
    const [owner, window] = await startWindows(2);
    const snapshot = await window.call("snapshot/open");
    await window.call("transaction/begin");
    await insertKey(window, "before");
    await remove(owner);
    await ownerOf(window);
    const outcomes = await pipelined(window, () => [
      insertKey(window, "after"),
      keysOf(window),
      window.call("transaction/commit"),
      keysOf(window, snapshot),
      window.call("snapshot/close", { snapshot }),
      insertKey(window, "outside"),
    ]);
    expect(outcomes).toEqual(["Expired", "Expired", "Expired", "Expired", null, true]);
    expect(await keysOf(window)).toEqual(["outside"]);
  });

  test("a transaction that was still waiting to begin runs whole under the next owner", async () => {
    const [owner, window] = await startWindows(2);
    await owner.call("transaction/begin");
    const outcomes = pipelined(window, () => [
      window.call("transaction/begin"),
      insertKey(window, "dropped"),
      window.call("transaction/rollback"),
    ]);
    await keysOf(owner);
    await remove(owner);
    const [begin, insert, rollback] = await outcomes;
    // A leaving owner frees the store first, and may let the transaction begin.
    expect([begin, insert === "Expired" || insert, rollback]).toEqual([null, true, null]);
    expect(await keysOf(window)).toEqual([]);
  });
});

test("an owner that exits leaves no write in doubt, and none is applied twice", async () => {
  // A slow clock makes the owner wait for a starved follower to read its last answers.
  const [owner, window] = await startWindows(2, { nodeArgs: fastClock(0.05) });
  await window.call("vfile/create", { file: "log", encoding: "json" });
  const numbers = Array.from({ length: 3000 }, (_, n) => n + 1);
  const appends = numbers.map((n) => window.call("vfile/append", { file: "log", records: [n] }));
  await appends[0];
  await owner.close();
  expect((await Promise.all(appends)).flat()).toEqual(numbers);
  expect(await window.call("vfile/fetchMany", { file: "log", rids: [...numbers, 3001] })).toEqual([...numbers, null]);
});

test("a long read goes on under the next owner, and can still be cancelled", async () => {
  const [owner, window, observer] = await startWindows(3);
  await prepareEndlessRead(owner);
  const long = outcomeOf(window.call(...ENDLESS_READ));
  await untilReading(observer);
  await owner.kill();
  await untilReading(observer);
  window.cancel();
  expect(await long).toBe("RequestCancelled");
});

describe("when the owner dies with calls in flight", () => {
  /** The owner dies on receiving the word "unwritten", or just after it has logged the word "unanswered". */
  const nodeArgs = preload(`
    import fs from "node:fs";
    const { parse } = JSON, { writeSync } = fs;
    const dieAt = (word, text) => text.includes(word) && process.kill(process.pid, "SIGKILL");
    JSON.parse = (text) => dieAt("unwritten", text) || parse(text);
    fs.writeSync = (descriptor, bytes, offset, length, position) => {
      const written = writeSync(descriptor, bytes, offset, length, position);
      return dieAt("unanswered", Buffer.from(bytes.subarray(offset, offset + length))) || written;
    };`);

  async function startDoomedFollower() {
    const [owner] = await startWindows(1, { nodeArgs });
    const window = await startDaemon(owner.directory);
    await window.call("key/attach", { file: "keys" });
    return window;
  }

  test.each([
    ["unwritten", []],
    ["unanswered", ["unanswered"]],
  ])("an %s write, or commit, is OutcomeUnknown and is not sent again", async (key, kept) => {
    const alone = await startDoomedFollower();
    expect(await pipelined(alone, () => [insertKey(alone, key), keysOf(alone)])).toEqual(["OutcomeUnknown", kept]);

    const window = await startDoomedFollower();
    await window.call("transaction/begin");
    const [, commit] = await pipelined(window, () => [insertKey(window, key), window.call("transaction/commit")]);
    expect([commit, await keysOf(window)]).toEqual(["OutcomeUnknown", kept]);
  });

  test("writes in a transaction that cannot have committed are Expired", async () => {
    const window = await startDoomedFollower();
    const outcomes = await pipelined(window, () => [
      window.call("transaction/begin"),
      insertKey(window, "unwritten"),
      insertKey(window, "second"),
    ]);
    expect(outcomes).toEqual([null, "Expired", "Expired"]);
    expect(await window.call("transaction/rollback")).toBe(null);
    expect(await keysOf(window)).toEqual([]);
  });

  test("a cursor move that was run but not answered happens once", async () => {
    const window = await startDoomedFollower();
    await prepareEndlessRead(window);
    const cursor = await window.call("cursor/open", { file: "names" });
    await window.call("cursor/first", { cursor });
    const outcomes = await pipelined(window, () => [
      insertKey(window, "unanswered"),
      window.call("cursor/next", { cursor }),
    ]);
    expect(outcomes).toEqual(["OutcomeUnknown", { lr: 2, value: "name1" }]);
  });

  test("a create with ifMissing is repeated, unless a deletion behind it may have run", async () => {
    const window = await startDoomedFollower();
    const create = (file) => window.call("index/create", { file, valueType: "int8", ifMissing: true });
    const outcomes = await pipelined(window, () => [
      create("unwritten"),
      window.call("store/deleteFile", { file: "unwritten" }),
      create("wanted"),
    ]);
    expect(outcomes).toMatchObject(["OutcomeUnknown", "OutcomeUnknown", { file: "wanted" }]);
  });
});
