import type { Task } from "../../storage/task.ts";
import { isLarge, writeInPieces } from "./write-json.ts";

/** Up to about this length, a value's JSON is quicker to make and to keep than a hash of it. */
const MAX_SPELLED_WEIGHT = 1024;

/** A short string that two values share only if they read back alike. A long value takes a task. */
export function fingerprintOf(value: unknown): string | Task<string> {
  return isLarge(value, MAX_SPELLED_WEIGHT) ? hashOf(value) : JSON.stringify(value);
}

function* hashOf(value: unknown): Task<string> {
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  yield* writeInPieces(value, { write: (text) => hash.update(text) });
  return `#${hash.digest("base64")}`;
}
