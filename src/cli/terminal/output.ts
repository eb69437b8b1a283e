import { openStandardOutput } from "../../server/wire/standard-output.ts";
import { errnoOf } from "../../storage/file-system.ts";
import { CommandError } from "./failures.ts";
import { interruption, unlessInterrupted } from "./interruption.ts";
import { clearProgress } from "./progress.ts";
import { escapeControls, safeLines } from "./text.ts";

/** The reader has seen enough, as `head` does. */
export class OutputClosed extends Error {}

const output = openStandardOutput();
// Each write reports its own failure.
output.on("error", () => {});
process.stderr.on("error", () => {});

/** Resolves once the reader has taken the text, so a slow reader holds the command back. */
export async function write(text: string): Promise<void> {
  if (process.stdout.isTTY) clearProgress();
  const written = new Promise<NodeJS.ErrnoException | null | undefined>((resolve) => output.write(text, resolve));
  // A command that finished despite a signal still says what it did.
  const error = await (interruption.aborted ? written : unlessInterrupted(written));
  if (error?.code === "EPIPE" || error?.code === "ECONNRESET") throw new OutputClosed();
  if (error) throw new CommandError("IoError", `Could not write the output (${errnoOf(error)}), so it is incomplete.`);
}

export function printLines(lines: string[]): Promise<void> {
  return write(safeLines(lines));
}

/** Prints a command's result for a program, or for a person. */
export function report(isJson: boolean | undefined, result: unknown, describe: () => string[]): Promise<void> {
  return printLines(isJson ? [JSON.stringify(result)] : describe());
}

export function printDiagnostic(line: string): Promise<unknown> {
  clearProgress();
  return new Promise((resolve) => process.stderr.write(`${escapeControls(line)}\n`, resolve));
}
