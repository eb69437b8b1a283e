import { type CancellationToken, ResponseError } from "vscode-jsonrpc";
import { ProtocolError } from "../../../protocol/errors.ts";
import type { MethodName } from "../../../protocol/methods.ts";
import type { StateChange } from "../session/session-state.ts";

export type Durability = "full" | "relaxed";

/** One request whose parameters have been checked, on its way to whichever daemon owns the store. */
export interface Call {
  method: MethodName;
  params: Record<string, unknown>;
  token: CancellationToken;
  arrivedAt: number;
  /** `changes` is what the call did to the connection's attachments and handles. */
  resolve(result: unknown, changes: StateChange[]): void;
  reject(error: Error): void;
}

/** The other end of a connection, as a session sees it. */
export interface Peer {
  readonly durability: Durability;
  /** It only passes results on, so a large one may come as `JsonBytes`. */
  readonly takesJsonBytes?: boolean;
  /** It is not reading its answers, so no more should be made. */
  isCongested(): boolean;
  uncongested(): Promise<void>;
  notify(method: string, params: unknown): void;
}

export function cancelled(): ProtocolError {
  return new ProtocolError("RequestCancelled", "The request was cancelled, and changed nothing.");
}

export function log(message: string): void {
  process.stderr.write(`sectord: ${message}\n`);
}

export function toResponseError(error: unknown): ResponseError<unknown> {
  if (error instanceof ResponseError) return error;
  if (!(error instanceof ProtocolError)) {
    log((error as Error).stack ?? String(error));
    return toResponseError(new ProtocolError("InternalError", `A fault in sectord: ${(error as Error).message}`));
  }
  const { code, message, data } = error.toJson();
  return new ResponseError(code, message, data);
}
