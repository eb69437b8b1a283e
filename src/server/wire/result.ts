import { ProtocolError } from "../../../protocol/errors.ts";
import { isTask, type Task } from "../../storage/task.ts";
import { writeInPieces } from "./encode.ts";
import { JsonBytes } from "./json-bytes.ts";
import { canBeParsed } from "./json-scanner.ts";
import { LARGE_RESULT_BYTES, type MessageBudget, resultOverHeap } from "./message-budget.ts";

/**
 * Turns what a handler gave, a result or a task, into the form that the peer takes. That can pause and fail, so it
 * belongs before a write commits.
 */
export function finishResult(outcome: unknown, budget: MessageBudget, takesJsonBytes = false): unknown {
  if (isTask(outcome)) return finishTask(outcome, budget, takesJsonBytes);
  if (!takesJsonBytes) return valueOfResult(outcome);
  if (outcome instanceof JsonBytes || !budget.isInDoubt) return outcome;
  return writeLargeResult(outcome, new JsonBytes(), budget);
}

function* finishTask(task: Task<unknown>, budget: MessageBudget, takesJsonBytes: boolean): Task<unknown> {
  const finished = finishResult(yield* task, budget, takesJsonBytes);
  return isTask(finished) ? yield* finished : finished;
}

/** Appends one result of many, of which `json` has the earlier ones and `budget` has counted them all. */
export function* appendResult(result: unknown, json: JsonBytes, budget: MessageBudget): Task<void> {
  if (result instanceof JsonBytes) json.append(result);
  else if (budget.spentBytes - json.byteLength <= LARGE_RESULT_BYTES) json.write(JSON.stringify(result));
  else yield* writeLargeResult(result, json, budget);
  budget.settleAt(json.byteLength);
}

function* writeLargeResult(result: unknown, json: JsonBytes, budget: MessageBudget): Task<JsonBytes> {
  for (const pause of writeInPieces(result, json)) {
    budget.check(json.byteLength);
    yield pause;
  }
  budget.check(json.byteLength);
  return json;
}

export function valueOfResult(result: unknown): unknown {
  if (!(result instanceof JsonBytes)) return result;
  const bytes = result.toBuffer();
  if (!canBeParsed(bytes)) throw resultOverHeap();
  try {
    return JSON.parse(bytes.toString());
  } catch {
    throw new ProtocolError("Corrupt", "A stored record is not valid JSON. Run store/verify to find it.");
  }
}
