import { Call, type LongCallOptions } from "./call.ts";
import { Collector } from "./collector.ts";
import { ignoreIfGone, misuse, SectordError } from "./errors.ts";
import type { Gate } from "./gate.ts";
import { SNAPSHOT_METHODS } from "./generated/tables.ts";
import type { Translation } from "./translation.ts";

/** How an object's calls reach the daemon. This one leads outside any transaction. */
export class Route {
  constructor(readonly gate: Gate) {}

  send<Result>(method: string, params: object, options?: LongCallOptions, translation?: Translation): Promise<Result> {
    const collector = Collector.active;
    try {
      const call = new Call(method, this.adapt(method, params), options, translation);
      if (collector) this.join(collector, call);
      else this.submit(call);
      return call.promise as Promise<Result>;
    } catch (error) {
      return this.refuse(error);
    }
  }

  /** Throws only inside a batch's callback, where a bad call has to stop the whole batch. */
  refuse(error: unknown): Promise<never> {
    if (Collector.active) throw error;
    return Promise.reject(error);
  }

  /** Ends a handle, which is the same inside a transaction and outside, and works from either side. */
  closeHandle(method: string, params: object): Promise<void> {
    if (Collector.active) throw misuse("A handle cannot close inside a batch. Close it afterwards.");
    const call = new Call(method, params);
    if (this.gate.isInsideCallback || this.passesGate) this.gate.sendPast(call);
    else this.gate.sendOutside(call);
    return call.promise.then(() => {}, ignoreIfGone);
  }

  /** The parameters to send. Throws if this route cannot carry the call. */
  adapt(_method: string, params: object): object {
    return params;
  }

  submit(call: Call): void {
    this.gate.sendOutside(call);
  }

  protected join(batch: Collector, call: Call): void {
    if (batch.route.gate !== this.gate) {
      throw misuse(`${call.method} is a call on another store, which this batch cannot cover.`);
    }
    batch.add(call);
  }

  protected get passesGate(): boolean {
    return false;
  }
}

export class TransactionRoute extends Route {
  hasEnded = false;

  override adapt(method: string, params: object): object {
    if (method.startsWith("transaction/")) throw misuse("Return from the callback to commit, or throw to roll back.");
    if (!this.hasEnded) return params;
    throw misuse(
      `${method} was called through a transaction that has ended. Await every call before the callback returns, ` +
        "and use file.in(store) afterwards.",
    );
  }

  override submit(call: Call): void {
    this.gate.sendPast(call);
  }

  /** Any other batch would wait for this transaction's end, and then commit even if that was a rollback. */
  protected override join(batch: Collector, call: Call): void {
    if (batch.route !== this) {
      throw misuse(`${call.method} belongs to a transaction, and this batch does not. Use transaction.batch().`);
    }
    super.join(batch, call);
  }

  protected override get passesGate(): boolean {
    return !this.hasEnded;
  }
}

/** A snapshot's reads cannot see an open transaction, so they need not wait for it. */
export class SnapshotRoute extends Route {
  constructor(
    gate: Gate,
    readonly snapshot: number,
  ) {
    super(gate);
  }

  override adapt(method: string, params: object): object {
    if (SNAPSHOT_METHODS.has(method)) return { ...params, snapshot: this.snapshot };
    if (method.startsWith("cursor/")) return params;
    throw new SectordError("ReadOnly", `${method} cannot run on a snapshot, which only reads. Use the store.`);
  }

  override submit(call: Call): void {
    this.gate.sendPast(call);
  }

  protected override get passesGate(): boolean {
    return true;
  }
}
