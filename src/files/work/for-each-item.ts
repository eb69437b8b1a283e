import { ProtocolError } from "../../../protocol/errors.ts";
import type { Task } from "../../storage/task.ts";
import { isPauseDue, TREE_STEP_COST } from "./pacing.ts";

/** Visits the elements of a bulk parameter with pauses, and says in an error which one was refused. */
export function* forEachItem<Item>(items: ArrayLike<Item>, parameter: string, visit: (item: Item) => void): Task<void> {
  for (let next = visitUntilPause(items, 0, parameter, visit); next < items.length; ) {
    yield;
    next = visitUntilPause(items, next, parameter, visit);
  }
}

function visitUntilPause<Item>(
  items: ArrayLike<Item>,
  from: number,
  parameter: string,
  visit: (item: Item) => void,
): number {
  let position = from;
  try {
    while (position < items.length) {
      visit(items[position]);
      position++;
      if (isPauseDue(2 * TREE_STEP_COST)) break;
    }
    return position;
  } catch (error) {
    throw atItem(error, parameter, position);
  }
}

/** Makes an error that refuses an element of a bulk parameter, or a field inside it, say which. */
export function atItem(error: unknown, parameter: string, position: number): unknown {
  const isAboutItem = ["InvalidParams", "LimitExceeded", "ExpectationFailed"].includes((error as Error).name);
  if (!(error instanceof ProtocolError) || !isAboutItem || ["message", "heap"].includes(error.details.limit ?? ""))
    return error;
  const { details } = error;
  const inside = details.rid !== undefined && details.field !== undefined ? `.${details.field}` : "";
  details.item = position;
  details.field = `${parameter}[${position}]${inside}`;
  const { message } = error;
  const opening = `Parameter "${parameter}"`;
  error.message = message.startsWith(opening)
    ? `Parameter "${details.field}"${message.slice(opening.length)}`
    : `At ${details.field}: ${message}`;
  return error;
}
