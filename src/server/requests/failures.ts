import { ResponseError } from "vscode-jsonrpc";
import { ProtocolError } from "../../../protocol/errors.ts";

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

/** The same failure, be it this daemon's own or one that the store's owner sent, with a longer message. */
export function withAdvice(error: Error, advice: string): Error {
  const message = `${error.message} ${advice}`;
  if (error instanceof ResponseError) return new ResponseError(error.code, message, error.data);
  return error instanceof ProtocolError ? new ProtocolError(error.name, message, error.details) : error;
}
