import { ProtocolError } from "../../../protocol/errors.ts";
import type { transactionMethods } from "../../../protocol/methods/transaction.ts";
import { type Session, transactionExpired } from "../session/session.ts";
import { addHandle } from "./cursor.ts";
import type { Handlers } from "./handler.ts";

function requireTransaction(session: Session): void {
  if (session.transaction || session.hasExpiredTransaction) return;
  throw new ProtocolError("InvalidRequest", "This connection has no open transaction. Call transaction/begin first.");
}

export const transactionHandlers: Handlers<keyof typeof transactionMethods> = {
  *"transaction/begin"(_params, context) {
    const { session } = context;
    context.refuseInTransaction();
    yield* context.takeWriteTurn();
    try {
      session.transaction = context.store.begin();
    } catch (error) {
      session.host.writeTurn.release();
      throw error;
    }
    session.hasExpiredTransaction = false;
    session.host.writeTurn.holdForTransaction();
    return null;
  },

  *"transaction/commit"(_params, context) {
    const { session } = context;
    const { transaction, host } = session;
    requireTransaction(session);
    session.transaction = undefined;
    session.hasExpiredTransaction = false;
    if (!transaction) throw transactionExpired();
    yield* context.commitAndPassTurn(() => host.store.commit(transaction));
    return null;
  },

  "transaction/rollback"(_params, { session }) {
    requireTransaction(session);
    session.rollBack();
    return null;
  },

  "snapshot/open"(_params, { session, store }) {
    const handle = addHandle(session, { kind: "snapshot" });
    session.snapshots.set(handle, store.snapshots.take(true));
    return handle;
  },

  "snapshot/close"({ snapshot: handle }, { session, store }) {
    session.state.handle(handle, "snapshot");
    session.state.set(handle, null);
    const snapshot = session.snapshots.get(handle);
    session.snapshots.delete(handle);
    if (snapshot) store.snapshots.close(snapshot);
    return null;
  },
};
