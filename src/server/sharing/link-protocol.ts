// What two daemons say to each other over the lock's socket: JSON-RPC, one message a line. After `link/join`, the
// follower sends its client's requests, and the owner answers each with `[changes to the session's state, result]`.

import { limits } from "../../../protocol/limits.ts";
import { isLarge } from "../../files/values/write-json.ts";
import type { Call } from "../session/call.ts";
import type { StateChange } from "../session/session-state.ts";
import type { ChannelLimits } from "../wire/channel.ts";
import { encodeJson } from "../wire/encode.ts";
import { JsonBytes } from "../wire/json-bytes.ts";

/**
 * Comes before `JOIN`, and any answer will do. A paused owner would read a `JOIN` long after its sender had given up,
 * and release 0.2.0 would then give way to nobody.
 */
export const KNOCK = "link/knock";
export const JOIN = "link/join";
/** The owner's last words: it ran none of the requests that it has not answered. */
export const LEAVING = "link/leaving";
/** The follower's client has sent its last. It is repeated, and each time the owner replies with `ALIVE`. */
export const INPUT_ENDED = "link/inputEnded";
export const ALIVE = "link/alive";
/** The error code of a request that a leaving owner left to the next one. */
export const NOT_RUN = -32099;

/** A message grows when it is written anew: `1e20` becomes 21 digits. */
export const MAX_LINK_MESSAGE_BYTES = 6 * limits.messageBytes;

/** The follower bounds the requests in flight, and what it says behind them must get through. */
export const LINK_LIMITS: ChannelLimits = {
  messageBytes: MAX_LINK_MESSAGE_BYTES,
  requestsInFlight: Number.POSITIVE_INFINITY,
  bytesInFlight: Number.POSITIVE_INFINITY,
};

export interface Farewell {
  hasSuccessor: boolean;
}

/** What the owner must know of a call beside its parameters. It travels among them, as `$link`. */
type Marks = Pick<Call, "inTransaction" | "roomBytes"> & { waitedMs?: number };

/** A call that waited behind a begin has used up that much of its busy timeout. Less is not worth the bytes. */
const NOTABLE_WAIT_MS = 20;

export function forwardedParams({ params, inTransaction, roomBytes, arrivedAt }: Call): object {
  const waitedMs = Math.round(performance.now() - arrivedAt);
  const hasMarks = inTransaction || roomBytes !== undefined || waitedMs >= NOTABLE_WAIT_MS;
  return hasMarks ? { ...params, $link: { inTransaction, roomBytes, waitedMs } } : params;
}

export function splitForwarded(given: unknown): Marks & { params: unknown } {
  if (!(given as { $link?: Marks } | undefined)?.$link) return { params: given };
  const { $link, ...params } = given as { $link: Marks };
  return { ...$link, params };
}

export interface OwnerMessage {
  id?: number;
  method?: string;
  params?: unknown;
  result?: [changes: StateChange[], result: unknown];
  error?: { code: number; message: string; data: unknown };
}

/** Stands before a large result, so that a follower can pass that on unparsed. JSON.stringify never writes one. */
const LARGE_RESULT_MARK = "\t";
const AFTER_RESULT = "]}";

export function answerToFollower(changes: StateChange[], result: unknown): unknown {
  if (!(result instanceof JsonBytes || isLarge(changes))) return [changes, result];
  return new JsonBytes().append("[", encodeJson(changes), ",", LARGE_RESULT_MARK, encodeJson(result), "]");
}

/** Undefined when the frame is not JSON. */
export function parseOwnerMessage(frame: Buffer, keepsLargeResult: boolean): OwnerMessage | undefined {
  const mark = keepsLargeResult ? frame.indexOf(LARGE_RESULT_MARK.charCodeAt(0)) : -1;
  try {
    if (mark < 0) return JSON.parse(frame.toString());
    const message = JSON.parse(`${frame.toString("utf8", 0, mark)}null${AFTER_RESULT}`);
    message.result[1] = new JsonBytes().append(frame.subarray(mark + 1, -AFTER_RESULT.length));
    return message;
  } catch {
    return undefined;
  }
}
