// What the streams tell of a client: whether it is still sending, and whether it still reads.

import { delay } from "../sharing/timing.ts";
import type { Channel } from "../wire/channel.ts";
import type { Output } from "../wire/output.ts";

/** How long a client may take between the messages of a pipeline that it writes one by one. */
const STRAGGLER_MS = 25;
export const STALL_MS = 10_000;
const STALL_POLL_MS = 500;

/** Waits until what the client has sent so far has arrived. Says whether some of it has yet to be handled. */
export async function awaitStragglers(channel: Channel): Promise<boolean> {
  // A client that is behind with its reading cannot be waiting for the next answer yet.
  await channel.output.drained();
  await delay(STRAGGLER_MS);
  // Timers run before reads, and it may be this process that stalled.
  await new Promise((resolve) => setImmediate(resolve));
  return channel.hasBacklog;
}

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
