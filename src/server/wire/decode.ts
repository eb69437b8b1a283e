import { isUtf8 } from "node:buffer";
import { ProtocolError } from "../../../protocol/errors.ts";
import { limits } from "../../../protocol/limits.ts";
import { isObject, type Members } from "../../files/values/members.ts";
import { markInexactNumbers } from "./exact-numbers.ts";
import { parseError, Refusal } from "./frame-reader.ts";
import { type JsonScanner, scanIfOverHeap } from "./json-scanner.ts";
import { isRequestId, keyOfId, type RequestId } from "./request-id.ts";

/** A value at the nesting limit still has to fit inside a batch array, a request, a `store/batch` and `records`. */
export const MAX_MESSAGE_NESTING = limits.jsonNesting + 8;

export const CANCEL = "$/cancelRequest";

export interface Incoming {
  /** Undefined for a notification. */
  id?: RequestId;
  method: string;
  params?: unknown;
}

export function nestedTooDeeply(): ProtocolError {
  const message = `The message is over the JSON nesting limit of ${limits.jsonNesting}. Flatten it.`;
  return new ProtocolError("LimitExceeded", message, { limit: "nesting" });
}

/** The frame's JSON, or a `Refusal`. */
export function decodeFrame(frame: Buffer): unknown {
  const overHeap = scanIfOverHeap(frame);
  if (overHeap) return refuseUnparsable(overHeap);
  const text = frame.toString();
  if (text.includes("\ufffd") && !isUtf8(frame)) return parseError("The message is not valid UTF-8.");
  let message: unknown;
  try {
    message = JSON.parse(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
  } catch (error) {
    // The parser quotes the input, and may cut a surrogate pair in two.
    return parseError(`The message is not valid JSON: ${(error as Error).message.toWellFormed()}`);
  }
  markInexactNumbers(message, frame, text);
  return message;
}

function refuseUnparsable(scanner: JsonScanner): Refusal {
  if (scanner.maxDepth > MAX_MESSAGE_NESTING) return new Refusal(nestedTooDeeply(), scanner.id, scanner.method);
  const message = "The message is too big for the daemon's heap limit. Send it in parts.";
  return new Refusal(new ProtocolError("LimitExceeded", message, { limit: "heap" }), scanner.id, scanner.method);
}

/** Undefined for a response, which needs no answer. */
export function asIncoming(message: unknown): Incoming | Refusal | undefined {
  if (message instanceof Refusal) return message;
  if (!isObject(message)) return invalidRequest("must be an object", null);
  const { jsonrpc, id, method } = message;
  if (method === undefined && ("result" in message || "error" in message)) return undefined;
  if (id !== undefined && !isRequestId(id)) {
    return invalidRequest('must have a number or a string as its "id"', null, method);
  }
  if (typeof method !== "string") return invalidRequest('must have a string as its "method"', id ?? null);
  if (jsonrpc !== "2.0" && jsonrpc !== undefined)
    return invalidRequest('must have "2.0" as its "jsonrpc"', id ?? null, method);
  return message as Members & Incoming;
}

/** The key of the id that a cancellation names. */
export function keyToCancel({ params }: Incoming): number | string | undefined {
  const id = (params as { id?: unknown } | null | undefined)?.id;
  return isRequestId(id) ? keyOfId(id) : undefined;
}

export function invalidRequest(problem: string, id: RequestId, method?: unknown): Refusal {
  return new Refusal(
    new ProtocolError("InvalidRequest", `A request ${problem}.`),
    id,
    typeof method === "string" ? method : undefined,
  );
}
