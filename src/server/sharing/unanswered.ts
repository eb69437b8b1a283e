import { ProtocolError } from "../../../protocol/errors.ts";
import type { Call } from "../requests/call.ts";
import { endsTransaction, mayHaveLastingEffect } from "../requests/call-effects.ts";

export function writeInDoubt(): ProtocolError {
  const message = "The link to the store's owner ended before it answered, so the write may or may not have been kept.";
  return new ProtocolError("OutcomeUnknown", `${message} Read to find out.`);
}

export interface Sorted {
  /** Calls that are safe to send to the next owner, in order. */
  repeatable: Call[];
  /** Calls that the dead owner may have made durable. */
  inDoubt: Call[];
  /** The client is still inside a transaction that died with the owner. */
  hadTransaction: boolean;
}

/**
 * Decides the fate of the calls that a killed owner had been sent, and had not answered.
 * A link sends nothing behind an unanswered `transaction/begin`, so only the first calls can be in a transaction.
 */
export function sortUnanswered(calls: Call[], wasInTransaction: boolean): Sorted {
  const end = wasInTransaction ? calls.findIndex(endsTransaction) : -1;
  if (wasInTransaction && end < 0) return { repeatable: calls, inDoubt: [], hadTransaction: true };
  const mayHaveCommitted = end >= 0 && calls[end].method === "transaction/commit";
  // Repeating a create with `ifMissing` would bring back a file that a later call may have deleted.
  const lastDeletion = calls.findLastIndex((call) => call.method === "store/deleteFile");
  const isInDoubt = (call: Call, position: number): boolean => {
    if (position <= end) return mayHaveCommitted;
    return mayHaveLastingEffect(call) || (position < lastDeletion && call.params.ifMissing === true);
  };
  return {
    repeatable: calls.filter((call, position) => !isInDoubt(call, position)),
    inDoubt: calls.filter(isInDoubt),
    hadTransaction: wasInTransaction && !mayHaveCommitted,
  };
}
