/** @module-tag slow */

import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { contentsOf, insert, openWindow } from "../support/in-process-daemon.ts";
import { checkProperty, listOf, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { ROLES } from "../support/windows.ts";

const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name)));

/** Any message may be cut in two, with something happening between the halves. */
const sending = {
  flaw: weighted({ none: 8, cancelled: 1, "unknown parameter": 1, "wrong version": 1 }),
  cutAt: fc.constantFrom(0, 0.5),
  event: weighted({ none: 20, turn: 8, pause: 2, hold: 4, release: 2, exit: 1, kill: 2, "failed sync": 1 }),
};
const step = fc.record({ kind: weighted({ insert: 6, batch: 2, create: 1, read: 2 }), ...sending });
const transaction = fc.record({
  begin: fc.record(sending),
  style: fc.constantFrom("waits", "pipelined", "unmarked"),
  steps: listOf(step, 4),
  end: fc.record({ method: weighted({ "transaction/commit": 2, "transaction/rollback": 1 }), ...sending }),
});
const program = listOf(fc.oneof(step, transaction, transaction), 12, 1);

const CALLS = {
  insert,
  batch: (name) => ["store/batch", { calls: [{ method: "key/insert", params: insert(name)[1] }] }],
  create: (file) => ["index/create", { file, valueType: "int8", ifMissing: true }],
  read: () => ["key/count", { file: "keys" }],
};
const EIO = Object.assign(new Error("The disk failed."), { code: "EIO" });
const isMalformed = ({ flaw }) => flaw === "unknown parameter" || flaw === "wrong version";

/** Runs a program on one window, while another one and the store's owner get in its way. */
class Trial {
  /** Writes that are each to commit by itself, and transactions as `{writes, end}`. */
  singles = [];
  transactions = [];

  async start(directory, role) {
    const open = { owner: ["subject", "other"], follower: ["other", "subject"] }[role];
    for (const name of open) this[name] = await openWindow(directory, { busyTimeoutMs: name === "subject" ? 5 : 5000 });
  }

  async happen(event) {
    const { subject, other } = this;
    if (event === "none") return;
    if (event === "pause") await sleep(60);
    else if (event === "hold") other.call("transaction/begin");
    else if (event === "release") other.call("transaction/rollback");
    else if (event === "failed sync") (subject.owner ?? other.owner)?.host.store.directory.noteSyncFailure("log", EIO);
    else if (event !== "turn" && subject.owner) subject.owner.stepDown();
    else if (event !== "turn") await this.replaceOther(event === "kill" ? other.kill() : other.close());
    await new Promise(setImmediate);
  }

  async replaceOther(gone) {
    await gone;
    this.other = await openWindow(this.other.directory);
  }

  /** `beforeFirstByte` runs at the last moment at which nothing of the message has been sent. */
  async send([method, params], { flaw, cutAt, event }, beforeFirstByte = () => {}) {
    const { subject } = this;
    const request = subject.request(method, flaw === "unknown parameter" ? { ...params, unknown: 1 } : params);
    const line = `${JSON.stringify({ ...request, jsonrpc: flaw === "wrong version" ? "1.0" : "2.0" })}\n`;
    const cut = Math.floor(cutAt * line.length);
    if (cut === 0) await this.happen(event);
    beforeFirstByte();
    subject.input.write(line.slice(0, cut));
    if (cut > 0) await this.happen(event);
    subject.input.write(line.slice(cut));
    if (flaw === "cancelled") subject.send({ method: "$/cancelRequest", params: { id: request.id } });
    return request;
  }

  async runStep(step, writes, beforeFirstByte) {
    const name = `name-${this.subject.lastId}`;
    const isWrite = step.kind !== "read";
    const request = await this.send(CALLS[step.kind](name), step, isWrite ? beforeFirstByte : undefined);
    if (isWrite) writes.push({ name, request });
  }

  async runTransaction({ begin, style, steps, end }) {
    const { subject } = this;
    const waitsForBegin = style === "waits";
    const request = await this.send(["transaction/begin", { pipelined: style === "pipelined" }], begin);
    const hasBeenRefused = () => !isMalformed(begin) && subject.errors.has(request.id);
    if (waitsForBegin) await subject.outcomeOf(request);
    if (waitsForBegin && hasBeenRefused()) {
      for (const step of steps) await this.runStep(step, this.singles);
      return;
    }
    // Unless marked, writes that all start after the refusal was answered look like those of a program that waited.
    let wasToldFirst: boolean | undefined;
    const writes = [];
    for (const step of steps) {
      await this.runStep(step, writes, () => {
        if (style === "unmarked" && !isMalformed(step)) wasToldFirst ??= hasBeenRefused();
      });
    }
    const ending = await this.send([end.method], end);
    this.transactions.push({ writes, ending, wasToldFirst });
  }

  async check() {
    const { subject, other } = this;
    await subject.call("store/stats");
    // This would be Busy, or unseen, if the program had left a transaction open.
    await other.call("transaction/rollback");
    expect(await subject.call(...insert("last"))).toBe(true);
    const contents = await contentsOf(other);
    expect(contents).toContain("last");

    const isStored = ({ name }) => contents.includes(name);
    const errorOf = ({ request }) => subject.errors.get(request.id)?.data.name;
    const expectAsAnswered = (write) => {
      if (errorOf(write) !== "OutcomeUnknown") expect(isStored(write), write.name).toBe(!errorOf(write));
    };
    for (const write of this.singles) {
      expectAsAnswered(write);
      expect(subject.errors.get(write.request.id)?.message ?? "").not.toMatch(/transaction\/rollback/);
    }
    for (const { writes, ending, wasToldFirst } of this.transactions) {
      const error = errorOf({ request: ending });
      const commits = ending.method === "transaction/commit";
      const mayHaveCommitted = commits && (!error || (error === "OutcomeUnknown" && writes.some(isStored)));
      if (mayHaveCommitted || wasToldFirst) writes.forEach(expectAsAnswered);
      else expect(writes.filter(isStored)).toEqual([]);
      if (commits && !error) expect(writes.map(errorOf)).not.toContain("Expired");
    }
  }
}

test.each(ROLES)(
  "in the %s, a write commits with its transaction or not at all, and a single one as it was answered",
  async (role) => {
    const root = scratchDirectory();
    const muted = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    onTestFinished(() => muted.mockRestore());
    await checkProperty(10, program, async (parts) => {
      const trial = new Trial();
      await trial.start(mkdtempSync(join(root, "store")), role);
      try {
        for (const part of parts) await (part.begin ? trial.runTransaction(part) : trial.runStep(part, trial.singles));
        await trial.check();
      } finally {
        await trial.subject.close();
        await trial.other.close();
      }
    });
    expect(muted.mock.calls.filter(([text]) => !text.includes("Recovering from the log"))).toEqual([]);
  },
  PROPERTY_TIMEOUT_MS,
);
