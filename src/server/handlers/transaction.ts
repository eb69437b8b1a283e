import type { transactionMethods } from "../../../protocol/methods/transaction.ts";
import type { Transaction } from "../../store/transaction.ts";
import { settleTerms } from "../session/known-terms.ts";
import type { Handlers } from "./handler.ts";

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
    session.host.writeTurn.holdForTransaction();
    // The last transaction may have ended unasked.
    settleTerms(session.state, { isCommitted: false });
    return null;
  },

  *"transaction/commit"(_params, context) {
    const { session, store } = context;
    // A commit always comes marked `inTransaction`, so it does not get here without one.
    const transaction = session.transaction as Transaction;
    session.transaction = undefined;
    yield* context.commitAndPassTurn(() => store.commit(transaction));
    settleTerms(session.state, { isCommitted: true });
    return null;
  },

  "transaction/rollback"(_params, { session }) {
    session.rollBack();
    return null;
  },

  "snapshot/open"(_params, { session, store }) {
    const handle = session.addHandle({ kind: "snapshot" });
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
