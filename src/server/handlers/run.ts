import { resolve } from "node:path";
import { ProtocolError } from "../../../protocol/errors.ts";
import { type MethodName, methods } from "../../../protocol/methods.ts";
import { blameDamagedFile } from "../../files/checking/check-contents.ts";
import { MissingRecord } from "../../files/record-file/block-reader.ts";
import type { Members } from "../../files/values/members.ts";
import { isTask, runAtOnce, type Task } from "../../storage/task.ts";
import { checkParams } from "../requests/validation.ts";
import type { CallContext } from "../session/call-context.ts";
import { refuseIfStale } from "../session/known-terms.ts";
import { finishResult } from "../wire/result.ts";
import { checkBatch, runBatch } from "./batch.ts";
import { cursorHandlers } from "./cursor.ts";
import { fuzzyHandlers } from "./fuzzy.ts";
import { grepHandlers } from "./grep.ts";
import type { Handlers } from "./handler.ts";
import { indexHandlers } from "./index.ts";
import { keyHandlers } from "./key.ts";
import { answerPage, isPaged } from "./pages.ts";
import { queryHandlers } from "./query.ts";
import { storeHandlers } from "./store.ts";
import { textHandlers } from "./text.ts";
import { transactionHandlers } from "./transaction.ts";
import { vectorHandlers } from "./vector.ts";
import { vfileHandlers } from "./vfile.ts";

type StoreMethodName = Exclude<MethodName, "initialize" | "shutdown" | "rpc.discover">;
type AnyHandler = (params: unknown, context: CallContext) => unknown;

const handlers: Handlers<StoreMethodName> = {
  ...keyHandlers,
  ...vfileHandlers,
  ...queryHandlers,
  ...indexHandlers,
  ...cursorHandlers,
  ...fuzzyHandlers,
  ...grepHandlers,
  ...textHandlers,
  ...vectorHandlers,
  ...storeHandlers,
  ...transactionHandlers,
  "store/batch": (params, context) => runBatch(params, context, invoke),
};

/** Checks a request's parameters, in the daemon that the client talks to. It answers a task if that may take long. */
export function checkRequest(method: MethodName, given: unknown): Members | Task<Members> {
  // The wire has refused the message.
  if (given instanceof ProtocolError) throw given;
  if (method === "store/batch") return checkBatch(given);
  if (method !== "store/backup") return checkParams(method, given);
  const params = runAtOnce(checkParams(method, given));
  // The store's owner may have another working directory.
  if (params.directory !== "") params.directory = resolve(params.directory as string);
  return params;
}

/** As `checkRequest`, without a pause. */
export function prepareParams(method: MethodName, given: unknown): Members {
  return runAtOnce(checkRequest(method, given));
}

/** The call's result, or a task that makes it. */
export function runCall(context: CallContext): unknown {
  const { call, session, budget } = context;
  if (call.inTransaction && !session.transaction) throw transactionExpired();
  const run = (): unknown =>
    finishResult(invoke(call.method, call.params, context), budget, session.peer.takesJsonBytes);
  return methods[call.method].effect === "write" ? context.write(run) : run();
}

function invoke(method: MethodName, params: Members, context: CallContext): unknown {
  if (methods[method].effect === "write") refuseIfStale(params.file as string, context);
  const handler = handlers[method as StoreMethodName] as AnyHandler;
  const outcome = isPaged(params)
    ? answerPage(params, context, (limited) => handler(limited, context))
    : handler(params, context);
  return isTask(outcome) ? namingDamagedFile(outcome, params.snapshot as number | undefined, context) : outcome;
}

/** Ids reach their records through scans, merges and sorts, which do not keep track of the index that gave them. */
function* namingDamagedFile(task: Task<unknown>, snapshot: number | undefined, context: CallContext): Task<unknown> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof MissingRecord) yield* blameDamagedFile(context.files(snapshot), error.file);
    throw error;
  }
}

function transactionExpired(): ProtocolError {
  const cause = "The transaction was rolled back, because the store changed owner or had to recover.";
  return new ProtocolError("Expired", `${cause} End it with transaction/rollback, and start again.`);
}
