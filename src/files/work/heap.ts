/** Below this, no check is worth loading `node:v8` for. */
const ALWAYS_FITS_BYTES = 16 * 1024 * 1024;
const USABLE_SHARE = 0.7;

/** What parsed JSON of any shape takes, with its text. */
export const MAX_HEAP_BYTES_PER_BYTE = 44;

let usableBytes: number | undefined;

/** Whether one message may take this much of the JavaScript heap. Running out of it would end the process. */
export function fitsInHeap(bytes: number): boolean {
  if (bytes <= ALWAYS_FITS_BYTES) return true;
  usableBytes ??= USABLE_SHARE * process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit;
  return bytes <= usableBytes;
}
