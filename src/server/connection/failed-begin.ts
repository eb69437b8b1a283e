import { withAdvice } from "../requests/failures.ts";
import type { Request } from "../session/call.ts";

const ADVICE = "This write was sent behind a transaction/begin that failed. Send transaction/rollback first.";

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
    failure: Error,
    private isPipelined: boolean,
  ) {
    this.refusal = withAdvice(failure, ADVICE);
  }

  /** Requests that do not come over a wire have no numbers, and are screened as they are made. */
  noteAnswered(nextNumber = 0): void {
    this.firstNumberAfterAnswer = nextNumber;
  }

  /** Throws if the write must not run. */
  screen({ number = 0 }: Request): void {
    this.isPipelined ||= number < this.firstNumberAfterAnswer;
    if (this.isPipelined) throw this.refusal;
  }
}
