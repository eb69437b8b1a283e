/** @module-tag slow */

import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { contentsOf, insert, openWindow } from "../support/in-process-daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { ROLES } from "../support/windows.ts";

const [BEGIN, COMMIT, ROLLBACK] = ["begin", "commit", "rollback"].map((verb) => [`transaction/${verb}`]);
const PIPELINED = ["transaction/begin", { pipelined: true }];
const malformed = ([method]) => [method, { unknown: true }];

describe.each(ROLES)("in the %s", (role) => {
  /** The window under test, and another one. */
  async function openPair(busyTimeoutMs) {
    const directory = scratchDirectory();
    const first = role === "follower" ? await openWindow(directory) : undefined;
    const window = await openWindow(directory, { busyTimeoutMs });
    const other = first ?? (await openWindow(directory));
    onTestFinished(() => Promise.all([window.close(), other.close()]));
    return [window, other];
  }

  test("writes behind a malformed begin are refused, however late they come", async () => {
    const [window, other] = await openPair();
    const outcomes = await window.pipeline(malformed(BEGIN), insert("early"), ROLLBACK, malformed(BEGIN));
    expect(outcomes).toEqual(["InvalidParams", "InvalidRequest", null, "InvalidParams"]);
    expect(await window.pipeline(insert("late"), COMMIT, insert("outside"))).toEqual([
      "InvalidRequest",
      "InvalidRequest",
      true,
    ]);
    expect(await contentsOf(other)).toEqual(["outside"]);
  });

  test.each([[COMMIT], [ROLLBACK]])("a malformed %s ends the transaction", async (end) => {
    const [window, other] = await openPair();
    const outcomes = await window.pipeline(BEGIN, insert("dropped"), malformed(end), insert("next"));
    expect(outcomes).toEqual([null, true, "InvalidParams", true]);
    expect(await contentsOf(other)).toEqual(["next"]);
  });

  test("nothing commits of three long transactions whose begins are all Busy", async () => {
    const [window, holder] = await openPair(0);
    await holder.call(...BEGIN);
    const transactions = [1010, 20, 1800].map((length, which) => [
      BEGIN,
      ...Array.from({ length }, (_, n) => insert(`${which} ${n}`)),
      ROLLBACK,
    ]);
    const lastBegin = window.lastId + transactions[0].length + transactions[1].length + 1;
    // The store comes free while the last transaction's tail is still unsent.
    const head = window.pipeline(...transactions.flat().slice(0, 2048));
    await head;
    expect(window.outcomes.get(lastBegin)).toBe("Busy");
    await holder.call(...ROLLBACK);
    expect(new Set(await window.pipeline(...transactions.flat().slice(2048)))).toEqual(new Set(["Busy", null]));
    expect(await contentsOf(holder)).toEqual([]);
  });

  test("a write that waits unread behind a refused begin and many reads is refused", async () => {
    const [window, holder] = await openPair(0);
    await holder.call(...BEGIN);
    const reads = Array(2100).fill(["key/count", { file: "keys" }]);
    await window.pipeline(BEGIN, ...reads, insert("unread"));
    expect(window.lastError.message).toContain("behind a transaction/begin that failed");
  });

  test("a create with ifMissing behind a Busy begin, and writes behind a cancelled one, are refused", async () => {
    const [window, holder] = await openPair(200);
    await holder.call(...BEGIN);
    const create = ["index/create", { file: "index", valueType: "int8", ifMissing: true }];
    expect(await window.pipeline(BEGIN, insert("first"))).toEqual(["Busy", "Busy"]);
    await holder.call(...ROLLBACK);
    expect(await window.pipeline(create, ROLLBACK)).toEqual(["Busy", null]);

    await holder.call(...BEGIN);
    const id = window.lastId + 1;
    const outcomes = window.pipeline(BEGIN, insert("second"));
    window.send({ method: "$/cancelRequest", params: { id } });
    expect(await outcomes).toEqual(["RequestCancelled", "RequestCancelled"]);
    await holder.call(...ROLLBACK);
    expect(await window.pipeline(create, ROLLBACK)).toEqual(["RequestCancelled", null]);
    expect(await contentsOf(holder)).toEqual([]);
  });

  test.each(["behind an earlier call", "in a batch array"])(
    "a failed begin dooms writes while its answer is held %s",
    async (how) => {
      const [window, holder] = await openPair();
      await holder.call(...BEGIN);
      const [waiting, begin] = [window.request("store/checkpoint"), window.request(...BEGIN)];
      const cancel = { method: "$/cancelRequest", params: { id: begin.id } };
      window.send(...(how === "in a batch array" ? [[begin, waiting]] : [waiting, begin]), cancel);
      await sleep(150);
      expect(window.outcomes.has(begin.id)).toBe(false);
      const outcomes = window.pipeline(insert("late"), ROLLBACK);
      await holder.call(...ROLLBACK);
      expect(await outcomes).toEqual(["RequestCancelled", null]);
      expect(await contentsOf(holder)).toEqual([]);
    },
  );

  test("a begin in a batch array that is over the limit dooms the writes behind it", async () => {
    const [window, other] = await openPair();
    window.send([window.request(...BEGIN), ...Array(100_000).fill(0)]);
    expect(await window.pipeline(insert("behind"), ROLLBACK)).toEqual(["InvalidRequest", null]);
    expect(await contentsOf(other)).toEqual([]);
  });

  test("time spent behind one begin counts against the next one's busy timeout", async () => {
    const [window, holder] = await openPair(1000);
    await holder.call(...BEGIN);
    const outcomes = window.pipeline(BEGIN, ROLLBACK, BEGIN, ROLLBACK, BEGIN, ROLLBACK, BEGIN, ROLLBACK);
    // A timeout that started afresh for each begin would let the last one through.
    await Promise.race([outcomes, sleep(3500)]);
    await holder.call(...ROLLBACK);
    expect((await outcomes).filter((_, position) => position % 2 === 0)).toEqual(Array(4).fill("Busy"));
  });

  test("a program that waits for Busy, even one that reads meanwhile, can go on to write singly", async () => {
    const [window, holder] = await openPair(0);
    await holder.call(...BEGIN);
    expect(await window.pipeline(BEGIN, ["key/count", { file: "keys" }])).toEqual(["Busy", 0]);
    await holder.call(...ROLLBACK);
    expect(await window.call(...insert("single"))).toBe(true);
    expect(await contentsOf(holder)).toEqual(["single"]);
  });

  test("a program that has seen Busy can write, though thousands of its reads are still to be run", async () => {
    const [window, holder] = await openPair(0);
    await holder.call(...BEGIN);
    const begin = window.request(...BEGIN);
    window.send(begin, ...Array.from({ length: 3000 }, () => window.request("key/count", { file: "keys" })));
    expect(await window.outcomeOf(begin)).toBe("Busy");
    expect(window.outcomes.has(window.lastId)).toBe(false);
    // Busy or not, this write waits its own turn.
    const first = window.request(...insert("first"));
    window.send(first);
    await holder.call(...ROLLBACK);
    await window.outcomeOf(first);
    expect(window.errors.get(first.id)?.message ?? "").not.toContain("transaction/rollback");
    expect(await window.call(...insert("second"))).toBe(true);
  });

  test("a write that follows a plain begin by a moment is refused, though the store has come free", async () => {
    const [window, holder] = await openPair(0);
    await holder.call(...BEGIN);
    const begin = window.request(...BEGIN);
    window.send(begin);
    // Timers fire in order, so this one ends before the daemon's however slow the machine is.
    await sleep(15);
    const outcomes = window.pipeline(insert("straggler"), ROLLBACK);
    await holder.call(...ROLLBACK);
    expect([await window.outcomeOf(begin), ...(await outcomes)]).toEqual(["Busy", "Busy", null]);
    expect(window.errors.get(begin.id + 1).message).toContain("behind a transaction/begin that failed");
  });

  test("a write that had only begun to arrive when Busy was answered is refused", async () => {
    const [window, holder] = await openPair(0);
    await holder.call(...BEGIN);
    const [begin, write] = [window.request(...BEGIN), window.request(...insert("long"))];
    const text = JSON.stringify(write);
    window.input.write(`${JSON.stringify(begin)}\n${text.slice(0, 5)}`);
    await window.outcomeOf(begin);
    await holder.call(...ROLLBACK);
    window.input.write(`${text.slice(5)}\n`);
    expect(await window.outcomeOf(write)).toBe("Busy");
  });

  test.each([
    [COMMIT, "InvalidRequest"],
    [ROLLBACK, null],
    [BEGIN, null],
  ])("after a pipelined begin has failed, even late writes are refused, until %s", async (end, outcome) => {
    const [window, holder] = await openPair(0);
    await holder.call(...BEGIN);
    expect(await window.call(...PIPELINED)).toBe("Busy");
    await holder.call(...ROLLBACK);
    const outcomes = await window.pipeline(["key/count", { file: "keys" }], insert("late"), end, insert("next"));
    expect(outcomes).toEqual([0, "Busy", outcome, true]);
    expect(await contentsOf(window)).toEqual(["next"]);
  });

  test("the writes behind a begin inside a transaction join that one, unless the begin is pipelined", async () => {
    const [window, other] = await openPair();
    const outcomes = await window.pipeline(PIPELINED, BEGIN, insert("joins"), PIPELINED, insert("refused"), COMMIT);
    expect(outcomes).toEqual([null, "InvalidRequest", true, "InvalidRequest", "InvalidRequest", null]);
    expect(await contentsOf(other)).toEqual(["joins"]);
  });

  test("the busy timeout is the connection's own, and outlasts the input of a script", async () => {
    const [patient, holder] = await openPair(60_000);
    const hasty = await openWindow(holder.directory, { busyTimeoutMs: 0 });
    onTestFinished(() => hasty.close());
    await holder.call(...BEGIN);
    const waiting = patient.call(...insert("patient"));
    patient.input.end();
    expect(await hasty.call(...insert("hasty"))).toBe("Busy");
    await sleep(1200);
    await holder.call(...ROLLBACK);
    expect(await waiting).toBe(true);
  });

  test("a fetch that is crowded out of a batch array leaves its cursor where it was", async () => {
    const [window] = await openPair();
    const entries = Array.from({ length: 300 }, (_, n) => [n + 1, "x".repeat(1000)]);
    const [, , cursor] = await window.pipeline(
      ["index/create", { file: "index", valueType: "string" }],
      ["index/insertMany", { file: "index", entries }],
      ["cursor/open", { file: "index" }],
    );
    await window.call("cursor/first", { cursor });
    window.daemon.channel.answers.maxMessageBytes = 150_000;
    const fetches = [100, 100, 10].map((count) => window.request("cursor/fetch", { cursor, count }));
    window.send(fetches);
    const [first, crowdedOut, last] = await Promise.all(fetches.map((fetch) => window.outcomeOf(fetch)));
    expect([first.at(-1).lr, crowdedOut, last[0].lr]).toEqual([100, "LimitExceeded", 101]);
  });
});
