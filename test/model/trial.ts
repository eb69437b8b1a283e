import assert from "node:assert/strict";
import { readStore } from "../support/hosted-store.ts";
import { assertSound, openInMemory } from "../support/memory-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { savedFrom } from "./replacement.ts";
import { FILES } from "./steps.ts";
import { StoreModel } from "./store-model.ts";

/** Small enough that the log fills, and some commits go by checkpoint. */
const LOG_BYTES = 512 * 1024;

const chosen = (handles, choice) => [...handles.keys()][choice % handles.size];

/** Takes the same steps in a store and in its model, and fails when they differ. Each kind of step is a method. */
export class Trial {
  model = new StoreModel();
  tallestTree = 0;
  movesFromGap = 0;

  async run(steps) {
    this.store = await openInMemory({ logBytes: LOG_BYTES });
    try {
      for (const [method, params] of FILES) {
        await this.store.call(method, params);
        this.model.call(method, params);
      }
      await this.openCursor({ file: "strings", text: "" });
      for (const step of steps) await this[step.kind](step);
      for (const snapshot of this.model.snapshots.keys()) await this.compareAll(snapshot);
      await this.transactionEnd("transaction/commit");
      await this.reopen({ isKilled: true });
    } finally {
      await this.store.closeStore();
    }
  }

  async both(method, params) {
    const answer = await this.store.call(method, structuredClone(params));
    assert.deepEqual(answer, this.model.call(method, structuredClone(params)), `${method} differs from the model`);
    return answer;
  }

  async compareAll(snapshot) {
    assert.deepEqual(await readStore(this.store, snapshot), this.model.contents(snapshot));
    this.tallestTree = Math.max(this.tallestTree, await this.store.call("index/levels", { file: "strings" }));
  }

  /** Half of the time, one of the open snapshots. */
  moment(choice) {
    const snapshot = choice % 2 ? chosen(this.model.snapshots, choice >> 1) : undefined;
    return snapshot === undefined ? {} : { snapshot };
  }

  call({ call }) {
    return this.both(call.method, call.params);
  }

  read({ call, choice }) {
    return this.both(call.method, { ...call.params, ...this.moment(choice) });
  }

  async batch({ calls, choice, fails }) {
    const cursor = chosen(this.model.cursors, choice);
    const all = [...calls, { method: "cursor/next", params: { cursor } }];
    if (!fails) return this.both("store/batch", { calls: all });
    const spoiled = structuredClone([...all, { method: "key/first", params: { file: "one" }, expect: false }]);
    await assert.rejects(this.store.call("store/batch", { calls: spoiled }), { name: "ExpectationFailed" });
    await this.both("cursor/current", { cursor });
  }

  /** Deletes neighbours, which empties and merges sectors. */
  deleteRun({ file, choice, count }) {
    const rows = this.model.file({ file }).rows();
    const calls = rows
      .slice(choice % (rows.length + 1))
      .slice(0, count)
      .map(([value, lr]) =>
        file === "many"
          ? { method: "key/delete", params: { file, key: value } }
          : { method: "index/delete", params: { file, lr, value } },
      );
    return this.both("store/batch", { calls });
  }

  async replace({ where, records: fresh, choice, options }) {
    const random = new SeededRandom(choice);
    const model = this.model.file({ file: "records" });
    const stored = model.query({ where }).map(({ record }) => record);
    const records = savedFrom(random, stored, () => random.pick(fresh)).map(({ body, ...rest }) =>
      options.merge && random.chance(0.5) ? rest : { ...rest, body: body ?? "" },
    );
    const params = { file: "records", where, records, ...options };
    model.followReplacement(params, await this.store.call("vfile/replaceWhere", structuredClone(params)));
    await this.both("vfile/query", { file: "records" });
  }

  async openCursor({ file, choice, ...values }) {
    await this.both("cursor/open", { file, ...this.moment(choice) });
    await this.placeCursor({ ...values, choice: this.model.cursors.size - 1, action: "seekGe" });
  }

  placeCursor({ choice, action, text, number }) {
    const cursor = chosen(this.model.cursors, choice);
    const value = this.model.cursors.get(cursor).file === "numbers" ? number : text;
    return this.both(`cursor/${action}`, action.startsWith("seek") ? { cursor, value } : { cursor });
  }

  async moveCursor({ choice, action, count, reverse }) {
    const cursor = chosen(this.model.cursors, choice);
    const wasValid = this.model.cursors.get(cursor).place !== undefined;
    if (wasValid && this.model.call("cursor/current", { cursor }).lr === 0) this.movesFromGap++;
    await this.both(`cursor/${action}`, action === "fetch" ? { cursor, count, reverse } : { cursor });
    // An invalid cursor would stay so for many steps, and test little.
    if (!wasValid) await this.both(reverse ? "cursor/last" : "cursor/first", { cursor });
  }

  async deleteAtCursor({ choice, wholeValue }) {
    const { file, place } = this.model.cursors.get(chosen(this.model.cursors, choice));
    if (!place) return;
    if (file === "by-tag") await this.both("vfile/delete", { file: "records", rid: place.lr });
    else await this.both("index/delete", { file, lr: wholeValue ? 0 : place.lr, value: place.value });
  }

  transaction({ commits }) {
    if (!this.model.committed) return this.both("transaction/begin");
    return this.transactionEnd(commits ? "transaction/commit" : "transaction/rollback");
  }

  async transactionEnd(method) {
    if (this.model.committed) await this.both(method);
    await assertSound(this.store);
  }

  openSnapshot() {
    return this.both("snapshot/open");
  }

  async closeSnapshot({ choice }) {
    const snapshot = chosen(this.model.snapshots, choice);
    if (snapshot === undefined) return;
    await this.compareAll(snapshot);
    await this.both("snapshot/close", { snapshot });
  }

  async maintain({ method }) {
    if (!this.model.committed) await this.store.call(method);
    await assertSound(this.store);
  }

  async reopen({ isKilled }) {
    await this.compareAll();
    const disk = isKilled ? this.store.disk.afterKill() : this.store.disk;
    await this.store.closeStore();
    this.store = await openInMemory({ disk, logBytes: LOG_BYTES });
    this.model.reconnect();
    await this.compareAll();
    await assertSound(this.store);
    await this.openCursor({ file: "strings", text: "p" });
  }
}
