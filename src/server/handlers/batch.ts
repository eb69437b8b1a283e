import { invalidParameter, ProtocolError, quoted } from "../../../protocol/errors.ts";
import { limits } from "../../../protocol/limits.ts";
import { type MethodName, methods, type Params } from "../../../protocol/methods.ts";
import { isTask, type Task } from "../../storage/task.ts";
import type { Members } from "../requests/json-object.ts";
import { checkJson, checkParams, isMethodName, methodNotFound } from "../requests/validation.ts";
import type { CallContext } from "../session/call-context.ts";
import { encodeLargeResult } from "../wire/encode.ts";

type Batch = Params<"store/batch">;
type Invoke = (method: MethodName, params: Members, context: CallContext) => unknown;

const BATCHED_EFFECTS: readonly string[] = ["read", "write", "session"];
/** JSON can spell one byte in six. */
const WORST_EXPANSION = 6;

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
      if (call.expect) checkJson({ expect: call.expect });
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

export function runBatch(batch: Batch, context: CallContext, invoke: Invoke): Task<unknown[]> {
  context.defaultSnapshot = batch.snapshot;
  if (!batchWrites(batch)) return runCalls(batch, context, invoke);
  return context.write(function* () {
    const results = yield* runCalls(batch, context, invoke);
    // Once it has committed, it is too late to find that the answer cannot be sent.
    const mayBeTooLarge = WORST_EXPANSION * context.budget.spentBytes > limits.messageBytes;
    if (mayBeTooLarge) encodeLargeResult(results);
    return results;
  });
}

function* runCalls({ calls }: Batch, context: CallContext, invoke: Invoke): Task<unknown[]> {
  const results: unknown[] = [];
  for (const { method, params, expect } of calls) {
    try {
      const outcome = invoke(method as MethodName, params as Members, context);
      const result = isTask(outcome) ? yield* outcome : outcome;
      if (expect !== undefined && !isSameJson(result, expect))
        throw expectationFailed(method, params as Members, result, expect);
      context.budget.spend(shortResultBytes(result));
      results.push(result);
      yield;
    } catch (error) {
      throw atCall(error, Math.min(results.length, calls.length - 1));
    }
  }
  return results;
}

/** Keys and cursor positions are too short for their handlers to count, but a batch can have a million. */
function shortResultBytes(result: unknown): number {
  const text = typeof result === "string" ? result : (result as { value?: unknown } | null)?.value;
  return typeof text === "string" && text.length <= 2 * limits.keyBytes ? text.length + 2 : 2;
}

function atCall(error: unknown, position: number): unknown {
  if (!(error instanceof ProtocolError)) return error;
  return new ProtocolError(error.name, `Call ${position} of the batch: ${error.message}`, {
    ...error.details,
    call: position,
  });
}

function expectationFailed(method: string, { file }: Members, result: unknown, expect: unknown): ProtocolError {
  const call = typeof file === "string" ? `${method} on "${file}"` : method;
  const message = `${call} answered ${quoted(result, 200)}, not ${quoted(expect, 200)}. Nothing was changed.`;
  return new ProtocolError("ExpectationFailed", message, typeof file === "string" ? { file } : {});
}

function isSameJson(left: unknown, right: unknown): boolean {
  if (typeof left !== "object" || typeof right !== "object" || left === null || right === null) return left === right;
  const members = Object.entries(left);
  if (Array.isArray(left) !== Array.isArray(right) || members.length !== Object.keys(right).length) return false;
  return members.every(([key, value]) => Object.hasOwn(right, key) && isSameJson(value, Reflect.get(right, key)));
}
