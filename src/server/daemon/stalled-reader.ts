import type { Output } from "../wire/output.ts";

export const STALL_MS = 10_000;
const STALL_POLL_MS = 500;

/** Acts once answers have lain unread for `STALL_MS`. */
export function whenReaderStalls(output: Output, action: () => void): void {
  let progress = output.readerProgress;
  let stalledMs = 0;
  setInterval(() => {
    stalledMs = output.hasUnsent && output.readerProgress === progress ? stalledMs + STALL_POLL_MS : 0;
    progress = output.readerProgress;
    if (stalledMs === STALL_MS) action();
  }, STALL_POLL_MS).unref();
}
