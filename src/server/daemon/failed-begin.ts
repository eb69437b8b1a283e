import { ResponseError } from "vscode-jsonrpc";
import { type Call, toResponseError } from "../requests/call.ts";
import { endsTransaction, mayHaveLastingEffect, strandsWrites } from "../requests/call-effects.ts";

const ADVICE = "This write was sent behind a transaction/begin that failed. Send transaction/rollback first.";

/**
 * A session refuses the writes that are queued behind a failed `transaction/begin`. This refuses the rest of a
 * transaction that was too long for that queue, which would otherwise commit without its first part.
 */
export class FailedBegin {
  /** The last begin, unless a commit or rollback has come since. */
  private begin: Call | undefined;
  private refusal: Error | undefined;

  constructor(private readonly input: { readonly hasBacklog: boolean }) {}

  /** Takes each call in order. Answers the error for one that must not run. */
  screen(call: Call): Error | undefined {
    if (call.method === "transaction/begin") this.follow(call);
    else if (endsTransaction(call)) this.begin = this.refusal = undefined;
    return this.refusal && mayHaveLastingEffect(call) ? this.refusal : undefined;
  }

  private follow(begin: Call): void {
    const { reject } = begin;
    this.begin = begin;
    this.refusal = undefined;
    begin.reject = (error) => {
      const failure = toResponseError(error);
      if (this.begin === begin && this.input.hasBacklog && strandsWrites(failure.code)) {
        this.refusal = new ResponseError(failure.code, `${failure.message} ${ADVICE}`, failure.data);
      }
      reject(failure);
    };
  }
}
