import { resolve } from "node:path";
import { type MethodName, methods } from "../../../protocol/methods.ts";
import { checkParams } from "../requests/validation.ts";
import type { CallContext } from "../session/call-context.ts";
import { transactionExpired } from "../session/session.ts";
import { checkBatch, runBatch } from "./batch.ts";
import { cursorHandlers } from "./cursor.ts";
import { fuzzyHandlers } from "./fuzzy.ts";
import type { Handlers } from "./handler.ts";
import { indexHandlers } from "./index.ts";
import { keyHandlers } from "./key.ts";
import { storeHandlers } from "./store.ts";
import { textHandlers } from "./text.ts";
import { transactionHandlers } from "./transaction.ts";
import { vfileHandlers } from "./vfile.ts";

type StoreMethodName = Exclude<MethodName, "initialize" | "shutdown" | "rpc.discover">;
type AnyHandler = (params: unknown, context: CallContext) => unknown;

const handlers: Handlers<StoreMethodName> = {
  ...keyHandlers,
  ...vfileHandlers,
  ...indexHandlers,
  ...cursorHandlers,
  ...fuzzyHandlers,
  ...textHandlers,
  ...storeHandlers,
  ...transactionHandlers,
  "store/batch": (params, context) => runBatch(params, context, invoke),
};

/** These do not read or write through the connection's transaction, so they work after it has expired. */
const OUTSIDE_TRANSACTION = /^(transaction|snapshot)\/|^(cursor\/close|store\/(stats|watch|unwatch))$/;

/** Checks a request's parameters, in the daemon that the client talks to. */
export function prepareParams(method: MethodName, given: unknown): Record<string, unknown> {
  if (method === "store/batch") return checkBatch(given);
  const params = checkParams(method, given);
  // The store's owner may have another working directory.
  if (method === "store/backup" && params.directory !== "") params.directory = resolve(params.directory as string);
  return params;
}

/** The call's result, or a task that makes it. */
export function runCall(context: CallContext): unknown {
  const { method, params } = context.call;
  if (context.session.hasExpiredTransaction && !OUTSIDE_TRANSACTION.test(method)) throw transactionExpired();
  if (methods[method].effect !== "write") return invoke(method, params, context);
  return context.write(() => invoke(method, params, context));
}

function invoke(method: MethodName, params: unknown, context: CallContext): unknown {
  return (handlers[method as StoreMethodName] as AnyHandler)(params, context);
}
