import { Type } from "@sinclair/typebox";
import { method } from "../method.ts";
import { id, integer, nothing } from "../schemas.ts";

const pipelined = Type.Optional(
  Type.Boolean({
    description:
      "You send on without waiting for the answer. If the begin fails, every write is refused until the next commit, rollback or begin.",
  }),
);

export const transactionMethods = {
  "transaction/begin": method("control", { pipelined }, nothing, {
    writes: true,
    doc: "Makes this connection's calls up to the commit one atomic change, which may create and delete files too.",
  }),
  "transaction/commit": method("control", {}, nothing, {
    writes: true,
    repeatable: false,
    joinsTransaction: true,
    doc: "Keeps the transaction's writes. The transaction is over even if this fails.",
  }),
  "transaction/rollback": method("control", {}, nothing, {
    doc: "Drops the transaction's writes. The transaction is over even if this fails.",
  }),
  "snapshot/open": method("control", {}, id, { doc: "Keeps all files readable as of the last commit." }),
  "snapshot/close": method("control", { snapshot: integer }, nothing, {
    doc: "Ends a snapshot and its cursors, and frees the space it held back.",
  }),
};
