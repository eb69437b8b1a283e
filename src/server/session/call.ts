import type { CancellationToken } from "vscode-jsonrpc";
import type { MethodName } from "../../../protocol/methods.ts";
import type { StateChange } from "./session-state.ts";

/** What a client asked, before anything has been checked but the method's name. */
export interface Request {
  method: MethodName;
  params: unknown;
  token: CancellationToken;
  arrivedAt: number;
  /** Its place among the answers, if it came over a wire. */
  number?: number;
  /** The room for its result, where that shares a message with others. */
  roomBytes?: number;
  /** `changes` is what the call did to the connection's attachments and handles. */
  resolve(result: unknown, changes: StateChange[]): void;
  reject(error: Error): void;
}

/** A request whose parameters have been checked, on its way to whichever daemon owns the store. */
export interface Call extends Request {
  params: Record<string, unknown>;
  /** It belongs to the connection's transaction. Wherever it arrives without finding that, it must fail. */
  inTransaction?: boolean;
}
