// With --against-baseline a worker has a twin: the same job on the baseline, in another process. One runs at a time.

import { readSync, writeSync } from "node:fs";

/** Not standard input, which stops blocking once a module looks at `process.stdin`. */
export const RESUME_DESCRIPTOR = 3;

/** A worker with a twin leaves out the peers. */
export const hasTwin = Boolean(process.env.SECTORD_BENCH_TWIN);

/**
 * Waits while the twin runs up to its own next call of this. So both must call it equally often, and never while a
 * clock runs. `job-process.ts` is the other end.
 */
export function yieldToTwin(): void {
  if (!hasTwin) return;
  writeSync(1, "\n");
  if (readSync(RESUME_DESCRIPTOR, Buffer.alloc(1)) === 0) throw new Error("The run has ended.");
}
