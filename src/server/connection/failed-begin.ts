import { withAdvice } from "../requests/failures.ts";
import type { Request } from "../session/call.ts";
import { delay } from "../sharing/timing.ts";

const ADVICE = "This write was sent behind a transaction/begin that failed. Send transaction/rollback first.";
/** Libraries write the messages of one tick one by one, and programs for 0.2.0 count on this much time between them. */
const GRACE_MS = 25;

export interface Wire {
  /** Resolves once the client has taken all that was sent to it. */
  drained(): Promise<void>;
  /** Calls back with the number of the first request that begins to arrive after this one's answer left. */
  whenAnswered(number: number, then: (nextNumber: number) => void): void;
}

/**
 * Which writes a failed begin takes with it, up to the next commit, rollback or begin. A client that pipelines meant
 * them for the transaction, so all are refused. One that waited for the failure means them to commit singly, so none are.
 *
 * A client pipelines if its begin says so, or if one of its writes began to arrive before the failure was answered.
 * A client that waits can never look like that. One that does not can be too slow to, which is why it should say so.
 */
export class FailedBegin {
  private readonly refusal: Error;
  private firstNumberAfterAnswer = Number.POSITIVE_INFINITY;

  constructor(
    private readonly failure: Error,
    private isPipelined: boolean,
  ) {
    this.refusal = withAdvice(failure, ADVICE);
  }

  /** Holds the answer back for writes that are on their way. Requests that come over no wire are screened as they are made. */
  async answer({ number = 0, reject }: Request, wire?: Wire): Promise<void> {
    if (wire && !this.isPipelined) {
      // A client that is behind with its reading cannot be waiting for this answer yet.
      await wire.drained();
      await delay(GRACE_MS);
    }
    // Timers run before reads, and it may be this process that stalled.
    await new Promise((resolve) => setImmediate(resolve));
    const noteAnswered = (nextNumber: number): void => {
      this.firstNumberAfterAnswer = nextNumber;
    };
    if (wire) wire.whenAnswered(number, noteAnswered);
    else noteAnswered(0);
    reject(this.failure);
  }

  /** Throws if the write must not run. */
  screen({ number = 0 }: Request): void {
    this.isPipelined ||= number < this.firstNumberAfterAnswer;
    if (this.isPipelined) throw this.refusal;
  }
}
