import { errors, ProtocolError } from "../../../protocol/errors.ts";
import { MEBIBYTE } from "../../../protocol/limits.ts";
import { methods } from "../../../protocol/methods.ts";
import { isTask, type Task } from "../../storage/task.ts";
import type { Snapshot } from "../../store/snapshots.ts";
import type { Transaction } from "../../store/transaction.ts";
import { liveCursorCount } from "../handlers/cursor.ts";
import { runCall } from "../handlers/run.ts";
import { type Call, cancelled, type Peer } from "../requests/call.ts";
import { endsTransaction, mayHaveLastingEffect, writesLeftWithoutTransaction } from "../requests/call-effects.ts";
import { encodeLargeResult } from "../wire/encode.ts";
import { CallContext } from "./call-context.ts";
import { type Departure, PARTING_WAIT_MS } from "./departure.ts";
import { type SavedState, SessionState } from "./session-state.ts";
import type { Guest, StoreHost } from "./store-host.ts";
import { Watches } from "./watches.ts";

/** How long one connection may keep the others, and cancellations, waiting. */
const TIME_SLICE_MS = 3;
/** How much it may answer before it checks that its client still reads. */
const SLICE_RESULT_BYTES = MEBIBYTE;
/** A smaller result is safe to stringify in one piece, though JSON may spell it six times as long. */
const LARGE_RESULT_BYTES = MEBIBYTE;

/** What a connection brings along from a store's previous owner. */
export interface Handover {
  state: SavedState;
  hadTransaction: boolean;
}

export function transactionExpired(): ProtocolError {
  const cause = "The transaction was rolled back, because the store changed owner or had to recover.";
  return new ProtocolError("Expired", `${cause} End it with transaction/rollback, and start again.`);
}

/** One connection to the store, in the daemon that owns it. It runs the connection's calls one after another. */
export class Session implements Guest {
  readonly state: SessionState;
  readonly watches: Watches;
  readonly snapshots = new Map<number, Snapshot>();
  transaction: Transaction | undefined;
  /** Calls meant for a lost transaction must fail, and not commit one by one. */
  hasExpiredTransaction: boolean;
  isClosing = false;
  inputEndedAt = Number.POSITIVE_INFINITY;
  private departure: Departure | undefined;
  private hasDroppedLongCall = false;
  private stopAwaitingReader: () => void = () => {};
  private queue: Call[] = [];
  private serving: Promise<void> | undefined;
  private isServing = false;
  private sliceStart = 0;
  private sliceResultBytes = 0;

  constructor(
    readonly host: StoreHost,
    readonly peer: Peer,
    handover?: Handover,
  ) {
    this.state = new SessionState(handover?.state);
    this.hasExpiredTransaction = handover?.hadTransaction ?? false;
    this.watches = new Watches(this.state, peer);
    host.guests.add(this);
    if (handover) this.filesChanged(undefined);
  }

  get cursorCount(): number {
    return liveCursorCount(this);
  }

  submit(call: Call): void {
    this.queue.push(call);
    if (!this.isServing) this.serving = this.serve();
  }

  inputEnded(departure: Departure): void {
    this.inputEndedAt = Math.min(this.inputEndedAt, performance.now());
    this.departure = departure;
  }

  snapshot(handle: number): Snapshot {
    this.state.handle(handle, "snapshot");
    const snapshot = this.snapshots.get(handle);
    const { snapshots } = this.host.store;
    if (snapshot && snapshots.isOpen(snapshot)) return snapshot;
    const cause = `it held back more than ${snapshots.limitBytes / MEBIBYTE} MiB, or the store changed owner or had to recover`;
    throw new ProtocolError("Expired", `Snapshot ${handle} has ended: ${cause}. Close it and open a new one.`);
  }

  filesChanged(names: ReadonlySet<string> | undefined): void {
    this.watches.report(names ?? new Set(this.host.store.files.versions.keys()), names === undefined);
  }

  storeLost(): void {
    if (!this.transaction) return;
    this.transaction = undefined;
    this.hasExpiredTransaction = true;
    this.host.writeTurn.release();
  }

  rollBack(): void {
    this.hasExpiredTransaction = false;
    if (!this.transaction) return;
    this.host.store.rollBack(this.transaction);
    this.transaction = undefined;
    this.host.writeTurn.release();
  }

  /** Cancels what has not run yet, and lets go of everything. */
  async close(): Promise<Handover> {
    this.isClosing = true;
    this.stopAwaitingReader();
    await this.serving;
    const hadTransaction = this.transaction !== undefined || this.hasExpiredTransaction;
    this.rollBack();
    for (const snapshot of this.snapshots.values()) this.host.store.snapshots.close(snapshot);
    await new Promise((resolve) => this.host.whenFlushed(resolve));
    this.watches.send();
    this.watches.clear();
    this.host.guests.delete(this);
    return { state: this.state.save(), hadTransaction };
  }

