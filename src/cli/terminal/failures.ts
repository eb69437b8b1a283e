import { ProtocolError } from "../../../protocol/errors.ts";

export const FAILURE_STATUS = 1;
export const USAGE_STATUS = 2;

/** A mistake on the command line. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** A command that could not be done, for a reason that its message gives in full. */
export class CommandError extends Error {
  constructor(
    override readonly name: string,
    message: string,
    readonly details: object = {},
  ) {
    super(message);
  }
}

/** A fault in the file being imported. */
export class InputError extends CommandError {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super("BadInput", message, { line });
  }
}

/** A word as it has to be typed in a shell. */
export function shellWord(word: string): string {
  return /^[\p{L}\p{N}_.,=/-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export interface Failure {
  name: string;
  message: string;
  file?: string;
  sector?: number;
  item?: number;
  rid?: number;
  holder?: number;
  limit?: string;
}

/** One shape for our own errors, the store's, and those passed on from its owner. Undefined means a bug. */
export function describeFailure(error: unknown): Failure | undefined {
  const { name, message, data, syscall } = error as Error & { data?: { name?: string }; syscall?: string };
  if (error instanceof ProtocolError || error instanceof CommandError) return { name, message, ...error.details };
  if (error instanceof UsageError) return { name, message };
  if (data?.name) return { ...data, name: data.name, message };
  return syscall ? { name: "IoError", message } : undefined;
}
