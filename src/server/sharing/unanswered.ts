import { ProtocolError } from "../../../protocol/errors.ts";
import { createsIfMissing, traitsOf } from "../requests/traits.ts";
import type { Call } from "../session/call.ts";

export function writeInDoubt(): ProtocolError {
  const message = "The link to the store's owner ended before it answered, so the write may or may not have been kept.";
  return new ProtocolError("OutcomeUnknown", `${message} Read to find out.`);
}

/**
 * Of the calls that an owner was sent and did not answer, those that it may have made durable.
 * Nothing is sent behind an unanswered begin, so the calls that are in a transaction are all in the same one.
 */
export function callsInDoubt(calls: Call[]): Set<Call> {
  const mayHaveCommitted = calls.some((call) => call.method === "transaction/commit");
  // Repeating a create with `ifMissing` would bring back a file that a later call may have deleted.
  const lastDeletion = calls.findLastIndex((call) => call.method === "store/deleteFile");
  const isInDoubt = (call: Call, position: number): boolean => {
    if (call.inTransaction) return mayHaveCommitted;
    return !traitsOf(call).repeatable || (position < lastDeletion && createsIfMissing(call.params, call.method));
  };
  return new Set(calls.filter(isInDoubt));
}
