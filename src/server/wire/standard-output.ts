import { createWriteStream, fstatSync, writeFileSync } from "node:fs";
import { Writable } from "node:stream";

const STANDARD_OUTPUT = 1;

/** Use it in place of `process.stdout`. It reports every byte that it loses, and never blocks on a full pipe. */
export function openStandardOutput(): Writable {
  if (isOutputToFile()) return new Writable({ write: writeToFile });
  const blocksOnFullPipe = process.platform === "win32" && !process.stdout.isTTY;
  return blocksOnFullPipe ? createWriteStream("", { fd: STANDARD_OUTPUT }) : process.stdout;
}

export function isOutputToFile(): boolean {
  try {
    return fstatSync(STANDARD_OUTPUT).isFile();
  } catch {
    // Under Wine, a file that is open for appending cannot be asked what it is.
    return false;
  }
}

/** `process.stdout` takes a short write to a file for a whole one. `writeFileSync` goes on, and so meets the error. */
function writeToFile(chunk: Buffer, _encoding: string, done: (error?: Error) => void): void {
  try {
    writeFileSync(STANDARD_OUTPUT, chunk);
  } catch (error) {
    done(error as Error);
    return;
  }
  done();
}
