import { invalidParameter, ProtocolError, quoted } from "../../../protocol/errors.ts";
import { type MethodName, methods, type Params } from "../../../protocol/methods.ts";
import { isTask, type Task } from "../../storage/task.ts";
import { checkJson } from "../requests/validation/json-values.ts";
import { checkParams, isMethodName, methodNotFound } from "../requests/validation.ts";
import type { CallContext } from "../session/call-context.ts";
import { JsonBytes } from "../wire/json-bytes.ts";
import type { Members } from "../wire/json-object.ts";
import { appendResult, valueOfResult } from "../wire/result.ts";

type Batch = Params<"store/batch">;
type Invoke = (method: MethodName, params: Members, context: CallContext) => unknown;

const BATCHED_EFFECTS: readonly string[] = ["read", "write", "session"];

export function batchWrites({ calls }: Batch): boolean {
  return calls.some(({ method }) => isMethodName(method) && methods[method].effect === "write");
}

/** Checks every call before any runs. */
export function checkBatch(given: unknown): Batch {
  const batch = checkOutline(given);
  const { calls, snapshot } = batch;
  for (const [position, call] of calls.entries()) {
    try {
      if (!isMethodName(call.method)) throw methodNotFound(call.method);
      const { effect } = methods[call.method];
      if (!BATCHED_EFFECTS.includes(effect)) {
        throw invalidParameter("method", `must be a data call; send ${call.method} by itself, outside the batch`);
      }
      if (effect === "write" && snapshot !== undefined)
        throw invalidParameter("snapshot", "is only for a batch that reads");
      call.params = checkParams(call.method, call.params);
      if (call.expect) checkJson("store/batch", { expect: call.expect });
    } catch (error) {
      throw atCall(error, position);
    }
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
  return batchWrites(batch) ? context.write(run) : run();
}

/** Writes each result as it comes: once the batch has committed, it is too late to find that they cannot be sent. */
function* runCalls({ calls }: Batch, context: CallContext, invoke: Invoke): Task<unknown[] | JsonBytes> {
  const results = new JsonBytes().append("[");
  for (let position = 0; position < calls.length; position++) {
    const { method, params, expect } = calls[position];
    try {
      const outcome = invoke(method as MethodName, params as Members, context);
      const result = isTask(outcome) ? yield* outcome : outcome;
      if (expect !== undefined) checkExpectation(method, params as Members, valueOfResult(result), expect);
      if (position > 0) results.write(",");
      yield* appendResult(result, results, context.budget);
      yield;
    } catch (error) {
      throw atCall(error, position);
    }
  }
  results.write("]");
  context.budget.settleAt(results.byteLength);
  return context.session.peer.takesJsonBytes ? results : (valueOfResult(results) as unknown[]);
}

function atCall(error: unknown, position: number): unknown {
  if (!(error instanceof ProtocolError)) return error;
  return new ProtocolError(error.name, `Call ${position} of the batch: ${error.message}`, {
    ...error.details,
    call: position,
  });
}

function checkExpectation(method: string, { file }: Members, result: unknown, expect: unknown): void {
  if (isSameJson(result, expect)) return;
  const call = typeof file === "string" ? `${method} on "${file}"` : method;
  const message = `${call} answered ${quoted(result, 200)}, not ${quoted(expect, 200)}. Nothing was changed.`;
  throw new ProtocolError("ExpectationFailed", message, typeof file === "string" ? { file } : {});
}

function isSameJson(left: unknown, right: unknown): boolean {
  if (typeof left !== "object" || typeof right !== "object" || left === null || right === null) return left === right;
  const members = Object.entries(left);
  if (Array.isArray(left) !== Array.isArray(right) || members.length !== Object.keys(right).length) return false;
  return members.every(([key, value]) => Object.hasOwn(right, key) && isSameJson(value, Reflect.get(right, key)));
}
