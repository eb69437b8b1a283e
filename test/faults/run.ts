import assert from "node:assert";
import { HostedConnection, openHosted, readStore } from "../support/hosted-store.ts";
import { letTimePass } from "../support/simulated-time.ts";
import { explains } from "./model.ts";

export const STORE = "/store";

const FAULT_ERRORS = ["IoError", "OutcomeUnknown", "Expired"];
const REFUSALS = ["FileNotFound", "FileExists", "NotAttached", "ReadOnly", "ExpectationFailed"];

/** Plays a workload as a client would, and records what that client has been promised at each moment. */
export class Run {
  /** The atomic changes sent so far, as `explains` takes them. */
  history = [];
  backups = [];
  /** Until a fault is injected, only what the model refuses may fail. */
  hasMetFault = false;

  constructor(workload, disk, durability) {
    this.workload = workload;
    this.disk = disk;
    this.durability = durability;
    this.model = workload.start;
  }

  /** What must hold if everything stopped right now. A killed process loses no answered write in either mode. */
  promises({ isKill = false } = {}) {
    const history = this.history.map((change) => ({
      ...change,
      mustSurvive: change.mustSurvive || (isKill && change.outcome === "kept"),
    }));
    return { history, backups: this.backups.map((backup) => ({ ...backup })) };
  }

  async play(step) {
    try {
      await this.connect();
      await this[step.kind](step);
    } catch (error) {
      this.tolerate(error);
    }
  }

  async connect() {
    if (this.client) return;
    const { disk, durability, workload } = this;
    this.client = await openHosted({ directory: STORE, fileSystem: disk, durability, ...workload.options });
    for (const { file, kind } of await this.client.call("store/list")) {
      if (kind === "key" || kind === "vfile") await this.client.call(`${kind}/attach`, { file });
    }
  }

  async pipeline({ calls }) {
    await Promise.all(calls.map((call) => this.commit([call], call)));
  }

  async transaction({ calls, commits }) {
    const { client } = this;
    await client.call("transaction/begin");
    const done = [];
    let model = this.model;
    for (const call of calls) {
      const error = await client.call(call.method, call.params).then(
        () => undefined,
        (failure) => failure,
      );
      this.checkAnswer(model.after(call), call, error);
      model = model.after(call) ?? model;
      if (!error) done.push(call);
    }
    if (commits) await this.commit(done, { method: "transaction/commit" });
    else await client.call("transaction/rollback");
  }

  /** Another connection backs up while this one writes. */
  async backup(step) {
    const backup = { directory: `/backup-${this.backups.length}`, ...this.promises({ isKill: true }) };
    this.backups.push(backup);
    const params = { directory: backup.directory };
    const copying = new Promise((resolve, reject) => {
      const finish = () => resolve(Object.assign(backup, { isAnswered: true }));
      new HostedConnection(this.client.host).submit("store/backup", params, finish, reject);
    });
    const writing = this.pipeline(step);
    backup.history.push(
      ...this.history.slice(backup.history.length).map(({ calls }) => ({ calls, outcome: "unknown" })),
    );
    await Promise.all([copying.catch((error) => this.tolerate(error)), writing]);
  }

  /** Opens a snapshot, which stays open through the steps that follow, until the next restart or the end. */
  async snapshot() {
    await this.checkSnapshot();
    const { history } = this.promises({ isKill: true });
    this.held = { snapshot: await this.client.call("snapshot/open"), history };
  }

  async checkSnapshot() {
    if (!this.held) return;
    const { snapshot, history } = this.held;
    this.held = undefined;
    try {
      const contents = await readStore(this.snapshotReader(), snapshot);
      assert(explains(this.workload.start, history, contents), "A snapshot changed.");
      await this.client.call("snapshot/close", { snapshot });
    } catch (error) {
      this.tolerate(error);
    }
  }

  /** A file that has been deleted since cannot be attached, but still is from before. */
  snapshotReader() {
    return { call: (method, params) => (method.endsWith("/attach") ? null : this.client.call(method, params)) };
  }

  async restart() {
    await this.checkSnapshot();
    const { client } = this;
    this.client = undefined;
    await client.closeStore();
    this.expectAnswersSynced();
  }

  async wait() {
    await letTimePass(1000);
    this.expectAnswersSynced();
  }

  expectAnswersSynced() {
    if (this.hasMetFault) return;
    for (const change of this.history) change.mustSurvive ||= change.outcome === "kept";
  }

  /** Sends the call that makes `calls` take effect. */
  async commit(calls, call) {
    const expected = calls.reduce((model, next) => model?.after(next), this.model);
    this.model = expected ?? this.model;
    const change = { calls, outcome: expected || this.hasMetFault ? undefined : "unknown", mustSurvive: false };
    this.history.push(change);
    const error = await new Promise((resolve) => {
      const answer = (outcome, failure) => {
        Object.assign(change, { outcome, mustSurvive: outcome === "kept" && this.durability === "full" });
        resolve(failure);
      };
      const fail = (failure) => answer(failure.name === "OutcomeUnknown" ? "unknown" : "failed", failure);
      this.client.submit(call.method, call.params, () => answer("kept"), fail);
    });
    this.checkAnswer(expected, call, error);
  }

  checkAnswer(expected, { method }, error) {
    if (error && (expected || !REFUSALS.includes(error.name))) this.tolerate(error);
    assert(error || expected || this.hasMetFault, `${method} should have been refused.`);
  }

  tolerate(error) {
    if (!this.hasMetFault || ![...FAULT_ERRORS, ...REFUSALS].includes(error.name)) throw error;
  }
}
