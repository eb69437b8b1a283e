import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { type MethodName, methods, type Params } from "../../../protocol/methods.ts";
import type { Members } from "../../files/values/members.ts";
import { isPauseDue } from "../../files/work/pacing.ts";
import { isTask, resultOf, type Task } from "../../storage/task.ts";
import { traitsOf } from "../requests/traits.ts";
import { checkJson } from "../requests/validation/json-values.ts";
import { checkParams, isMethodName, methodNotFound } from "../requests/validation.ts";
import type { CallContext } from "../session/call-context.ts";
import { JsonBytes } from "../wire/json-bytes.ts";
import { stringified, valueOfResult, writeLargeResult } from "../wire/result.ts";
import { checkExpectation } from "./batch-expectation.ts";

type Batch = Params<"store/batch">;
type Invoke = (method: MethodName, params: Members, context: CallContext) => unknown;

const CHECKING_COST = 20;
const BATCHED_EFFECTS: readonly string[] = ["read", "write", "session"];
/** A new file with its first records, a migration, or a repair and the write that needed it, is then one call. */
const BATCHED_DEFINITIONS: readonly string[] = ["vfile/define", "text/create", "vector/create", "store/reindex"];

/** Checks every call before any runs. */
export function* checkBatch(given: unknown): Task<Batch> {
  const batch = checkOutline(given);
  const { calls, snapshot } = batch;
  for (const [position, call] of calls.entries()) {
    try {
      if (!isMethodName(call.method)) throw methodNotFound(call.method);
      const { effect, writes } = methods[call.method];
      if (!BATCHED_EFFECTS.includes(effect) && !BATCHED_DEFINITIONS.includes(call.method)) {
        throw invalidParameter("method", `must be a data call; send ${call.method} by itself, outside the batch`);
      }
      if (writes && snapshot !== undefined) throw invalidParameter("snapshot", "is only for a batch that reads");
      call.params = yield* resultOf(checkParams(call.method, call.params));
      if (call.expect) checkJson("store/batch", { expect: call.expect });
    } catch (error) {
      throw atCall(error, position);
    }
    if (isPauseDue(CHECKING_COST)) yield;
  }
  return batch;
}

function checkOutline(given: unknown): Batch {
  try {
    return checkParams("store/batch", given) as Batch;
  } catch (error) {
    const position = /^calls\[(\d+)\]/.exec((error as ProtocolError).details?.field ?? "")?.[1];
    throw position === undefined ? error : atCall(error, Number(position));
  }
}

export function runBatch(batch: Batch, context: CallContext, invoke: Invoke): Task<unknown[] | JsonBytes> {
  context.defaultSnapshot = batch.snapshot;
  const run = (): Task<unknown[] | JsonBytes> => runCalls(batch, context, invoke);
  return traitsOf({ method: "store/batch", params: batch }).writes ? context.write(run) : run();
}

/** Writes each result as it comes: once the batch has committed, it is too late to find that they cannot be sent. */
function* runCalls({ calls }: Batch, context: CallContext, invoke: Invoke): Task<unknown[] | JsonBytes> {
  const { budget, session } = context;
  const results = new JsonBytes().append("[");
  for (let position = 0; position < calls.length; position++) {
    const { method, params, expect } = calls[position];
    try {
      const outcome = invoke(method as MethodName, params as Members, context);
      const result = isTask(outcome) ? yield* outcome : outcome;
      const json = budget.isLarge ? yield* writeLargeResult(result, budget) : stringified(result);
      if (expect !== undefined) checkExpectation(method, params as Members, json, expect);
      budget.settleAt(results.append(position > 0 ? "," : "", json).byteLength);
      yield;
    } catch (error) {
      throw atCall(error, position);
    }
  }
  budget.settleAt(results.append("]").byteLength);
  return session.peer.takesJsonBytes ? results : (valueOfResult(results) as unknown[]);
}

function atCall(error: unknown, position: number): unknown {
  if (!(error instanceof ProtocolError)) return error;
  return new ProtocolError(error.name, `Call ${position} of the batch: ${error.message}`, {
    ...error.details,
    call: position,
  });
}
