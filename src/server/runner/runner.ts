import { ProtocolError } from "../../../protocol/errors.ts";
import { isFailure } from "../../storage/failures.ts";
import { driveTask, isTask, type Task } from "../../storage/task.ts";
import { runCall } from "../handlers/run.ts";
import { cancelled } from "../requests/failures.ts";
import { changesContents, endsTransaction, traitsOf } from "../requests/traits.ts";
import type { Call } from "../session/call.ts";
import { CallContext } from "../session/call-context.ts";
import { type Departure, PARTING_WAIT_MS } from "../session/departure.ts";
import type { Peer } from "../session/peer.ts";
import { Session } from "../session/session.ts";
import type { SavedState } from "../session/session-state.ts";
import type { StoreHost } from "../session/store-host.ts";
import { TimeSlice } from "./time-slice.ts";

/** Runs one connection's calls one after another, in the daemon that has the store open. */
export class Runner {
  private readonly session: Session;
  private readonly slice = new TimeSlice();
  private readonly queue: Call[] = [];
  private serving: Promise<void> | undefined;
  private hasDroppedLongCall = false;
  private stopAwaitingReader: () => void = () => {};
  private onNotRun = (call: Call): void => call.reject(cancelled());

  constructor(
    private readonly host: StoreHost,
    readonly peer: Peer,
    saved?: SavedState,
  ) {
    this.session = new Session(host, peer, saved);
  }

  submit(call: Call): void {
    this.queue.push(call);
    if (!this.session.hasCallsToRun) this.serving = this.serve();
  }

  inputEnded(departure: Departure): void {
    const { session } = this;
    session.inputEndedAt = Math.min(session.inputEndedAt, performance.now());
    session.departure = departure;
  }

  /** Stops the calls that have not finished, and gives them to `onNotRun` in order. By default they are cancelled. */
  async close(onNotRun = this.onNotRun): Promise<SavedState> {
    this.onNotRun = onNotRun;
    this.session.isClosing = true;
    this.stopAwaitingReader();
    await this.serving;
    return this.session.close();
  }

  /** Awaits nothing unless it has to, so a short call is done when `submit` returns. */
  private async serve(): Promise<void> {
    this.session.hasCallsToRun = true;
    for (let call = this.queue.shift(); call; call = this.queue.shift()) {
      if (this.slice.isOver || this.slice.hasAnsweredEnough) await this.pauseBetweenCalls();
      const context = new CallContext(this.session, call);
      try {
        if (context.isCancelled) throw cancelled();
        if (this.host.store.failure) await this.drive(this.host.recover(), context);
        const outcome = runCall(context);
        const result = isTask(outcome) ? this.drive(outcome, context) : outcome;
        this.succeed(context, result instanceof Promise ? await result : result);
      } catch (error) {
        this.fail(context, error as Error);
      }
    }
    this.session.hasCallsToRun = false;
  }

  /** The task's result, or a promise of it if the task has to wait or outlasts the time slice. */
  private drive(task: Task<unknown>, context: CallContext): unknown {
    let firstPauseAt: number | undefined;
    return driveTask(task, () => {
      if (!this.slice.isOver) return undefined;
      firstPauseAt ??= performance.now();
      return this.pauseInCall(context, firstPauseAt);
    });
  }

  private async pauseBetweenCalls(): Promise<void> {
    await this.slice.giveWay();
    this.slice.resultBytes = 0;
    if (!this.peer.isCongested() || this.session.isClosing) return;
    await new Promise<void>((resolve) => {
      // Closing must not wait for a client that never reads.
      this.stopAwaitingReader = resolve;
      this.peer.uncongested().then(resolve);
    });
  }

  private async pauseInCall(context: CallContext, firstPauseAt: number): Promise<void> {
    const { store } = context;
    const { isFarOver } = this.slice;
    await this.slice.giveWay();
    // A call that is read in this turn runs in the next, and should not wait behind a second such step.
    if (isFarOver) await this.slice.giveWay();
    if (context.isCancelled || this.dropsLongCall(context.call, firstPauseAt)) throw cancelled();
    if (store.failure) throw store.failure;
    context.afterPause();
  }

  /** A program that has hung up is owed its writes and backups, but not the result of a long read. */
  private dropsLongCall(call: Call, firstPauseAt: number): boolean {
    const { departure, inputEndedAt } = this.session;
    if (departure !== "program" || changesContents(call) || !traitsOf(call).repeatable) return false;
    this.hasDroppedLongCall ||= performance.now() - Math.max(firstPauseAt, inputEndedAt) > PARTING_WAIT_MS;
    return this.hasDroppedLongCall;
  }

  private succeed(context: CallContext, result: unknown): void {
    const { call, hasCommitted } = context;
    context.end();
    this.slice.resultBytes += context.budget.spentBytes;
    const changes = this.session.state.keepChanges();
    const answer = (failure?: Error): void => {
      if (failure && hasCommitted) call.reject(failure);
      else if (failure && changes.length === 0) call.reject(this.host.store.failure ?? failure);
      else call.resolve(result, changes);
    };
    // A begin's answer reflects no commit, and the calls behind it wait for it. So pipelined transactions share a sync.
    if (call.method === "transaction/begin") answer();
    else this.host.whenFlushed(answer);
  }

  private fail(context: CallContext, error: Error): void {
    const { session, host } = this;
    const { call } = context;
    context.end();
    session.state.undoChanges();
    if (endsTransaction(call)) session.rollBack();
    if (context.hasCommitted && !(error instanceof ProtocolError)) host.distrustMemory();
    const wasNotRun = session.isClosing && isFailure(error, "RequestCancelled");
    host.whenFlushed(() => (wasNotRun ? this.onNotRun(call) : call.reject(error)));
  }
}
