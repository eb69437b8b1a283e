// Keeps a connection from writing by a key, a version or a model that another connection has replaced.

import { ProtocolError } from "../../../protocol/errors.ts";
import type { FileListing } from "../../files/schema/file-version.ts";
import { changeOfTerms, type Terms, termsOf } from "../../store/declared.ts";
import type { CallContext } from "./call-context.ts";
import type { SessionState } from "./session-state.ts";

/** Attaches the file too. Without terms, the connection forgets those that it knew. */
export function rememberTerms(file: string, terms: Terms | undefined, { session, store }: CallContext): void {
  const { state, transaction } = session;
  const committed = termsOf(store.files, file);
  const outlastsRollback = !transaction || (terms && committed && !changeOfTerms(committed, terms));
  const { known } = state.attachments.get(file) ?? {};
  state.set(file, outlastsRollback ? { known: terms } : { known, uncommitted: terms ?? null });
}

/** Once a transaction is over, keeps or forgets what it declared. */
export function settleTerms(state: SessionState, { isCommitted }: { isCommitted: boolean }): void {
  for (const [file, { known, uncommitted }] of state.attachments) {
    if (uncommitted !== undefined) state.set(file, { known: isCommitted ? (uncommitted ?? undefined) : known });
  }
}

/** A read may be of a snapshot that is still as the connection knows it. */
export function refuseIfStale(file: string, context: CallContext, read?: FileListing): void {
  const change = (!read || missedChange(file, context, read)) && missedChange(file, context, context.files(null));
  if (!change) return;
  const advice = "Nothing was done. Ask for its definition again, with store.file or vfile/definition";
  throw new ProtocolError(
    "ExpectationFailed",
    `Another connection has defined "${file}" anew, and changed ${change}. ${advice}.`,
    { file },
  );
}

export function knownTerms(file: string, { session: { state, transaction } }: CallContext): Terms | null | undefined {
  const attachment = state.attachments.get(file);
  return transaction && attachment?.uncommitted !== undefined ? attachment.uncommitted : attachment?.known;
}

function missedChange(file: string, context: CallContext, files: FileListing): string | undefined {
  const known = knownTerms(file, context);
  const now = known && termsOf(files, file);
  return known && now ? changeOfTerms(known, now) : undefined;
}
