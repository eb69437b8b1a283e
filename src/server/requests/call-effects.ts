import { errors } from "../../../protocol/errors.ts";
import { methods, type Params } from "../../../protocol/methods.ts";
import { batchWrites } from "../handlers/batch.ts";
import type { Call } from "./call.ts";

/** Whether running the call a second time could differ from running it once. */
export function mayHaveLastingEffect({ method, params }: Call): boolean {
  if (method === "store/batch") return batchWrites(params as Params<"store/batch">);
  const { effect } = methods[method];
  return (
    effect === "write" ||
    (effect === "define" && !params.ifMissing) ||
    method === "store/backup" ||
    method === "transaction/commit"
  );
}

/** These end the transaction even when they fail or are cancelled, so nobody has to guess whether it is open. */
export function endsTransaction({ method }: Call): boolean {
  return method === "transaction/commit" || method === "transaction/rollback";
}

/** Whether a `transaction/begin` that fails like this leaves the writes behind it without their transaction. */
export function strandsWrites(errorCode: number): boolean {
  // After the first a transaction is open. After the second the client knows that there is none.
  return errorCode !== errors.InvalidRequest.code && errorCode !== errors.RequestCancelled.code;
}

/** Of the calls already sent behind a `transaction/begin` that failed, those that must not commit one by one. */
export function writesLeftWithoutTransaction(behind: Call[], errorCode: number): Set<Call> {
  if (!strandsWrites(errorCode)) return new Set();
  const end = behind.findIndex((call) => endsTransaction(call) || call.method === "transaction/begin");
  return new Set((end < 0 ? behind : behind.slice(0, end)).filter(mayHaveLastingEffect));
}
