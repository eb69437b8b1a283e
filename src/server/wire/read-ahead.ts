import { MEBIBYTE } from "../../../protocol/limits.ts";
import { asIncoming, CANCEL, decodeFrame, keyToCancel } from "./decode.ts";
import { type Frame, type FrameReader, Refusal } from "./frame-reader.ts";

/** A client may send this much before it reads anything. */
const MAX_BYTES = 32 * MEBIBYTE;
const MAX_FRAMES = 200_000;
const MAX_CANCEL_BYTES = 512;
/** Without its slash, which some encoders escape. */
const CANCEL_MARK = Buffer.from("cancelRequest");

/** Input that has arrived and cannot be run yet. Cancellations in it must not wait their turn. */
export class ReadAhead {
  private incoming: Frame[] = [];
  /** Older frames, with the oldest last. */
  private outgoing: Frame[] = [];
  private frameBytes = 0;
  private mark: { framesAhead: number; onReached: () => void } | undefined;

  constructor(private readonly reader: FrameReader) {}

  get isFull(): boolean {
    return this.frameBytes + this.reader.bufferedBytes > MAX_BYTES;
  }

  /** Calls back when `next` has given the frames that are queued now, and the one that is arriving. */
  markEnd(onReached: () => void): void {
    this.mark = { framesAhead: this.queuedFrames + Number(this.reader.hasUnread), onReached };
  }

  next(): Frame | undefined {
    if (this.mark?.framesAhead === 0) {
      this.mark.onReached();
      this.mark = undefined;
    }
    const frame = this.take();
    if (frame && this.mark) this.mark.framesAhead--;
    return frame;
  }

  private get queuedFrames(): number {
    return this.incoming.length + this.outgoing.length;
  }

  private take(): Frame | undefined {
    if (this.outgoing.length === 0) {
      if (this.incoming.length === 0) return this.reader.next();
      this.outgoing = this.incoming.reverse();
      this.incoming = [];
    }
    const frame = this.outgoing.pop();
    if (!(frame instanceof Refusal)) this.frameBytes -= frame?.length ?? 0;
    return frame;
  }

  /** Reports the key of each cancellation that it has not met before. The frames keep their order. */
  findCancellations(onCancel: (key: unknown) => void): void {
    while (this.queuedFrames < MAX_FRAMES) {
      const frame = this.reader.next();
      if (!frame) return;
      this.add(frame);
      if (frame instanceof Refusal || frame.length > MAX_CANCEL_BYTES || !frame.includes(CANCEL_MARK)) continue;
      const message = asIncoming(decodeFrame(frame));
      if (message instanceof Refusal || message?.method !== CANCEL || message.id !== undefined) continue;
      onCancel(keyToCancel(message));
    }
  }

  add(frame: Frame): void {
    this.incoming.push(frame);
    if (!(frame instanceof Refusal)) this.frameBytes += frame.length;
  }
}
