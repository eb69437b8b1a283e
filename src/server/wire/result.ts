import { writeInPieces } from "../../files/values/write-json.ts";
import { isTask, type Task } from "../../storage/task.ts";
import { type Json, JsonBytes } from "./json-bytes.ts";
import { scanIfOverHeap } from "./json-scanner.ts";
import { type MessageBudget, resultOverHeap } from "./message-budget.ts";

/**
 * Turns what a handler gave, a result or a task, into the form that the peer takes. That can pause and fail, so it
 * belongs before a write commits.
 */
export function finishResult(outcome: unknown, budget: MessageBudget, takesJsonBytes = false): unknown {
  if (isTask(outcome)) return finishTask(outcome, budget, takesJsonBytes);
  if (!takesJsonBytes) return valueOfResult(outcome);
  return budget.isInDoubt ? writeLargeResult(outcome, budget) : outcome;
}

function* finishTask(task: Task<unknown>, budget: MessageBudget, takesJsonBytes: boolean): Task<unknown> {
  const finished = finishResult(yield* task, budget, takesJsonBytes);
  return isTask(finished) ? yield* finished : finished;
}

export function* writeLargeResult(result: unknown, budget: MessageBudget): Task<JsonBytes> {
  if (result instanceof JsonBytes) return result;
  const json = new JsonBytes();
  for (const pause of writeInPieces(result, json)) {
    budget.check(json.byteLength);
    yield pause;
  }
  budget.check(json.byteLength);
  return json;
}

export function stringified(result: unknown): Json {
  return result instanceof JsonBytes ? result : JSON.stringify(result);
}

export function valueOfResult(result: unknown): unknown {
  if (!(result instanceof JsonBytes)) return result;
  const bytes = result.toBuffer();
  if (scanIfOverHeap(bytes)) throw resultOverHeap();
  return JSON.parse(bytes.toString());
}