  /** Awaits nothing unless it has to, so a short call is done when `submit` returns. */
  private async serve(): Promise<void> {
    this.isServing = true;
    for (let call = this.queue.shift(); call; call = this.queue.shift()) {
      if (this.isSliceOver() || this.sliceResultBytes > SLICE_RESULT_BYTES) await this.pauseBetweenCalls();
      const context = new CallContext(this, call);
      try {
        if (context.isCancelled) throw cancelled();
        if (this.host.store.failure) await this.drive(this.host.recover(), context);
        const outcome = runCall(context);
        const result = isTask(outcome) ? this.start(outcome, context) : outcome;
        this.succeed(context, result instanceof Promise ? await result : result);
      } catch (error) {
        this.fail(context, error as Error);
      }
    }
    this.isServing = false;
  }

  /** The task's result, or a promise of it if the task has to wait or outlasts the time slice. */
  private start(task: Task<unknown>, context: CallContext): unknown {
    let step = task.next();
    while (!step.done && !step.value && !this.isSliceOver()) step = task.next();
    return step.done ? step.value : this.drive(task, context, step);
  }

  private async drive(
    task: Task<unknown>,
    context: CallContext,
    first: ReturnType<Task<unknown>["next"]> = task.next(),
  ): Promise<unknown> {
    const startedAt = performance.now();
    let step = first;
    while (!step.done) {
      const wait = step.value ?? (this.isSliceOver() ? this.pauseInCall(context, startedAt) : undefined);
      step = wait
        ? await wait.then(
            () => task.next(),
            (error: unknown) => task.throw(error),
          )
        : task.next();
    }
    return step.value;
  }

  private isSliceOver(): boolean {
    return performance.now() - this.sliceStart > TIME_SLICE_MS;
  }

  private async giveWay(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    this.sliceStart = performance.now();
  }

  private async pauseBetweenCalls(): Promise<void> {
    await this.giveWay();
    this.sliceResultBytes = 0;
    if (!this.peer.isCongested() || this.isClosing) return;
    await new Promise<void>((resolve) => {
      // Closing must not wait for a client that never reads.
      this.stopAwaitingReader = resolve;
      this.peer.uncongested().then(resolve);
    });
  }

  /** A program that has hung up is owed its writes, but not the result of a long read. */
  private dropsLongCall(call: Call, startedAt: number): boolean {
    if (this.departure !== "program" || mayHaveLastingEffect(call) || methods[call.method].effect === "define") {
      return false;
    }
    this.hasDroppedLongCall ||= performance.now() - Math.max(startedAt, this.inputEndedAt) > PARTING_WAIT_MS;
    return this.hasDroppedLongCall;
  }

  private async pauseInCall(context: CallContext, startedAt: number): Promise<void> {
    const { store } = context;
    context.beforePause();
    await this.giveWay();
    if (context.isCancelled || this.dropsLongCall(context.call, startedAt)) throw cancelled();
    if (store.failure) throw store.failure;
    context.afterPause();
  }

  private succeed(context: CallContext, value: unknown): void {
    const { call, hasCommitted } = context;
    // This comes before the changes are kept, because a cursor must not move past entries that cannot be sent.
    const isLarge = context.budget.spentBytes > LARGE_RESULT_BYTES && this.peer.takesJsonBytes;
    const result = isLarge ? encodeLargeResult(value) : value;
    context.end();
    this.sliceResultBytes += context.budget.spentBytes;
    const changes = this.state.keepChanges();
    this.host.whenFlushed((failure) => {
      if (failure && hasCommitted) call.reject(failure);
      else if (failure && changes.length === 0) call.reject(this.host.store.failure ?? failure);
      else call.resolve(result, changes);
    });
  }

  private fail(context: CallContext, error: Error): void {
    context.end();
    this.state.undoChanges();
    if (endsTransaction(context.call)) this.rollBack();
    if (context.hasCommitted && !(error instanceof ProtocolError)) this.host.distrustMemory();
    this.host.whenFlushed(() => context.call.reject(error));
    if (context.call.method === "transaction/begin") this.refuseQueuedWrites(error);
  }

  private refuseQueuedWrites(error: Error): void {
    const { code } = errors[error instanceof ProtocolError ? error.name : "InternalError"];
    const refused = writesLeftWithoutTransaction(this.queue, code);
    this.queue = this.queue.filter((call) => !refused.has(call));
    for (const call of refused) call.reject(error);
  }
}
