import { ProtocolError } from "../../../protocol/errors.ts";
import { CommandError, UsageError } from "./failures.ts";

export interface Failure {
  name: string;
  message: string;
  file?: string;
  sector?: number;
  item?: number;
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
