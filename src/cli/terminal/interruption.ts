import { constants } from "node:os";

/** A store whose owner is paused cannot be closed in good order, and needs no closing to stay whole. */
const CLOSING_DEADLINE_MS = 5000;

export class Interrupted extends Error {
  constructor(readonly status: number) {
    super("Interrupted.");
  }
}

const controller = new AbortController();

/** Aborts at the first signal, so that the running command unwinds and closes its store. */
export const interruption: AbortSignal = controller.signal;

export function catchSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    const status = 128 + constants.signals[signal];
    process.on(signal, () => {
      if (interruption.aborted) process.exit(status);
      controller.abort(new Interrupted(status));
      setTimeout(() => process.exit(status), CLOSING_DEADLINE_MS);
    });
  }
}

/** Stops waiting for something that may never come, such as a reader or a writer at the far end of a pipe. */
export function unlessInterrupted<Value>(waited: Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(interruption.reason);
    if (interruption.aborted) stop();
    interruption.addEventListener("abort", stop);
    waited.then(resolve, reject).finally(() => interruption.removeEventListener("abort", stop));
  });
}
