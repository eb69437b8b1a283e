import { AsyncLocalStorage } from "node:async_hooks";
import { AbortWatch } from "./abort-watch.ts";
import type { Call } from "./call.ts";
import type { Connection } from "./connection.ts";
import { misuse, SectordError, storeClosed } from "./errors.ts";

/**
 * A transaction belongs to the connection, so every call that reaches the daemon meanwhile is part of it.
 * The gate holds the other calls back, in order, until it is over.
 */
export class Gate {
  /** The `transaction/begin` of the open transaction. */
  private owner: Call | undefined;
  private readonly held = new Set<Call>();
  private readonly beginnings = new WeakSet<Call>();
  private readonly aborts = new AbortWatch((call) => {
    this.letGo(call);
    call.reject(call.signal?.reason);
  });
  /** Only tells misuse from another task. It never decides that a call is part of the transaction. */
  private readonly callbackContext = new AsyncLocalStorage<Call>();
  private idleTimer: ReturnType<typeof setTimeout> | undefined;
  private lastCall: Call | undefined;

  constructor(
    readonly connection: Connection,
    private readonly busyTimeoutMs: number,
  ) {
    // The transaction ends with the daemon, however long its callback takes to notice.
    connection.ended.then(() => {
      while (this.owner) this.release(this.owner);
    });
  }

  get isInsideCallback(): boolean {
    return this.owner !== undefined && this.callbackContext.getStore() === this.owner;
  }

  sendOutside(call: Call): void {
    if (this.lastCall) call.reject(storeClosed());
    else if (!this.owner) this.connection.send(call);
    else if (this.isInsideCallback) call.reject(deadlock(call.method));
    else this.hold(call);
  }

  /** For a call that is part of the open transaction, or cannot see it. */
  sendPast(call: Call): void {
    // The last call waits for the open transaction, so until that is over the daemon still serves.
    if (this.lastCall && !this.owner) call.reject(storeClosed());
    else this.connection.send(call);
  }

  /** The gate shuts behind `begin` as it goes out, and stays shut until `release`. */
  sendBeginning(begin: Call): void {
    this.sendOutside(begin);
    if (this.owner) this.beginnings.add(begin);
    else if (!this.lastCall) this.owner = begin;
  }

  /** Takes no calls after this one. */
  sendLast(call: Call): void {
    this.sendOutside(call);
    this.lastCall ??= call;
  }

  async runCallback<Result>(begin: Call, callback: () => Result): Promise<Awaited<Result>> {
    try {
      return await this.callbackContext.run(begin, callback);
    } finally {
      // While it is on, it slows every promise in the process.
      this.callbackContext.disable();
    }
  }

  release(begin: Call): void {
    if (this.owner !== begin) return;
    this.owner = undefined;
    for (const call of this.held) {
      this.letGo(call);
      this.connection.send(call);
      if (this.beginnings.has(call)) this.owner = call;
      if (this.owner) return;
    }
  }

  private hold(call: Call): void {
    this.held.add(call);
    this.aborts.add(call);
    this.idleTimer ??= setTimeout(() => this.giveUpIfIdle(), this.busyTimeoutMs);
  }

  private letGo(call: Call): void {
    this.held.delete(call);
    this.aborts.remove(call);
    if (this.held.size > 0) return;
    clearTimeout(this.idleTimer);
    this.idleTimer = undefined;
  }

  /** A transaction that does nothing may be waiting for one of the calls that wait for it. */
  private giveUpIfIdle(): void {
    const remainingMs = this.busyTimeoutMs - this.connection.idleMs;
    if (remainingMs > 0) {
      this.idleTimer = setTimeout(() => this.giveUpIfIdle(), remainingMs);
      return;
    }
    const message =
      `The call waited for a transaction of this client that made no call for ${this.busyTimeoutMs} ms. ` +
      "Check that its callback does not await work which uses the store outside the transaction.";
    for (const call of this.held) {
      // Closing promises to let the transaction finish, however long that takes.
      if (call === this.lastCall) continue;
      this.letGo(call);
      call.fail(new SectordError("Busy", message));
    }
  }
}

function deadlock(method: string): SectordError {
  if (method === "transaction/begin") return misuse("Transactions do not nest. Pass the open one along instead.");
  return misuse(
    `${method} was called inside a transaction's callback but not through the transaction, so it would wait for ` +
      "ever. Use the callback's argument: file.in(transaction), transaction.batch() or transaction.call().",
  );
}
