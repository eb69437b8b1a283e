import { crc32 } from "node:zlib";
import type { LogEpoch } from "./log-witness.ts";
import { type RedoRun, splitRedo } from "./redo.ts";

// A frame holds whole commits. The salt changes at each checkpoint, so frames of a recycled log never match.
const SALT = 0;
const CHECKSUM = 8;
const OFFSET = 12;
const LENGTH = 16;
const SYNCED_END = 20;
const STORE_ID = 24;
export const FRAME_HEADER_BYTES = 32;

export interface Frame {
  end: number;
  /** How much of the log had been synced when this frame was written. */
  syncedEnd: number;
  runs: RedoRun[];
}

/** Fills in the header of a frame whose operations are in place. */
export function sealFrame(frame: Buffer, epoch: LogEpoch, offset: number, syncedEnd: number): void {
  frame.writeDoubleLE(epoch.salt, SALT);
  frame.writeDoubleLE(epoch.storeId, STORE_ID);
  frame.writeUInt32LE(offset, OFFSET);
  frame.writeUInt32LE(frame.length, LENGTH);
  frame.writeUInt32LE(syncedEnd, SYNCED_END);
  frame.writeUInt32LE(crc32(frame.subarray(OFFSET)), CHECKSUM);
}

/** The length that a frame with this header claims, or 0 if the header is not of this log. */
export function claimedLength(header: Buffer, salt: number): number {
  return header.readDoubleLE(SALT) === salt ? header.readUInt32LE(LENGTH) : 0;
}

/** Whether the frame is whole, and was written for this place in the log. */
export function isSealed(frame: Buffer, offset: number): boolean {
  if (frame.length < FRAME_HEADER_BYTES || frame.readUInt32LE(OFFSET) !== offset) return false;
  return crc32(frame.subarray(OFFSET)) === frame.readUInt32LE(CHECKSUM);
}

function frameAt(log: Buffer, salt: number, offset: number): Frame | undefined {
  if (offset + FRAME_HEADER_BYTES > log.length || log.readDoubleLE(offset + SALT) !== salt) return undefined;
  const end = offset + log.readUInt32LE(offset + LENGTH);
  if (end > log.length || !isSealed(log.subarray(offset, end), offset)) return undefined;
  const runs = splitRedo(log.subarray(offset + FRAME_HEADER_BYTES, end));
  return runs && { end, syncedEnd: log.readUInt32LE(offset + SYNCED_END), runs };
}

/** The store that wrote the first frame, whatever its salt. Undefined if that frame is not sound. */
export function writerOf(log: Buffer): number | undefined {
  const isSound = log.length >= FRAME_HEADER_BYTES && frameAt(log, log.readDoubleLE(SALT), 0);
  return isSound ? log.readDoubleLE(STORE_ID) : undefined;
}

export interface ParsedLog {
  /** The unbroken run of frames from the start. */
  frames: Frame[];
  end: number;
  /** Sound frames past the break. They show whether it is damage, or a tail that was never synced. */
  strays: Frame[];
}

export function parseLog(log: Buffer, salt: number): ParsedLog {
  const parsed: ParsedLog = { frames: [], end: 0, strays: [] };
  for (let frame = frameAt(log, salt, 0); frame; frame = frameAt(log, salt, frame.end)) {
    parsed.frames.push(frame);
    parsed.end = frame.end;
  }
  const saltBytes = Buffer.alloc(8);
  saltBytes.writeDoubleLE(salt);
  for (let offset = log.indexOf(saltBytes, parsed.end); offset >= 0; ) {
    const frame = frameAt(log, salt, offset);
    if (frame) parsed.strays.push(frame);
    offset = log.indexOf(saltBytes, frame ? frame.end : offset + 1);
  }
  return parsed;
}
