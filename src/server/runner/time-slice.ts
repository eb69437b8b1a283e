import { MEBIBYTE } from "../../../protocol/limits.ts";

/** How long one connection may keep the others, and cancellations, waiting. */
const SLICE_MS = 3;
/** How much it may answer before it checks that its client still reads. */
const SLICE_RESULT_BYTES = MEBIBYTE;

/** One connection's turn on the thread. */
export class TimeSlice {
  resultBytes = 0;

  constructor(private startedAt = 0) {}

  get isOver(): boolean {
    return performance.now() - this.startedAt > SLICE_MS;
  }

  /** One step could not pause, and took many slices. */
  get isFarOver(): boolean {
    return performance.now() - this.startedAt > 10 * SLICE_MS;
  }

  get hasAnsweredEnough(): boolean {
    return this.resultBytes > SLICE_RESULT_BYTES;
  }

  /** Lets the event loop read input and run the others, and starts the next slice. */
  async giveWay(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    this.startedAt = performance.now();
  }
}
