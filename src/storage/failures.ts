import { type ErrorName, ProtocolError } from "../../protocol/errors.ts";
import { errnoOf } from "./file-system.ts";

const ADVICE: Record<string, string> = {
  ENOSPC: "The disk is full. Free some space and try again.",
  EDQUOT: "The disk quota is used up. Free some space and try again.",
  EFBIG: "The file has reached its size limit. Raise the limit and try again.",
  EMFILE: "Too many files are open. Raise the descriptor limit and try again.",
  EACCES: "Check its owner and permissions.",
  EPERM: "Check its owner and permissions.",
  EROFS: "The file system is read-only. Open the store with --read-only, or copy it to one that is not.",
  EEXIST: "Something that is not a directory is in the way. Choose another path.",
  ENOTDIR: "Something that is not a directory is in the way. Choose another path.",
};

export function ioError(action: string, file: string, cause: unknown, ownAdvice?: string): Error {
  const errno = errnoOf(cause);
  if (errno === undefined) return cause as Error;
  const advice = ownAdvice ?? ADVICE[errno] ?? "Check the disk and try again.";
  return new ProtocolError("IoError", `Could not ${action} "${file}" (${errno}). ${advice}`, { file, errno });
}

/** For a file that is made from the records of another. */
export const REINDEX_ADVICE =
  "An index holds nothing of its own: run store/reindex, or sectord reindex, to build it again from its records.";

export function corrupt(file: string, sector: number, problem: string, advice?: string): ProtocolError {
  const remedy = advice ?? "Restore the store from a backup, or delete this file and build it again.";
  return new ProtocolError("Corrupt", `"${file}" is damaged at sector ${sector}: ${problem}. ${remedy}`, {
    file,
    sector,
  });
}

export function unsupportedFormat(file: string, problem: string): ProtocolError {
  return new ProtocolError("UnsupportedFormat", `"${file}" ${problem}. It was left untouched.`, { file });
}

export function outcomeUnknown(cause: unknown): ProtocolError {
  const details = cause instanceof ProtocolError ? cause.details : {};
  const reason = (cause as Error).message;
  return new ProtocolError(
    "OutcomeUnknown",
    `The write may or may not have been kept; read to find out. ${reason}`,
    details,
  );
}

export function isFailure(error: unknown, ...names: ErrorName[]): error is ProtocolError {
  return error instanceof ProtocolError && names.includes(error.name);
}

export function isOutOfRoom(error: unknown): boolean {
  return isFailure(error, "IoError") && ["ENOSPC", "EDQUOT", "EFBIG"].includes(error.details.errno ?? "");
}

/** `advice` is for the file that it has taken the place of. */
export function foreignFile(file: string, problem = "is not a sectord file", advice?: string): ProtocolError {
  const error = unsupportedFormat(file, `${problem}; put the right file back, or move this one away`);
  if (advice) error.message += ` ${advice}`;
  return error;
}

/** Runs a step that only tidies up, and that a later checkpoint or start makes up for if the disk refuses it. */
export function tryTidying(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
  }
}

export function storeLocked(directory: string, reason: string): ProtocolError {
  return new ProtocolError("StoreLocked", `Another daemon owns the store "${directory}", and ${reason}.`);
}

export function storeGone(directory: string): ProtocolError {
  const message = `The store "${directory}" or its lock was deleted or moved while in use. Open the store again.`;
  return new ProtocolError("IoError", message, { file: directory, errno: "ENOENT" });
}
