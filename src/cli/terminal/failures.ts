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

/** A value from the user's data, short enough for a message. */
export function quoted(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text;
}

/** A word as it has to be typed in a shell. */
export function shellWord(word: string): string {
  return /^[\p{L}\p{N}_.,=/-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
